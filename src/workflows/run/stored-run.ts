import { join } from "node:path";
import { InputError } from "../../errors.js";
import { openWav } from "../../formats/wav/read.js";
import { takesOf } from "../../kinds/index.js";
import { parseRig } from "../../kinds/load.js";
import { solveCalibration } from "../../measure/calibration/calibration.js";
import { extractTake } from "../../measure/extract.js";
import { refuseOtherRig } from "../../measure/stimulus/plan-match.js";
import { planStimulus } from "../../measure/stimulus/planner.js";
import type { ChainRig, DecoderRig } from "../../rig/rig.js";
import {
  captureFileName,
  findRunFolder,
  readRunRecord,
  RUN_FILES,
  upholdRefusal,
} from "../../store/run-folder.js";
import { counted } from "../../text/numbers.js";
import { measuredRun, type MeasuredRun } from "./measured-run.js";

export type StoredRun = (MeasuredRun<DecoderRig> | MeasuredRun<ChainRig>) & { folder: string };

/** Works a stored run out again from its captures. Reads nothing outside its folder, and plays nothing. */
export function reopenRun(path: string): StoredRun {
  const folder = findRunFolder(path);
  const record = readRunRecord(folder);
  upholdRefusal(folder);
  const rig = parseRig(record.source, join(folder, RUN_FILES.rig));
  const setups = takesOf(rig);
  if (record.plans.length !== setups.length) {
    throw new InputError(
      "incomplete-run",
      `The run ${folder} has ${record.plans.length} of the ${counted(setups.length, "take")} that its rig needs. Measure again.`,
    );
  }
  const takes = record.plans.map((plan, index) => {
    refuseOtherRig(plan, planStimulus(rig, setups[index].programme), `The run ${folder}`);
    const capture = openWav(join(folder, captureFileName(index)));
    try {
      return setups[index].condense(extractTake({ plan, capture, ...setups[index].wiring, recorded: true }));
    } finally {
      capture.close();
    }
  });
  const calibration =
    record.calibration && solveCalibration(record.calibration, rig, join(folder, RUN_FILES.calibration));
  return { ...measuredRun(rig, record, takes, calibration), folder } as StoredRun;
}
