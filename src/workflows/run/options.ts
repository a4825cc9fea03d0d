import type { AudioInterface } from "../../devices/audio/audio-interface.js";
import type { Operator } from "../../devices/serial/operator.js";

/** For `measure` and `verify`. */
export interface Resumable {
  /** The folder of a run in groups that did not end. Its finished takes are not played again. */
  resume?: string;
}

export interface RunOptions {
  /** The run folder: new or empty. By default a dated folder in ./reports. */
  outDir?: string;
  /** Permits levels above -12 dBFS. */
  allowLoud?: boolean;
  signal?: AbortSignal;
  /** `fraction` is given, again and again, for a step that takes a while. */
  onProgress?: (step: string, fraction?: number) => void;
  /** Asked to move cables and knobs that no controller moves. */
  operator?: Operator;
  /** Used instead of the rig's interface, and left open. */
  audio?: AudioInterface;
}
