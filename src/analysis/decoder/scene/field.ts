import { encode } from "../../../ambisonics/conventions.js";
import { type Direction, unitVector, type Vector } from "../../../ambisonics/geometry.js";
import { remembered, rememberedFor } from "../../../dsp/engines/remember.js";
import { rowSums } from "../../../dsp/engines/row-sums.js";
import type { Response } from "../../../dsp/spectrum.js";
import type { DecoderMeasurement } from "../../../measure/model/measurement.js";

/** A plane wave, as a weighted sum of a field's columns. */
export interface Source extends Direction {
  unit: Vector;
  /** Its weight in a mean over direction. */
  area: number;
  columns: number[];
  weights: number[];
}

/**
 * Sources, and the responses [speaker][column] they are made of: components, or directions measured
 * for real.
 */
export interface Field {
  responses: Response[][];
  sources: Source[];
}

/** The gains of one source at one frequency, with the mean square of each one's error. */
export interface NoisyGains {
  re: Float64Array;
  im: Float64Array;
  variance: Float64Array;
}

export function superposedField(
  measurement: DecoderMeasurement,
  directions: readonly (Direction & { area?: number })[],
): Field {
  const acns = measurement.components.map(({ acn }) => acn);
  const columns = acns.map((_, c) => c);
  return {
    responses: measurement.paths.map((row) => row.map(({ response }) => response)),
    sources: directions.map((direction) => ({
      azimuthDeg: direction.azimuthDeg,
      elevationDeg: direction.elevationDeg,
      unit: unitVector(direction),
      area: direction.area ?? 1,
      columns,
      weights: encode(measurement.format, acns, direction),
    })),
  };
}

export function measuredField({ speakers, directions }: DecoderMeasurement): Field {
  return {
    responses: speakers.map((_, s) => directions.map(({ gains }) => gains[s])),
    sources: directions.map((direction, d) => ({
      azimuthDeg: direction.azimuthDeg,
      elevationDeg: direction.elevationDeg,
      unit: unitVector(direction),
      area: 1,
      columns: [d],
      weights: [1],
    })),
  };
}

/** The gains of every source at one grid point. The next call for the same field overwrites them. */
export const gainsAt = (field: Field, index: number): NoisyGains[] => gainReader(field)(index);

const gainReader = rememberedFor(({ responses, sources }: Field) => {
  const [count, width] = [responses.length, responses[0].length];
  const sumsOf = (power: number, length: number) =>
    rowSums(
      sources.map(({ columns, weights }) => ({ rows: columns, weights: weights.map((w) => w ** power) })),
      length,
    );
  const [sumValues, sumVariances] = [sumsOf(1, 2 * count), sumsOf(2, count)];
  const [values, variances] = [2 * count, count].map((length) => new Float64Array(width * length));
  let gains: NoisyGains[] | undefined;
  const row = (all: Float64Array, k: number): Float64Array => all.subarray(k * count, (k + 1) * count);
  return remembered(1, (index: number): NoisyGains[] => {
    for (let s = 0; s < count; s++) {
      for (let c = 0; c < width; c++) {
        const { re, im, sigma } = responses[s][c];
        values[2 * c * count + s] = re[index];
        values[(2 * c + 1) * count + s] = im[index];
        variances[c * count + s] = sigma[index] * sigma[index];
      }
    }
    const [summed, variance] = [sumValues(values), sumVariances(variances)];
    return (gains ??= sources.map((_, d) => ({
      re: row(summed, 2 * d),
      im: row(summed, 2 * d + 1),
      variance: row(variance, d),
    })));
  });
});
