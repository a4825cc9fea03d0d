import type * as MathJs from "mathjs";
import { createRequire } from "node:module";
import { inner } from "./statistics.js";

/** Rows of equal length. */
export type Matrix = number[][];

let loaded: typeof MathJs | undefined;

/** mathjs's single-file bundle, on first use: its module tree takes seconds to import. */
function math(): typeof MathJs {
  return (loaded ??= createRequire(import.meta.url)("mathjs/lib/browser/math.js") as typeof MathJs);
}

/** Of the angle between two vectors; 0 when either vanishes. */
export const cosine = (a: readonly number[], b: readonly number[]): number =>
  inner(a, b) / Math.sqrt(inner(a, a) * inner(b, b)) || 0;

export const transpose = (a: Matrix): Matrix => a[0].map((_, column) => a.map((row) => row[column]));

const multiplyMatrices = (a: Matrix, b: Matrix): Matrix => math().multiply(a, b);

/** Eigenpairs of AᵀA, largest first: the squared singular values and right singular vectors of A. */
function gramEigenpairs(a: Matrix): { value: number; vector: number[] }[] {
  const gram = multiplyMatrices(transpose(a), a);
  if (gram.length === 1) return [{ value: gram[0][0], vector: [1] }];
  return math()
    .eigs(gram, { precision: 1e-13 })
    .eigenvectors.map(({ value, vector }) => ({ value: value as number, vector: vector as number[] }))
    .sort((p, q) => q.value - p.value);
}

/** One per column, largest first. Values below about 1e-7 of the largest are rounding noise. */
export function singularValues(a: Matrix): number[] {
  return gramEigenpairs(a).map(({ value }) => Math.sqrt(Math.max(0, value)));
}

/** Moore–Penrose inverse. Singular values below `tolerance` times the largest count as zero. */
export function pseudoInverse(a: Matrix, tolerance = 1e-6): Matrix {
  const pairs = gramEigenpairs(a);
  const kept = pairs.filter(({ value }) => value > tolerance ** 2 * pairs[0].value);
  if (kept.length === 0) return transpose(a).map((row) => row.map(() => 0));
  const scaled = kept.map(({ value, vector }) => vector.map((entry) => entry / value));
  const inverseGram = multiplyMatrices(transpose(kept.map(({ vector }) => vector)), scaled);
  return multiplyMatrices(inverseGram, transpose(a));
}
