import type { Response } from "../../dsp/spectrum.js";
import { TakeError } from "../../errors.js";
import type { Finding } from "../../findings.js";
import type { Excitation } from "../../rig/rig.js";
import type { Port } from "../../rig/wiring.js";
import type { PlayedSource } from "../stimulus/plan.js";
import type { ImpulseResponse } from "./measurement.js";

/** A steady tone on one input. */
export interface ToneLine {
  frequencyHz: number;
  amplitude: number;
}

/** What one input holds while nothing plays. */
export interface Background {
  offset: number;
  mainsHz: number | undefined;
  humLines: ToneLine[];
  /** Steady tones that are no harmonics of the mains. */
  whines: ToneLine[];
  /** The variance of white noise as dense as this noise is between two frequencies, without the tones. */
  varianceIn(lowHz: number, highHz: number): number;
}

/** From one source to one input, with the interface still in it and time zero at the reference's marker. */
export interface RawPath {
  response: Response;
  arrivalFrames: number | null;
  /** Kept for single outputs and checks; a chain's crosstalk has none. It is corrected in place, once. */
  impulse: (ImpulseResponse & { lateFrames: number; corrected?: true }) | null;
  harmonics: Response[] | null;
}

/** What a trusted take holds, with the interface still in it. */
export interface TakeResponses {
  sampleRate: number;
  excitation: Excitation;
  stimulusFrames: number;
  outputs: (Port & { acn: number | null })[];
  inputs: Port[];
  /** The outputs alone come first, in their order. */
  sources: PlayedSource[];
  /** [source][input]. */
  paths: RawPath[][];
  loopback: Response | null;
  /** Per input. */
  backgrounds: Background[];
  fundamentalsHz: number[];
  resolutionHz: Float64Array;
  lowestValidHz: number;
  offsetFrames: number;
  driftPpm: number;
  findings: Finding[];
  /** Whether interference has cost it accuracy that another take would bring back. */
  disturbed: boolean;
  likelyClipping: TakeError | undefined;
}
