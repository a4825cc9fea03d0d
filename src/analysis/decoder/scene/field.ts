import { encode } from "../../../ambisonics/conventions.js";
import { type Direction, unitVector, type Vector } from "../../../ambisonics/geometry.js";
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
  const packed = new Float64Array(3 * count * width);
  for (let s = 0, at = 0; s < count; s++) {
    for (let c = 0; c < width; c++) {
      const { re, im, sigma } = responses[s][c];
      packed[at++] = re[index];
      packed[at++] = im[index];
      packed[at++] = sigma[index] * sigma[index];
    }
  }
  const gains = {
    re: new Float64Array(count),
    im: new Float64Array(count),
    variance: new Float64Array(count),
  };
  return (source) => mix(packed, width, source, gains);
}

function mix(
  packed: Float64Array,
  width: number,
  { columns, weights }: Source,
  gains: NoisyGains,
): NoisyGains {
  for (let s = 0; s < gains.re.length; s++) {
    let re = 0;
    let im = 0;
    let variance = 0;
    for (let k = 0; k < columns.length; k++) {
      const at = 3 * (s * width + columns[k]);
      const weight = weights[k];
      re += weight * packed[at];
      im += weight * packed[at + 1];
      variance += weight * weight * packed[at + 2];
    }
    gains.re[s] = re;
    gains.im[s] = im;
    gains.variance[s] = variance;
  }
  return gains;
}
