import { constants, rmSync } from "node:fs";
import { copyFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { backendOf } from "../devices/backends.js";
import { InputError } from "../errors.js";
import { openRecording, type Recording } from "../formats/wav/recording.js";
import { writeWav } from "../formats/wav/write.js";
import { stageFolder } from "../io/atomic.js";
import { withFileErrors } from "../io/file-error.js";
import { takesOf } from "../kinds/index.js";
import { extractTake } from "../measure/extract.js";
import type { TakeResponses } from "../measure/model/responses.js";
import { refuseOtherRig } from "../measure/stimulus/plan-match.js";
import { planFirstVersion, planStimulus } from "../measure/stimulus/planner.js";
import type { Rig } from "../rig/rig.js";
import {
  captureFileName,
  defaultRunFolder,
  RUN_FILES,
  writeRunRecord,
  type RunRecord,
} from "../store/run-folder.js";
import { readStimulusPlan } from "../store/stimulus-file.js";
import { type DecoderRun } from "./measure.js";
import { finishRun, measuredRun, type MeasuredRun } from "./run/measured-run.js";
import type { RunOptions } from "./run/options.js";
import { loadCalibration } from "./run/session.js";
import { reopenRun } from "./run/stored-run.js";
import { inTakeOrder, stimulusPaths } from "./take-files.js";
import type { ChainRun } from "./verify.js";

export interface AnalyzeOptions extends Pick<RunOptions, "outDir" | "onProgress"> {
  /** The file that `excite` wrote. Without it, the recording must be of this rig's present stimulus. */
  stimulus?: string;
}

/** Analyses a recording of the stimulus: one multichannel file, one mono file per input, or a file per take. */
export async function analyze(
  rig: Rig,
  givenPaths: readonly string[],
  options: AnalyzeOptions = {},
): Promise<DecoderRun | ChainRun> {
  const setups = takesOf(rig);
  if (setups.length > 1 && givenPaths.length !== setups.length) {
    throw new InputError(
      "bad-recording",
      `This rig is measured in ${setups.length} takes. Give one multichannel file for each, in order, not ${givenPaths.length}.`,
    );
  }
  const capturePaths = setups.length > 1 ? inTakeOrder(givenPaths) : givenPaths;
  const plans = setups.map(({ programme }) => planStimulus(rig, programme));
  if (options.stimulus !== undefined) {
    stimulusPaths(options.stimulus, rig, plans).forEach((path, take) => {
      const played = readStimulusPlan(path);
      refuseOtherRig(played, plans[take], `The stimulus ${path}`);
      plans[take] = played;
    });
  }
  const calibration = loadCalibration({ ...rig, sampleRate: plans[0].sampleRate }, (device) =>
    backendOf(rig.interface).namesDevice(rig.interface, device),
  );
  const record: RunRecord = {
    date: new Date().toISOString(),
    backend: "recording",
    device: capturePaths.map((path) => basename(path)).join(", "),
    retries: 0,
    plans,
    findings: [],
    source: rig.source,
    calibration: calibration?.record,
  };

  const staged = stageFolder(options.outDir ?? defaultRunFolder(rig.name));
  const copies: Promise<void>[] = [];
  try {
    options.onProgress?.("Analysing");
    const takes = plans.map((_, take) => {
      const capture = openRecording(plans.length > 1 ? [capturePaths[take]] : capturePaths);
      if (plans.length > 1) options.onProgress?.(`Take ${take + 1}: ${capturePaths[take]}`);
      if (capture.paths.length > 1) {
        options.onProgress?.(capture.paths.map((path, k) => `Input ${k + 1}: ${path}`).join("\n"));
      }
      try {
        const extract = (): TakeResponses =>
          extractTake({ plan: plans[take], capture, ...setups[take].wiring, recorded: true });
        let responses: TakeResponses;
        try {
          responses = extract();
        } catch (error) {
          if (options.stimulus !== undefined || !isOtherStimulus(error)) throw error;
          plans[take] = planFirstVersion(rig, setups[take].programme);
          responses = extract();
        }
        // Before the last copy starts, since waiting for the disk may mean waiting for that too.
        if (take === plans.length - 1) writeRunRecord(staged.path, record);
        copies.push(copyCapture(capture, join(staged.path, captureFileName(take))));
        return setups[take].condense(responses);
      } finally {
        capture.close();
      }
    });
    // The raw takes are as large as the measurement, so they are let go before the analysis.
    const run = measuredRun(rig, record, takes.splice(0), calibration);
    const [result] = await Promise.all([nextTurn().then(() => finishRun(run, staged.path)), ...copies]);
    return finished(run, result, staged.commit());
  } catch (error) {
    await Promise.allSettled(copies);
    // The recording itself is still where the user has it.
    staged.discard();
    throw error;
  }
}

/** Analyses a stored run again, with its rig.yaml as it now stands, and rewrites its results. */
export async function report(path: string): Promise<DecoderRun | ChainRun> {
  const { folder, ...run } = reopenRun(path);
  await nextTurn();
  const result = finishRun(run, folder);
  rmSync(join(folder, RUN_FILES.refusal), { force: true });
  return finished(run, result, folder);
}

function finished(run: MeasuredRun, result: unknown, folder: string): DecoderRun | ChainRun {
  return { ...run, result, folder, reportPath: join(folder, RUN_FILES.report) } as DecoderRun | ChainRun;
}

/** It may then be a recording of what version 1 played for the same rig. */
const isOtherStimulus = (error: unknown): boolean =>
  error instanceof InputError && error.code === "wrong-stimulus";

/** A single file is copied on another thread, while the analysis goes on. */
async function copyCapture(recording: Recording, path: string): Promise<void> {
  if (recording.paths.length > 1) return writeWav(path, recording);
  await copyFile(recording.paths[0], path, constants.COPYFILE_FICLONE).catch((error: unknown) =>
    withFileErrors(`copy the recording to ${path}`, () => {
      throw error;
    }),
  );
}
