import { indicesInBand } from "../../../../dsp/grid.js";
import { type Matrix } from "../../../../dsp/linalg.js";
import { energy, inner } from "../../../../dsp/statistics.js";
import type { DecoderMeasurement, Path } from "../../../../measure/model/measurement.js";
import { redundancies } from "../../../uncertainty.js";

/** One column of the matrix within a band: real gains, and the phase that they share. */
export interface Column {
  gains: number[];
  sigmas: number[];
  phaseRadians: number;
}

/** The matrix within a band, by column. The sign of a column and half a turn of its phase are one thing. */
export type Band = Column[];

/** Points with less relative noise than this count equally; hum counts for little. */
const EQUAL_WEIGHT_NOISE = 0.003;

export function flipped(column: Column): Column {
  return { ...column, gains: column.gains.map((gain) => -gain), phaseRadians: column.phaseRadians + Math.PI };
}

export const overlapOf = (a: Column, b: Column): number => inner(a.gains, b.gains);

/** The column at one frequency, without its delays and turned onto the real axis. */
function turned(paths: Path[], delaysSeconds: number[], frequencyHz: number, i: number) {
  const re: number[] = [];
  const im: number[] = [];
  let squareRe = 0;
  let squareIm = 0;
  paths.forEach(({ response }, s) => {
    const angle = 2 * Math.PI * frequencyHz * delaysSeconds[s];
    re[s] = response.re[i] * Math.cos(angle) - response.im[i] * Math.sin(angle);
    im[s] = response.re[i] * Math.sin(angle) + response.im[i] * Math.cos(angle);
    squareRe += re[s] ** 2 - im[s] ** 2;
    squareIm += 2 * re[s] * im[s];
  });
  const phase = Math.atan2(squareIm, squareRe) / 2;
  const [cos, sin] = [Math.cos(phase), Math.sin(phase)];
  return {
    re: re.map((x, s) => x * cos + im[s] * sin),
    im: im.map((y, s) => y * cos - re[s] * sin),
    cos,
    sin,
  };
}

function columnOf(
  paths: Path[],
  delaysSeconds: number[],
  indices: number[],
  grid: DecoderMeasurement,
): Column {
  const re = paths.map(() => 0);
  const im = paths.map(() => 0);
  const variances = paths.map(() => 0);
  const phasor = { re: 0, im: 0 };
  const shared = redundancies(grid, indices);
  let total = 0;
  for (const [k, i] of indices.entries()) {
    const point = turned(paths, delaysSeconds, grid.frequenciesHz[i], i);
    const sigmas = paths.map(({ response }) => response.sigma[i]);
    const weight = 1 / (energy(sigmas) + EQUAL_WEIGHT_NOISE ** 2 * energy(point.re) + 1e-30);
    const agreement = inner(point.re, re);
    const signed = agreement < 0 ? -weight : weight;
    paths.forEach((_, s) => {
      re[s] += signed * point.re[s];
      im[s] += signed * point.im[s];
      variances[s] += (shared[k] * (weight * sigmas[s]) ** 2) / 2;
    });
    phasor.re += signed * point.cos;
    phasor.im += signed * point.sin;
    total += weight;
  }
  return {
    // Sizes, not real parts: NFC set for unequal distances turns each speaker's phase a little differently.
    gains: re.map((value, s) => (Math.sign(value) * Math.hypot(value, im[s])) / total),
    sigmas: variances.map((variance) => Math.sqrt(variance) / total),
    phaseRadians: Math.atan2(phasor.im, phasor.re),
  };
}

/** `delaysSeconds` is by column, then speaker. A band outside the valid one moves to its nearest end. */
export function bandOf(
  measurement: DecoderMeasurement,
  delaysSeconds: Matrix,
  [lowHz, highHz]: readonly [number, number],
): Band {
  const valid = measurement.validBandHz;
  const shift = Math.min(Math.max(1, valid.lowHz / lowHz), valid.highHz / highHz);
  const indices = indicesInBand(measurement.frequenciesHz, lowHz * shift, highHz * shift);
  return delaysSeconds.map((delays, c) =>
    columnOf(
      measurement.paths.map((row) => row[c]),
      delays,
      indices,
      measurement,
    ),
  );
}
