import { writeResponseFiles } from "../store/response-files.js";
import type { RunRecord } from "../store/run-folder.js";
import type { Finding } from "../findings.js";
import { assemble } from "../measure/assemble.js";
import { needsCalibration, type Calibration } from "../measure/calibration/calibration.js";
import { closureFindings, summariseCalibration } from "../measure/calibration/calibration-summary.js";
import type { TakeResponses } from "../measure/extract.js";
import type { ChainMeasurement, DecoderMeasurement } from "../measure/model/measurement.js";
import { excitationOf } from "../measure/stimulus/plan.js";
import type { Provenance } from "../measure/model/provenance.js";
import { softwareVersion } from "../package.js";
import type { DecoderRig, Rig } from "../rig/rig.js";

/** A run up to its transfer functions, however its takes were made. */
export interface MeasuredRun<R extends Rig = Rig> {
  rig: R;
  measurement: R extends DecoderRig ? DecoderMeasurement : ChainMeasurement;
  provenance: Provenance;
}

/** A run whose folder is complete. */
export interface FinishedRun<R extends Rig, Result> extends MeasuredRun<R> {
  result: Result;
  folder: string;
  reportPath: string;
}

/** Analyses a run, and writes its result and report into `folder`. */
export type Finish<R extends Rig, Result> = (run: MeasuredRun<R>, folder: string) => Result | Promise<Result>;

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
  ];
  return {
    rig,
    measurement: assemble(rig, takes, { calibration, retries, findings }) as MeasuredRun<R>["measurement"],
    provenance: {
      rigName: rig.name,
      date,
      softwareVersion: softwareVersion(),
      backend,
      simulated: rig.interface.backend === "simulated",
      device,
      sampleRate: takes[0].plan.sampleRate,
      excitation: excitationOf(takes[0].plan),
      calibration: calibration ? summariseCalibration(calibration) : null,
    },
  };
}

export function writeResponses(folder: string, { rig, measurement }: MeasuredRun): void {
  writeResponseFiles(
    folder,
    measurement,
    (name) => rig.speakers.find((speaker) => speaker.name === name)!.input,
  );
}

function uncalibratedFindings(rig: Rig): Finding[] {
  // One microphone has nothing to be matched with.
  if (!needsCalibration(rig) || new Set(rig.speakers.map(({ input }) => input)).size === 1) return [];
  const cause = rig.calibrationPath
    ? "The calibration that the rig names has not been made yet"
    : "The rig names no calibration";
  const whose = rig.kind === "chain" ? "inputs" : "channels";
  const fix = rig.loopback ? "Run `ambirig calibrate`." : "Add a loopback and run `ambirig calibrate`.";
  const message = `${cause}, so differences in gain and delay between the interface's ${whose} are in the result. ${fix}`;
  return [{ code: "uncalibrated", severity: "warning", channels: [], message }];
}

function retryFindings(retries: number): Finding[] {
  if (retries === 0) return [];
  const message = `${retries === 1 ? "One take had a dropout and was" : `${retries} takes had dropouts and were`} played again. Only clean takes are in the result.`;
  return [{ code: "dropout", severity: "warning", channels: [], message }];
}
