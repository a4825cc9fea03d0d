import { nearestIndex } from "../../../dsp/grid.js";
import { magnitudeAt, magnitudeDbAt, type Response } from "../../../dsp/spectrum.js";
import { sum } from "../../../dsp/statistics.js";
import { toDb } from "../../../dsp/units.js";
import type { ChainMeasurement, Path } from "../../../measure/model/measurement.js";
import { INTERVAL_PER_SIGMA, type Estimate } from "../../limits.js";

/** Gain, THD and crosstalk are judged here. */
export const REFERENCE_HZ = 1000;

/** The part of a measurement that says what its responses mean. */
export type Grid = Pick<ChainMeasurement, "sampleRate" | "frequenciesHz" | "resolutionHz" | "validBandHz">;

/** A path on which something stands out of the noise. */
export interface LivePath extends Path {
  arrivalSeconds: number;
  impulse: NonNullable<Path["impulse"]>;
}

export const isLive = (path: Path): path is LivePath => path.arrivalSeconds !== null && path.impulse !== null;

/** What one channel does, through a cable or through the air. */
export interface Transfer {
  gainDb: Estimate;
  delayUs: Estimate;
  polarity: Polarity;
  /** Without the delay and the polarity. */
  aligned: Response;
}

export interface Polarity {
  sign: 1 | -1;
  /** False when noise could have given the other sign. */
  certain: boolean;
}

export function gainAt(response: Response, index: number): Estimate {
  const relative = response.sigma[index] / Math.max(magnitudeAt(response, index), 1e-10);
  return { value: magnitudeDbAt(response, index), uncertainty: toDb(Math.E) * INTERVAL_PER_SIGMA * relative };
}

/** The variance per sample of the white noise that would give the impulse response this error here. */
export function impulseNoisePower({ response }: Path, grid: Grid, index: number): number {
  return (response.sigma[index] ** 2 * Math.SQRT2 * grid.resolutionHz[index]) / grid.sampleRate;
}

/** A Hann kernel of this length is 6 dB down at 1.4 kHz, and never rings. */
const SMOOTHING_SECONDS = 0.0007;
const ONSET_SEARCH_SECONDS = 0.0015;
const ONSET_SHARE = 0.25;

/**
 * The sign of the first real excursion of the low-passed impulse response. The sign of the largest sample
 * would be wrong behind an all-pass crossover, a high-pass filter's undershoot, or an inverted tweeter.
 */
export function polarityOf(path: LivePath, arrivalSeconds: number, grid: Grid): Polarity {
  const { samples, startFrame } = path.impulse;
  const half = Math.round((SMOOTHING_SECONDS / 2) * grid.sampleRate);
  const kernel = Array.from({ length: 2 * half + 1 }, (_, k) => Math.sin((Math.PI * k) / (2 * half)) ** 2);
  const reach = Math.round(ONSET_SEARCH_SECONDS * grid.sampleRate);
  const first = Math.round(arrivalSeconds * grid.sampleRate) - startFrame - reach;
  const smoothed = Array.from({ length: 2 * reach }, (_, n) =>
    sum(kernel.map((weight, k) => weight * (samples[first + n + k - half] ?? 0))),
  );
  const largest = Math.max(...smoothed.map(Math.abs));
  const onset = smoothed.find((value) => Math.abs(value) >= ONSET_SHARE * largest) ?? 0;
  const noisePower = impulseNoisePower(path, grid, nearestIndex(grid.frequenciesHz, REFERENCE_HZ / 2));
  const noise = Math.sqrt(noisePower * sum(kernel.map((weight) => weight ** 2)));
  return { sign: onset < 0 ? -1 : 1, certain: ONSET_SHARE * largest > 4 * noise };
}
