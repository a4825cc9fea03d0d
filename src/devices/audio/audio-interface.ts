import type { Audio } from "../../dsp/audio.js";
import type { Finding } from "../../findings.js";
import type { Cable } from "../../rig/rig.js";
import type { Grouping } from "../../rig/wiring.js";

/**
 * The one way sound leaves and enters. Channel index n is output or input n + 1. Failures reject with a
 * DeviceError; an aborted signal silences the outputs at once and rejects with an InterruptedError.
 */
export interface AudioInterface {
  /** The full name of the device; calibrations are kept under it. */
  readonly device: string;
  /** Whether sound may reach loudspeakers, so that a quiet probe should come first. */
  readonly live: boolean;
  /** What the driver may do to the signal unasked, such as resampling it. */
  readonly findings?: Finding[];
  /** Present on the simulated bench only. */
  readonly simulated?: SimulatedControls;
  /** Plays once and captures from the start until `extraSeconds` past the end, to cover the latency. */
  playAndCapture(stimulus: Audio, options: PlayOptions): Promise<Capture>;
  /** Repeats `period` in one open stream, yielding consecutive pieces of capture. Fades out when the caller stops. */
  stream(period: Audio, signal?: AbortSignal): AsyncIterable<Audio>;
  close(): Promise<void>;
}

export interface PlayOptions {
  extraSeconds: number;
  /** For some seconds afterwards the driven outputs carry noise at -100 dBFS, for units that mute on silence. */
  keepAwake?: boolean;
  /** The last play had a dropout, so a stream that stays open between plays is opened anew. */
  afterDropout?: boolean;
  signal?: AbortSignal;
  onProgress?: (fraction: number) => void;
}

export interface Capture extends Audio {
  /** Underflows and overflows that the driver admitted to. Their absence proves nothing. */
  reportedDropouts: number;
}

/** What an operator's hands would do at a real bench. None of it reveals the simulation's parameters. */
export interface SimulatedControls {
  /** 0 is fully counter-clockwise (1:2, wide) and 1 fully clockwise (2:1, narrow). Acts on open streams. */
  setKnob(position: number): void;
  setNfc(on: boolean): void;
  /** Replaces the unit with plain cables; `undefined` puts it back. The loopback stays. */
  setPatch(cables: readonly Cable[] | undefined): void;
  setGrouping(grouping: Grouping): void;
}
