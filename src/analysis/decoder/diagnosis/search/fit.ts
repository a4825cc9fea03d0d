import type { Band } from "../evidence/bands.js";

/** The measured band as speakerGains[s] · predicted[c][s] · componentGains[c]. Unused entries are 0. */
export interface Fit {
  speakerGains: number[];
  componentGains: number[];
  /** What is left, against what was measured, from 0 to about 1. */
  speakerMisfits: number[];
  componentMisfits: number[];
  /** The part of each speaker's misfit, and the relative error of its gain, that noise explains. */
  speakerNoise: number[];
  /** The components that took part. */
  columns: number[];
}

export interface FitData {
  band: Band;
  /** How much each component counts; 0 leaves it out. */
  weights: number[];
  /** The speakers that take part. */
  rows: number[];
}

const ROUNDS = 6;

/**
 * Alternating least squares. With every gain free and signed, any number of inverted or maladjusted
 * channels costs no search, and the misfit speaks of the routing alone.
 */
export function fitGains({ band, weights, rows }: FitData, predicted: (number[] | null)[]): Fit {
  const columns = [...band.keys()].filter((c) => weights[c] > 0 && predicted[c]);
  const model = predicted as number[][];
  const speakerGains = band[0].gains.map(() => 0);
  const componentGains = band.map(() => 0);
  // Starting from one column's signs keeps inverted channels from cancelling the first estimate.
  const first = columns.reduce(
    (a, c) => (coverage(model[c], rows) > coverage(model[a], rows) ? c : a),
    columns[0],
  );
  if (columns.length > 0)
    for (const s of rows) speakerGains[s] = Math.sign(band[first].gains[s] * model[first][s]);

  for (let round = 0; round < ROUNDS; round++) {
    for (const c of columns) {
      let product = 0;
      let norm = 0;
      for (const s of rows) {
        const expected = speakerGains[s] * model[c][s];
        product += expected * band[c].gains[s];
        norm += expected * expected;
      }
      componentGains[c] = norm > 0 ? product / norm : 0;
    }
    for (const s of rows) {
      let product = 0;
      let norm = 0;
      for (const c of columns) {
        const expected = weights[c] * componentGains[c] * model[c][s];
        product += expected * weights[c] * band[c].gains[s];
        norm += expected * expected;
      }
      speakerGains[s] = norm > 0 ? product / norm : 0;
    }
  }
  return withMisfits({ band, weights, rows }, model, { speakerGains, componentGains, columns });
}

/** 1 for a column of equal sizes, such as W's; less for one with nulls. */
function coverage(column: number[], rows: number[]): number {
  let size = 0;
  let power = 0;
  for (const s of rows) {
    size += Math.abs(column[s]);
    power += column[s] ** 2;
  }
  return power > 0 ? size ** 2 / (rows.length * power) : 0;
}

function withMisfits(
  { band, weights, rows }: FitData,
  model: number[][],
  gains: Pick<Fit, "speakerGains" | "componentGains" | "columns">,
): Fit {
  const { speakerGains, componentGains, columns } = gains;
  const speakerMisfits = speakerGains.map(() => 0);
  const speakerNoise = speakerGains.map(() => 0);
  const left = band.map(() => 0);
  const whole = band.map(() => 0);
  for (const s of rows) {
    let residual = 0;
    let power = 0;
    let noise = 0;
    for (const c of columns) {
      const measured = weights[c] * band[c].gains[s];
      const error = (measured - weights[c] * speakerGains[s] * componentGains[c] * model[c][s]) ** 2;
      residual += error;
      power += measured ** 2;
      noise += (weights[c] * band[c].sigmas[s]) ** 2;
      left[c] += error;
      whole[c] += measured ** 2;
    }
    speakerMisfits[s] = power > 0 ? Math.sqrt(residual / power) : 1;
    speakerNoise[s] = power > 0 ? Math.sqrt(noise / power) : 0;
  }
  const componentMisfits = left.map((error, c) => (whole[c] > 0 ? Math.sqrt(error / whole[c]) : 1));
  return { ...gains, speakerMisfits, speakerNoise, componentMisfits };
}
