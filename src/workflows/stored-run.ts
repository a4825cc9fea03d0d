import { join } from "node:path";
import { InputError } from "../errors.js";
import { captureFileName, findRunFolder, readRunRecord, RUN_FILES } from "../store/run-folder.js";
import { openWav } from "../formats/wav/read.js";
import { solveCalibration } from "../measure/calibration/calibration.js";
import { extractTake } from "../measure/extract.js";
import { refuseOtherRig } from "../measure/stimulus/plan-match.js";
import { wiringOf } from "../measure/model/take.js";
import { parseRig } from "../rig/load.js";
import type { ChainRig, DecoderRig } from "../rig/rig.js";
import { groupingsOf } from "../rig/wiring.js";
import { measuredRun, type MeasuredRun } from "./measured-run.js";

export type StoredRun = (MeasuredRun<DecoderRig> | MeasuredRun<ChainRig>) & { folder: string };

/** Works a stored run out again from its captures. Reads nothing outside its folder, and plays nothing. */
export function reopenRun(path: string): StoredRun {
  const folder = findRunFolder(path);
  const record = readRunRecord(folder);
  const rig = parseRig(record.source, join(folder, RUN_FILES.rig));
  const groupings = groupingsOf(rig);
  if (record.plans.length !== groupings.length) {
    throw new InputError(
      "incomplete-run",
      `The run ${folder} has ${record.plans.length} of the ${groupings.length} take(s) that its rig needs. Measure again.`,
    );
  }
  const takes = record.plans.map((plan, index) => {
    refuseOtherRig(plan, rig, groupings[index], `The run ${folder}`);
    const capture = openWav(join(folder, captureFileName(index)));
    try {
      return extractTake({ plan, capture, ...wiringOf(rig, groupings[index]), recorded: true });
    } finally {
      capture.close();
    }
  });
  const calibration =
    record.calibration && solveCalibration(record.calibration, rig, join(folder, RUN_FILES.calibration));
  return { ...measuredRun(rig, record, takes, calibration), folder } as StoredRun;
}
