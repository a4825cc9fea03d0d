import {
  type Coefficients,
  type Encoding,
  GENERAL_SET,
  isShifted,
  SUMS,
  superStereo,
  TWO_CHANNEL_SET,
} from "../../../ambisonics/uhj.js";
import { magnitudeAt } from "../../../dsp/spectrum.js";
import { clamp, energy, sum } from "../../../dsp/statistics.js";
import { toRadians } from "../../../dsp/units.js";
import { D, S, sizeOf, type Stage, W, X, Y } from "./stage.js";

export type Mode = Encoding | "b-format";

/** The published decoder that a stage is most like. */
export interface Match {
  mode: Mode;
  set: Coefficients;
  /** RMS, as a share of the whole. */
  misfit: number;
}

/** Above the shelves, and within the band of a third channel. */
export const TREBLE_HZ = [1500, 4000] as const;
/** The wrong mode or a wrong cable leaves twice this or more. */
export const MOST_MISFIT = 0.15;
/** Phase-shift networks that have aged are still those of their mode, so up to here a phase counts for little. */
const SLACK = { rad: toRadians(30), weight: 0.1 };
/** Of a velocity component over the pressure: what shelves and a layout knob can do together. */
const GAINS = [0.25, 4];
/** A Y within this share of the way from one published set to the other is that set. */
const NEAR_SET = 0.25;

/** The two published Y differ in how much jS they hold. A forward-preference control gives those between. */
function uhjSetOf({ terms }: Stage, indices: readonly number[]): Coefficients {
  if (terms[W].length > 2) return GENERAL_SET;
  const [from, to] = [GENERAL_SET, TWO_CHANNEL_SET].map((set) => set[Y][S] / set[Y][D]);
  const way = (sizeOf(terms[Y][S], indices) / sizeOf(terms[Y][D], indices) - from) / (to - from);
  const share = clamp((way - NEAR_SET) / (1 - 2 * NEAR_SET), 0, 1) || 0;
  return GENERAL_SET.with(
    Y,
    GENERAL_SET[Y].map((gain, k) => gain + share * (TWO_CHANNEL_SET[Y][k] - gain)),
  );
}

/** Super Stereo's width, from D against S in W and in X, where neither shelves nor a layout knob show. */
export function widthsOf({ terms }: Stage, indices: readonly number[]): number[] {
  const unit = superStereo(1);
  return [W, X].map(
    (b) => (sizeOf(terms[b][D], indices) / sizeOf(terms[b][S], indices)) * Math.abs(unit[b][S] / unit[b][D]),
  );
}

function misfitOf(
  { terms, strays, spare }: Stage,
  mode: Mode,
  set: Coefficients,
  indices: readonly number[],
): number {
  const rows = terms.map((row, b) => set[b].slice(0, row.length));
  const phases = rows.map((row, b) =>
    row.map(
      (gain, k) => (gain < 0 ? Math.PI : 0) + (mode !== "b-format" && isShifted(b, k) ? Math.PI / 2 : 0),
    ),
  );
  let [error, total] = [0, 0];
  for (const i of indices) {
    const sizes = terms.map((row) => row.map((term) => magnitudeAt(term, i)));
    const gains = sizes.map((row, b) => Math.sqrt(energy(row) / energy(rows[b])) || 0);
    const common = Math.atan2(terms[W][S].im[i], terms[W][S].re[i]);
    terms.forEach((row, b) =>
      row.forEach(({ re, im, sigma }, k) => {
        const wanted = clamp(gains[b], GAINS[0] * gains[W], GAINS[1] * gains[W]) * Math.abs(rows[b][k]);
        const off = Math.acos(Math.cos(Math.atan2(im[i], re[i]) - common - phases[b][k]));
        const turned =
          SLACK.weight * Math.min(off, SLACK.rad) ** 2 + 2 - 2 * Math.cos(Math.max(0, off - SLACK.rad));
        error += (sizes[b][k] - wanted) ** 2 + sizes[b][k] * wanted * turned;
        if (b === W) error += spare * (strays[k][i] ** 2 - sigma[i] ** 2);
        total += sizes[b][k] ** 2;
      }),
    );
  }
  return total > 0 ? Math.sqrt(Math.max(0, error) / total) : Infinity;
}

/** `indices` are above the shelves and the NFC, where W, X and Y pass in phase. */
export function matchOf(stage: Stage, indices: readonly number[]): Match {
  const stereo = superStereo(sum(widthsOf(stage, indices)) / 2);
  // The sockets that carry W, X, Y and Z, in FuMa's order and in ACN's.
  const sockets = [
    [0, 1, 2, 3],
    [0, 3, 1, 2],
  ].map((order) => order.map((input) => SUMS[input].map((share) => (input > 1 ? share : share / 2))));
  const candidates: [Mode, Coefficients][] = [
    ["uhj", uhjSetOf(stage, indices)],
    ["stereo", stereo],
    // Debian's filter, which is said to be the Minim's, has no jS in Y.
    ["stereo", stereo.with(Y, stereo[Y].with(S, 0))],
    ...sockets.map((set): [Mode, Coefficients] => ["b-format", set]),
  ];
  return candidates
    .map(([mode, set]) => ({ mode, set, misfit: misfitOf(stage, mode, set, indices) }))
    .reduce((best, next) => (next.misfit < best.misfit ? next : best));
}
