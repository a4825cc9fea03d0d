import { existsSync } from "node:fs";
import type { AudioInterface } from "../../devices/audio/audio-interface.js";
import { openBench, type ControlledBench } from "../../devices/bench/open-bench.js";
import { openAudio } from "../../devices/backends.js";
import { InputError } from "../../errors.js";
import { readCalibration } from "../../store/calibration-file.js";
import { refuseForeign, solveCalibration, type Calibration } from "../../measure/calibration/calibration.js";
import { loudnessFindings } from "../../measure/stimulus/loudness.js";
import type { Rig } from "../../rig/rig.js";
import type { RunOptions } from "./options.js";

/** A rig with its devices open. */
export interface Session<R extends Rig = Rig> {
  rig: R;
  audio: AudioInterface;
  bench: ControlledBench;
  calibration: Calibration | undefined;
  options: RunOptions;
}

/** Opens the rig's devices for `work`, and closes them whatever happens. */
export async function withSession<R extends Rig, T>(
  rig: R,
  options: RunOptions,
  work: (session: Session<R>) => Promise<T>,
): Promise<T> {
  const [loud] = loudnessFindings(rig.excitation.levelDbfs);
  if (loud && !options.allowLoud) {
    throw new InputError(loud.code, `${loud.message} Lower it, or pass --allow-loud if that is safe here.`);
  }
  const audio = options.audio ?? (await openAudio(rig, options.signal));
  try {
    for (const { message } of audio.findings ?? []) options.onProgress?.(message);
    const calibration = loadCalibration(rig, (device) => device === audio.device);
    const bench = await openBench(rig, {
      simulated: audio.simulated,
      operator: options.operator,
      signal: options.signal,
    });
    try {
      return await work({ rig, audio, bench, calibration, options });
    } finally {
      // Relays that could not be made safe matter more than whatever went wrong before.
      await bench.close();
    }
  } finally {
    if (!options.audio) await audio.close();
  }
}

/** A file that `calibrate` has yet to write is no error; the run is then marked uncalibrated. */
export function loadCalibration(rig: Rig, isDevice: (name: string) => boolean): Calibration | undefined {
  const path = rig.calibrationPath;
  if (path === undefined || !existsSync(path)) return undefined;
  const record = readCalibration(path);
  refuseForeign(record, rig, isDevice, path);
  return solveCalibration(record, rig, path);
}
