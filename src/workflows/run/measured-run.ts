import { join } from "node:path";
import { needsCalibration } from "../../devices/backends.js";
import type { Finding } from "../../findings.js";
import { writeFileAtomic } from "../../io/atomic.js";
import { writeJson } from "../../io/json.js";
import { kindOf } from "../../kinds/index.js";
import type { Measured } from "../../kinds/kind/kind.js";
import { joinTakes } from "../../measure/assemble/join.js";
import { closureFindings, summariseCalibration } from "../../measure/calibration/calibration-summary.js";
import { type Calibration } from "../../measure/calibration/calibration.js";
import type { Measurement, MeasurementBase } from "../../measure/model/measurement.js";
import type { TakeResponses } from "../../measure/model/responses.js";
import { softwareVersion } from "../../package.js";
import type { Rig } from "../../rig/rig.js";
import { isPaired, receiversOf } from "../../rig/wiring.js";
import { writeResponseFiles } from "../../store/response-files.js";
import { RUN_FILES, type RunRecord } from "../../store/run-folder.js";

export type MeasuredRun<R extends Rig = Rig> = Measured<R, MeasurementOf<R>>;

type MeasurementOf<R extends Rig> = R["kind"] extends Measurement["kind"]
  ? Extract<Measurement, { kind: R["kind"] }>
  : MeasurementBase;

/** A run whose folder is complete. */
export type FinishedRun<R extends Rig, Result> = MeasuredRun<R> & {
  result: Result;
  folder: string;
  reportPath: string;
};

export function measuredRun<R extends Rig>(
  rig: R,
  record: RunRecord,
  takes: TakeResponses[],
  calibration: Calibration | undefined,
): MeasuredRun<R> {
  const { date, backend, device, retries } = record;
  const findings = [
    ...(calibration ? closureFindings(calibration) : uncalibratedFindings(rig)),
    ...retryFindings(retries),
    ...record.findings,
  ];
  return {
    rig,
    measurement: kindOf(rig).assemble(
      rig,
      joinTakes(rig, takes, { calibration, retries, findings }),
    ) as MeasuredRun<R>["measurement"],
    provenance: {
      rigName: rig.name,
      date,
      softwareVersion: softwareVersion(),
      backend,
      simulated: rig.interface.backend === "simulated",
      device,
      sampleRate: takes[0].sampleRate,
      excitation: takes[0].excitation,
      calibration: calibration ? summariseCalibration(calibration) : null,
    },
  };
}

/** Writes a run's responses, report and result into `folder`, analysing it unless that is done. */
export function finishRun(
  run: MeasuredRun,
  folder: string,
  { page = true, result = kindOf(run.rig).analyse(run, folder) } = {},
): unknown {
  const kind = kindOf(run.rig);
  for (const [name, text] of Object.entries(kind.files?.({ ...run, result }) ?? {}))
    writeFileAtomic(join(folder, name), text);
  writeResponseFiles(folder, run.measurement, kind.columns(run));
  if (page) writeFileAtomic(join(folder, RUN_FILES.report), kind.page({ ...run, result }), { derived: true });
  writeJson(join(folder, RUN_FILES.result), result, { derived: true });
  return result;
}

function uncalibratedFindings(rig: Rig): Finding[] {
  // One microphone has nothing to be matched with.
  if (!needsCalibration(rig) || new Set(receiversOf(rig).map(({ input }) => input)).size === 1) return [];
  const cause = rig.calibrationPath
    ? "The calibration that the rig names has not been made yet"
    : "The rig names no calibration";
  const whose = isPaired(rig) ? "inputs" : "channels";
  const message = `${cause}, so differences in gain and delay between the interface's ${whose} are in the result. Run \`ambirig calibrate\`.`;
  return [{ code: "uncalibrated", severity: "warning", channels: [], message }];
}

function retryFindings(retries: number): Finding[] {
  if (retries === 0) return [];
  const message = `${retries === 1 ? "One take had a dropout or a click and was" : `${retries} takes had dropouts or clicks and were`} played again. Only clean takes are in the result.`;
  return [{ code: "dropout", severity: "warning", channels: [], message }];
}
