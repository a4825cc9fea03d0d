import { indicesInBand } from "../../../dsp/grid.js";
import { magnitudeAt, magnitudeDbAt, type Response, combine } from "../../../dsp/spectrum.js";
import { rms } from "../../../dsp/statistics.js";
import { toDb } from "../../../dsp/units.js";
import type { ChainMeasurement, Path } from "../../../measure/model/measurement.js";
import { INTERVAL_PER_SIGMA, type Estimate } from "../../limits.js";
import type { PolarityBasis } from "../result/result.js";

/** Gain, THD and crosstalk are judged here. */
export const REFERENCE_HZ = 1000;

/** The same for a channel that carries only bass: its gain is the mean over `gainHz`. */
export const BASS = { referenceHz: 63, gainHz: [40, 80], lowHz: 30, highHz: 120, overNoise: 2 } as const;

export const MIDBAND_HZ = [200, 5000] as const;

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
  basis: PolarityBasis;
}

export const upright = (response: Response, { sign }: Polarity): Response => combine([response], [sign]);

/** The RMS gain over a band, and the RMS size of its error there. */
export function bandLevel(response: Response, grid: Grid, [lowHz, highHz]: readonly [number, number]) {
  const band = indicesInBand(grid.frequenciesHz, lowHz, highHz);
  return {
    level: rms(band.map((i) => magnitudeAt(response, i))),
    sigma: rms(band.map((i) => response.sigma[i])),
  };
}

/** The stretch of frequency that a grid point stands for. */
export const widthHzAt = ({ frequenciesHz: hz }: Grid, i: number): number =>
  ((hz[i + 1] ?? hz[i]) - (hz[i - 1] ?? hz[i])) / 2;

export function gainAt(response: Response, index: number): Estimate {
  const relative = response.sigma[index] / Math.max(magnitudeAt(response, index), 1e-10);
  return { value: magnitudeDbAt(response, index), uncertainty: toDb(Math.E) * INTERVAL_PER_SIGMA * relative };
}

/** The variance per sample of the white noise that would give the impulse response this error here. */
export function impulseNoisePower({ response }: Path, grid: Grid, index: number): number {
  return (response.sigma[index] ** 2 * Math.SQRT2 * grid.resolutionHz[index]) / grid.sampleRate;
}
