import * as z from "zod";
import type { Rig, InterfaceConfig } from "../../rig/rig.js";
import type { AudioInterface } from "./audio-interface.js";

/** One way to play and capture. `Keys` is the rig file's `interface` as it was typed. */
export interface Backend<Keys extends { backend: string }, Config extends InterfaceConfig> {
  name: Config["backend"];
  keys: z.ZodType<Keys>;
  /** Throws a RigProblem for keys that do not go together. */
  configOf(keys: Keys): Config;
  /** Loads its code only now, to keep native libraries off the start-up path. */
  open(rig: Rig, config: Config, signal?: AbortSignal): Promise<AudioInterface>;
  /** Whether it would open the device of this full name. No device is opened for a recording. */
  namesDevice(config: Config, device: string): boolean;
  /** Whether the channels pass through converters that may differ, and so need a calibration. */
  hasConverters(config: Config, rig: Rig): boolean;
}
