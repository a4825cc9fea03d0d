import { resolve } from "node:path";
import { packagePath } from "../package.js";
import { loadRig } from "../kinds/load.js";
import { calibrate } from "./calibrate.js";
import { measure, type DecoderRun } from "./measure.js";
import type { RunOptions } from "./run/options.js";

/** Calibrates and measures the simulated unit, into ./calibration and ./reports. */
export async function demo(options: RunOptions = {}): Promise<DecoderRun> {
  const rig = {
    ...loadRig(packagePath("rigs", "simulated.yaml")),
    calibrationPath: resolve("calibration", "simulated.json"),
  };
  await calibrate(rig, { ...options, fresh: true });
  return measure(rig, options);
}
