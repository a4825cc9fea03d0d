import { indicesInBand } from "../dsp/grid.js";
import type { DecoderMeasurement } from "../measure/model/measurement.js";

export type Grid = Pick<DecoderMeasurement, "frequenciesHz" | "resolutionHz" | "validBandHz">;

/** Standard deviations in a two-sided 95 % interval. */
export const Z_95 = 1.96;

/** The grid points of a band that the stimulus reached. */
export const validIndices = (grid: Grid, lowHz: number, highHz: number): number[] =>
  indicesInBand(
    grid.frequenciesHz,
    Math.max(lowHz, grid.validBandHz.lowHz),
    Math.min(highHz, grid.validBandHz.highHz),
  );

export const coversBand = ({ validBandHz }: Grid, lowHz: number, highHz: number): boolean =>
  validBandHz.lowHz <= lowHz && validBandHz.highHz >= highHz;

/** Visits each pair of places i < j in `indices` whose errors are correlated to speak of. */
export function forCorrelated(
  { frequenciesHz, resolutionHz }: Grid,
  indices: readonly number[],
  visit: (i: number, j: number, correlation: number) => void,
): void {
  for (let i = 0; i < indices.length; i++) {
    for (let j = i + 1; j < indices.length; j++) {
      const apartHz = frequenciesHz[indices[j]] - frequenciesHz[indices[i]];
      const squared = (apartHz * apartHz) / (resolutionHz[indices[i]] * resolutionHz[indices[j]]);
      if (!(squared < 5)) break;
      visit(i, j, Math.exp((-Math.PI / 2) * squared));
    }
  }
}

/**
 * How many of these points share each one's error. Times its variance, it lets a fit treat them as
 * independent.
 */
export function redundancies(grid: Grid, indices: readonly number[]): Float64Array {
  const totals = new Float64Array(indices.length).fill(1);
  forCorrelated(grid, indices, (i, j, correlation) => {
    totals[i] += correlation;
    totals[j] += correlation;
  });
  return totals;
}

interface Largest {
  /** Of the point that is most surely large; -1 when noise hides every point. */
  index: number;
  low: number;
  high: number;
}

/**
 * A 95 % interval for the largest of many noisy values; a NaN or an infinite sigma leaves its top open.
 * The largest reading is too high, the more so the more points there are. So the bottom takes a margin that
 * holds for all points at once (Bonferroni, with the tail of an error in a plane, for any correlation).
 * The top needs none: it only has to hold at the one point that is truly the largest.
 */
export function largest(values: ArrayLike<number>, sigmas: ArrayLike<number>): Largest {
  const margin = Math.sqrt(2 * Math.log(values.length / 0.025));
  const found = { index: -1, low: -Infinity, high: values.length ? -Infinity : Infinity };
  for (let i = 0; i < values.length; i++) {
    const low = values[i] - margin * sigmas[i];
    if (low > found.low) {
      found.low = low;
      found.index = i;
    }
    const high = values[i] + Z_95 * sigmas[i];
    if (!(high <= found.high)) found.high = Number.isNaN(high) ? Infinity : high;
  }
  return found;
}
