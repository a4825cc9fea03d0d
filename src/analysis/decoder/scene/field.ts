import { encode } from "../../../ambisonics/conventions.js";
import { type Direction, unitVector, type Vector } from "../../../ambisonics/geometry.js";
import { sumRows } from "../../../dsp/linalg.js";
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

/** The gains of any source at one grid point. Each call overwrites what the last one returned. */
export function gainsAt({ responses }: Field, index: number): (source: Source) => NoisyGains {
  const count = responses.length;
  const width = responses[0].length;
  const values = new Float64Array(2 * count * width);
  const variances = new Float64Array(count * width);
  for (let s = 0; s < count; s++) {
    for (let c = 0; c < width; c++) {
      const { re, im, sigma } = responses[s][c];
      values[2 * c * count + s] = re[index];
      values[(2 * c + 1) * count + s] = im[index];
      variances[c * count + s] = sigma[index] * sigma[index];
    }
  }
  const both = new Float64Array(2 * count);
  const gains = { re: both.subarray(0, count), im: both.subarray(count), variance: new Float64Array(count) };
  const squares: number[] = [];
  return ({ columns, weights }) => {
    for (let k = 0; k < weights.length; k++) squares[k] = weights[k] * weights[k];
    sumRows(both, values, columns, weights);
    sumRows(gains.variance, variances, columns, squares);
    return gains;
  };
}
