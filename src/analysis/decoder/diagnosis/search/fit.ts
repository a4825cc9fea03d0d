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
export function fitGains(data: FitData, predicted: (number[] | null)[]): Fit {
  const { band, weights, rows } = data;
  const columns = [...band.keys()].filter((c) => weights[c] > 0 && predicted[c]);
  const model = predicted as number[][];
  const speakerGains = new Float64Array(band[0].gains.length);
  const componentGains = new Float64Array(band.length);
  // Starting from one column's signs keeps inverted channels from cancelling the first estimate.
  const first = columns.reduce(
    (a, c) => (coverage(model[c], rows) > coverage(model[a], rows) ? c : a),
    columns[0],
  );
  if (columns.length > 0)
    for (const s of rows) speakerGains[s] = Math.sign(band[first].gains[s] * model[first][s]);

  const [height, width] = [rows.length, columns.length];
  const terms = termsOf(data, model, columns);
  for (let round = 0; round < ROUNDS; round++) {
    for (let k = 0; k < width; k++)
      componentGains[columns[k]] = bestGain(terms, 2 * k * height, 2, speakerGains, rows);
    for (let r = 0; r < height; r++)
      speakerGains[rows[r]] = bestGain(terms, 2 * r, 2 * height, componentGains, columns);
  }
  return withMisfits(data, model, speakerGains, componentGains, columns);
}

let room = new Float64Array(0);

/** A search fits thousands of wirings, so the rounds keep to one lent array: [column][row][product, square]. */
function termsOf({ band, weights, rows }: FitData, model: number[][], columns: number[]): Float64Array {
  if (room.length < 2 * rows.length * columns.length)
    room = new Float64Array(2 * rows.length * columns.length);
  const terms = room;
  let at = 0;
  for (const c of columns) {
    const measured = band[c].gains;
    const expected = model[c];
    for (let r = 0; r < rows.length; r++) {
      const weighted = weights[c] * weights[c] * expected[rows[r]];
      terms[at++] = weighted * measured[rows[r]];
      terms[at++] = weighted * expected[rows[r]];
    }
  }
  return terms;
}

/** Of one row or column of the terms, given the gains of those that cross it. */
function bestGain(
  terms: Float64Array,
  at: number,
  stride: number,
  gains: Float64Array,
  used: number[],
): number {
  let product = 0;
  let norm = 0;
  for (let k = 0; k < used.length; k++, at += stride) {
    const gain = gains[used[k]];
    product += gain * terms[at];
    norm += gain * gain * terms[at + 1];
  }
  return norm > 0 ? product / norm : 0;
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
  speakerGains: Float64Array,
  componentGains: Float64Array,
  columns: number[],
): Fit {
  const [residuals, powers, noises] = [0, 1, 2].map(() => new Float64Array(speakerGains.length));
  const componentMisfits = band.map(({ gains, sigmas }, c) => {
    if (!columns.includes(c)) return 1;
    const [expected, weight, gain] = [model[c], weights[c], componentGains[c]];
    let left = 0;
    let whole = 0;
    for (const s of rows) {
      const measured = weight * gains[s];
      const error = (measured - weight * speakerGains[s] * gain * expected[s]) ** 2;
      residuals[s] += error;
      powers[s] += measured ** 2;
      noises[s] += (weight * sigmas[s]) ** 2;
      left += error;
      whole += measured ** 2;
    }
    return whole > 0 ? Math.sqrt(left / whole) : 1;
  });
  const speakerMisfits = band[0].gains.map(() => 0);
  const speakerNoise = band[0].gains.map(() => 0);
  for (const s of rows) {
    speakerMisfits[s] = powers[s] > 0 ? Math.sqrt(residuals[s] / powers[s]) : 1;
    speakerNoise[s] = powers[s] > 0 ? Math.sqrt(noises[s] / powers[s]) : 0;
  }
  return {
    speakerGains: [...speakerGains],
    componentGains: [...componentGains],
    columns,
    speakerMisfits,
    speakerNoise,
    componentMisfits,
  };
}
