import { cholesky, normalEquations } from "../dsp/cholesky.js";
import { type Matrix, transpose } from "../dsp/linalg.js";
import { rms } from "../dsp/statistics.js";
import { encode, type Format, formatWeight } from "./conventions.js";
import type { Direction } from "./geometry.js";
import { degreeOf, orderOf } from "./harmonics.js";

/**
 * An N3D harmonic has an RMS of 1 over an even layout. When less than this is left of it on the speakers,
 * once the lower components are taken out, reproducing it would take 14 dB more drive or worse.
 */
const LEAST_INDEPENDENT_RMS = 0.2;

/** A part of an order is no use when the speakers mistake this much of the rest for it, as 12 do at third order. */
const MOST_ALIASED_RMS = 0.5;

/** What is left of a harmonic on the speakers after removing each vector of `basis` (of unit RMS). */
function independentPart(speakers: readonly Direction[], acn: number, basis: number[][]): number[] {
  let rest = speakers.map((speaker) => encode("n3d", [acn], speaker)[0]);
  for (const vector of basis) {
    const share = rest.reduce((total, value, i) => total + value * vector[i], 0) / rest.length;
    rest = rest.map((value, i) => value - share * vector[i]);
  }
  return rest;
}

/**
 * Components of one order that stand or fall together, horizontal before vertical. Above first
 * order, a cosine term without its sine term (U without V) would turn the field, so they are a pair.
 */
function familiesOf(acns: readonly number[]): number[][] {
  const families = new Map<number, number[]>();
  const sorted = acns.toSorted((a, b) => Math.abs(degreeOf(b)) - Math.abs(degreeOf(a)) || b - a);
  for (const acn of sorted) {
    const key = orderOf(acn) < 2 ? acn : Math.abs(degreeOf(acn));
    families.set(key, [...(families.get(key) ?? []), acn]);
  }
  return [...families.values()];
}

/** A harmonic refines those with no higher order and no more rings of latitude (order less |degree|). */
function refines(acn: number, coarser: number): boolean {
  const rings = (value: number): number => orderOf(value) - Math.abs(degreeOf(value));
  return orderOf(acn) > 1 && orderOf(coarser) <= orderOf(acn) && rings(coarser) <= rings(acn);
}

/** `basis` with a vector for each of the family, unless one of them adds too little to it. */
function extendedBy(
  speakers: readonly Direction[],
  family: number[],
  basis: number[][],
): number[][] | undefined {
  const extended = [...basis];
  for (const acn of family) {
    const part = independentPart(speakers, acn, extended);
    const size = rms(part);
    if (size < LEAST_INDEPENDENT_RMS) return undefined;
    extended.push(part.map((value) => value / size));
  }
  return extended;
}

/**
 * Those of `acns` that these speakers can control independently of one another, in the order given.
 * A ring has no Z, R, S or T; a square and a cube no second order; two rings have S and T but no R.
 */
export function reproducibleAcns(speakers: readonly Direction[], acns: readonly number[]): number[] {
  const dropped: number[] = [];
  let basis: number[][] = [];
  for (let order = 0; order <= orderOf(Math.max(0, ...acns)); order++) {
    const members = acns.filter((acn) => orderOf(acn) === order);
    let extended = basis;
    for (const family of familiesOf(members)) {
      const next = dropped.some((coarser) => refines(family[0], coarser))
        ? undefined
        : extendedBy(speakers, family, extended);
      if (next) extended = next;
      else dropped.push(...family);
    }
    const isAliased = (acn: number): boolean =>
      rms(independentPart(speakers, acn, basis)) ** 2 - rms(independentPart(speakers, acn, extended)) ** 2 >
      MOST_ALIASED_RMS ** 2;
    if (order > 1 && members.some((acn) => dropped.includes(acn) && isAliased(acn))) dropped.push(...members);
    else basis = extended;
  }
  return acns.filter((acn) => !dropped.includes(acn));
}

/** Of a matrix with independent columns. By Eq. 22, sooner than mathjs could be loaded. */
function transposedInverse(matrix: Matrix): Matrix {
  const ones = matrix.map(() => 1);
  const gram = cholesky(normalEquations(transpose(matrix), ones, ones).gram);
  return matrix.map((row) => gram.solve(row));
}

/**
 * The matrix [speaker][component] that meets the matching conditions with the least energy (Heller et al.,
 * Eq. 20 to 24), for components in `format`. Columns that the layout cannot reproduce are zero.
 */
export function exactDecoder(
  speakers: readonly Direction[],
  acns: readonly number[],
  format: Format,
): Matrix {
  const kept = reproducibleAcns(speakers, acns);
  const rows = transposedInverse(speakers.map((speaker) => encode("n3d", kept, speaker)));
  return convertDecoder(withColumns(rows, kept, acns), acns, "n3d", format);
}

/** The matrix that gives the same speaker feeds when its input is in the format `to` instead of `from`. */
export function convertDecoder(matrix: Matrix, acns: readonly number[], from: Format, to: Format): Matrix {
  return matrix.map((row) =>
    row.map((gain, c) => (gain * formatWeight(from, acns[c])) / formatWeight(to, acns[c])),
  );
}

/** Each column times the gain of its order. Orders beyond the list are muted. */
export function withOrderGains(matrix: Matrix, acns: readonly number[], gains: readonly number[]): Matrix {
  return matrix.map((row) => row.map((gain, c) => gain * (gains[orderOf(acns[c])] ?? 0)));
}

/** A matrix over the components `from` as one over `to`. Those that it lacks are zero. */
export function withColumns(matrix: Matrix, from: readonly number[], to: readonly number[]): Matrix {
  const columns = to.map((acn) => from.indexOf(acn));
  return matrix.map((row) => columns.map((c) => row[c] ?? 0));
}
