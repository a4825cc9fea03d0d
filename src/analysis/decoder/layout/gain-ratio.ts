import { type Direction, unitVector } from "../../../ambisonics/geometry.js";
import { magnitudeAt, type Response } from "../../../dsp/spectrum.js";
import { energy, sum } from "../../../dsp/statistics.js";
import { forCorrelated, type Grid } from "../../uncertainty.js";

/** One speaker's responses to the three horizontal components, in any format, on a shared grid. */
export interface HorizontalResponses {
  w: Response;
  x: Response;
  y: Response;
}

/** The natural logarithm of the Y gain over the X gain, each per unit of the speaker's coordinate. */
export interface GainRatio {
  log: number;
  sigma: number;
}

/** Points cleaner than this count equally, so that the answer does not hang on where the noise is lowest. */
const EQUAL_WEIGHT_SIGMA = 1e-3;
/** A speaker-to-speaker pattern further than this from the layout's is miswired, or another matrix. */
const MOST_MISFIT = 0.35;

/** Without the bias that noise adds to a magnitude. */
const sizeAt = (r: Response, i: number): number =>
  Math.sqrt(Math.max(0, magnitudeAt(r, i) ** 2 - r.sigma[i] ** 2 / 2));

/** The least-squares gain of |axis| on |coordinate · W|, and how its logarithm moves with each size. */
function axisGain(coordinates: number[], rows: readonly HorizontalResponses[], axis: "x" | "y", i: number) {
  const expected = rows.map(({ w }, s) => Math.abs(coordinates[s]) * sizeAt(w, i));
  const sizes = rows.map((row) => sizeAt(row[axis], i));
  const product = sum(sizes.map((size, s) => size * expected[s]));
  const norm = energy(expected);
  return {
    gain: product / norm,
    variance: energy(rows.map((row, s) => (expected[s] * row[axis].sigma[i]) / product)) / 2,
    byW: sizes.map((size, s) => Math.abs(coordinates[s]) * (size / product - (2 * expected[s]) / norm)),
  };
}

/** Whether the speakers take this component in proportion to their coordinate, signs included. */
function followsLayout(
  coordinates: number[],
  rows: readonly HorizontalResponses[],
  axis: "x" | "y",
  indices: readonly number[],
): boolean {
  let inner = 0;
  let power = 0;
  // The sign is taken against W at the same speaker, so its delay and polarity drop out, and anew at
  // each frequency, so the phase between pressure and velocity does too.
  for (const i of indices) {
    let re = 0;
    let im = 0;
    rows.forEach(({ w, [axis]: v }, s) => {
      re += coordinates[s] * (v.re[i] * w.re[i] + v.im[i] * w.im[i]);
      im += coordinates[s] * (v.im[i] * w.re[i] - v.re[i] * w.im[i]);
    });
    const expected = sum(rows.map(({ w }, s) => (coordinates[s] * magnitudeAt(w, i)) ** 2));
    if (expected === 0) continue;
    inner += (re * re + im * im) / expected;
    power += sum(rows.map((row) => sizeAt(row[axis], i) ** 2));
  }
  return inner > (1 - MOST_MISFIT ** 2) * power;
}

function varianceOfSum(errors: number[], indices: readonly number[], grid?: Grid): number {
  let variance = energy(errors);
  if (grid)
    forCorrelated(
      grid,
      indices,
      (a, b, correlation) => (variance += 2 * errors[a] * errors[b] * correlation),
    );
  return variance;
}

/**
 * X and Y pass the same shelf, NFC and output stage, so their ratio at each speaker is the matrix's alone.
 * Null when the responses do not have the pattern of a decoder for these speakers.
 */
export function gainRatio(
  speakers: readonly Direction[],
  rows: readonly HorizontalResponses[],
  indices: readonly number[],
  grid?: Grid,
): GainRatio | null {
  const vectors = speakers.map(unitVector);
  const xs = vectors.map(([x]) => x);
  const ys = vectors.map(([, y]) => y);
  if (!followsLayout(xs, rows, "x", indices) || !followsLayout(ys, rows, "y", indices)) return null;

  const points = indices
    .map((index) => {
      const x = axisGain(xs, rows, "x", index);
      const y = axisGain(ys, rows, "y", index);
      // On a rectangle, the noise on W cancels.
      const fromW = energy(rows.map(({ w }, s) => (y.byW[s] - x.byW[s]) * w.sigma[index])) / 2;
      const variance = x.variance + y.variance + fromW;
      const weight = 1 / (variance + EQUAL_WEIGHT_SIGMA ** 2);
      return { index, log: Math.log(y.gain / x.gain), variance, weight };
    })
    .filter(({ log }) => Number.isFinite(log));
  if (points.length === 0) return null;
  const total = sum(points.map(({ weight }) => weight));
  const errors = points.map(({ weight, variance }) => (weight / total) * Math.sqrt(variance));
  const used = points.map(({ index }) => index);
  return {
    log: sum(points.map(({ weight, log }) => weight * log)) / total,
    sigma: Math.sqrt(varianceOfSum(errors, used, grid)),
  };
}
