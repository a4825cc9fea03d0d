// UHJ and Super Stereo, with Gerzon's coefficients (JAES, 1985). S is L + R and D is L − R. W, X, Y and Z are
// FuMa's times √2. The tables are real: `isShifted` says which terms also carry j, a lead of 90°.
import { combine, type Response } from "../dsp/spectrum.js";
import { encode } from "./conventions.js";
import type { Direction } from "./geometry.js";
import { type Gains, superpose } from "./vectors.js";

export type Encoding = "uhj" | "stereo";

/** A decoder's inputs: the first two, three or four of `INPUT_NAMES`. */
export interface Inputs {
  encoding: Encoding;
  components: readonly unknown[];
}

export const INPUT_NAMES = ["L", "R", "T", "Q"];
export const SIGNAL_NAMES = ["S", "D", "T", "Q"];
const B_FORMAT = [0, 3, 1, 2].map((acn, b) => ({ name: "WXYZ"[b], acn }));

/** [W, X, Y, Z][S, D, T, Q]. */
export type Coefficients = number[][];

export const isShifted = (component: number, signal: number): boolean =>
  component < 2 ? signal === 1 || signal === 2 : component === 2 && signal === 0;

const ENCODER: Coefficients = [
  [0.9396926, -0.3420201, -0.1432, 0],
  [0.185574, 0.5098604, 0.6512, 0],
  [0, 0.6554516, -0.7071068, 0],
  [0, 0, 0, 0.9772],
];

/** With T it undoes the encoder. */
export const GENERAL_SET: Coefficients = [
  [0.981532, 0.197484 * 0.828331, 0.197484 * 0.76782, 0],
  [0.418496, -0.828331, -0.76782, 0],
  [0.186633, 0.795968, -0.676392, 0],
  [0, 0, 0, 1.023332],
];

/** For two channels only. */
export const TWO_CHANNEL_SET = GENERAL_SET.with(2, [0.38423, 0.762956, 0, 0]);

export const WIDEST = 0.7;

export const superStereo = (width: number): Coefficients => [
  [0.6098637, 0.6896511 * width, 0, 0],
  [0.8624776, -0.7626955 * width, 0, 0],
  [0.2156194, 1.6822415 * width, 0, 0],
  [0, 0, 0, 0],
];

/** The gains of order 0 and order 1 on either side of the shelves (Heller et al., Section 4, for B-format). */
export const SHELVES = {
  "two-channel": { low: [0.646, 1.263], high: [1, 1] },
  "b-format": { low: [1, 1], high: [Math.sqrt(3 / 2), Math.sqrt(3) / 2] },
};

/** Two-channel UHJ, which no decoder can undo. */
export const isTwoChannelUhj = ({ encoding, components }: Partial<Inputs>): boolean =>
  encoding === "uhj" && components?.length === 2;

export const shelvesFor = (inputs: Partial<Inputs>): keyof typeof SHELVES =>
  isTwoChannelUhj(inputs) ? "two-channel" : "b-format";

/** Those that the inputs carry. */
export const bFormatOf = ({ components }: Pick<Inputs, "components">): typeof B_FORMAT =>
  B_FORMAT.slice(0, Math.max(3, components.length));

/** How much of each of L, R, T and Q each of S, D, T and Q holds. */
export const SUMS = [
  [1, 1, 0, 0],
  [1, -1, 0, 0],
  [0, 0, 1, 0],
  [0, 0, 0, 1],
];

/** One row of a table, as complex gains on the inputs. */
function onInputs(row: number[], component: number, count: number): Gains {
  const part = (shifted: boolean): number[] =>
    SUMS.slice(0, count).map((shares) =>
      row.reduce((total, gain, k) => total + (isShifted(component, k) === shifted ? gain * shares[k] : 0), 0),
    );
  return { re: part(false), im: part(true) };
}

/** The other way round: a row for each of the columns. */
function columnsOf(rows: Gains[]): Gains[] {
  return Array.from(rows[0].re, (_, c) => ({
    re: rows.map(({ re }) => re[c]),
    im: rows.map(({ im }) => im[c]),
  }));
}

/**
 * What one unit of each FuMa component puts on the inputs. Stereo is taken as a Blumlein pair, so that
 * azimuths from 45° to −45° are the positions of a constant-power pan pot, from left to right.
 */
export function encoderOf(inputs: Inputs): Gains[] {
  const count = inputs.components.length;
  if (inputs.encoding === "stereo")
    return [[0, 0], ...SUMS.slice(0, 2)].map((row) => ({
      re: row.slice(0, 2).map((gain) => Math.SQRT1_2 * gain),
      im: [0, 0],
    }));
  return bFormatOf(inputs).map((_, b) =>
    onInputs(
      ENCODER[b].map((gain, k) => (k < 2 ? Math.SQRT1_2 : Math.SQRT2) * gain),
      b,
      count,
    ),
  );
}

/** The FuMa components that one unit on each input is decoded to. */
export const decoderOf = (inputs: Pick<Inputs, "components">, set: Coefficients): Gains[] =>
  columnsOf(
    bFormatOf(inputs).map((_, b) =>
      onInputs(
        set[b].map((gain) => Math.SQRT1_2 * gain),
        b,
        inputs.components.length,
      ),
    ),
  );

/** What a unit plane wave puts on each input. */
export function inputGains(inputs: Inputs, direction: Direction): Gains {
  const acns = bFormatOf(inputs).map(({ acn }) => acn);
  return superpose(columnsOf(encoderOf(inputs)), encode("fuma", acns, direction));
}

/** Σ gains[k] · responses[k], for independent errors. */
export function mixed(responses: readonly Response[], gains: Gains): Response {
  const { re, im, sigma } = combine(responses, gains.im);
  return combine([combine(responses, gains.re), { re: im.map((x) => -x), im: re, sigma }], [1, 1]);
}

/** A matrix [speaker][column] with one of these tables put in front of it. */
export const behind = (table: Gains[], matrix: readonly (readonly Response[])[]): Response[][] =>
  matrix.map((row) => table.map((gains) => mixed(row, gains)));

/** The azimuths that stand for these many pan positions, from left to right. */
export const panDirections = (count: number): Direction[] =>
  Array.from({ length: count }, (_, i) => ({
    azimuthDeg: count > 1 ? 45 - (90 * i) / (count - 1) : 0,
    elevationDeg: 0,
  }));
