import type { Response } from "../../dsp/spectrum.js";
import { TakeError } from "../../errors.js";
import type { Finding } from "../../findings.js";
import type { ImpulseResponse } from "./measurement.js";
import type { Take } from "./take.js";

/** One harmonic of the mains on one input. */
export interface HumLine {
  frequencyHz: number;
  amplitude: number;
}

/** What one input holds while nothing plays. */
export interface Background {
  offset: number;
  mainsHz: number | undefined;
  humLines: HumLine[];
  /** The variance of white noise as dense as this noise is between two frequencies, without the hum. */
  varianceIn(lowHz: number, highHz: number): number;
}

/** From one source to one input, with the interface still in it and time zero at the reference's marker. */
export interface RawPath {
  response: Response;
  arrivalFrames: number | null;
  /** Kept for single outputs; a chain's crosstalk has none. */
  impulse: (ImpulseResponse & { lateFrames: number }) | null;
  harmonics: Response[] | null;
}

/** What a trusted take holds, with the interface still in it. */
export interface TakeResponses extends Pick<Take, "plan" | "inputs"> {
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
  likelyClipping: TakeError | undefined;
}
