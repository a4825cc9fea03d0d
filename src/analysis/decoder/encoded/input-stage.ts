import {
  type Coefficients,
  type Encoding,
  GENERAL_SET,
  isShifted,
  SIGNAL_NAMES,
  superStereo,
  TWO_CHANNEL_SET,
} from "../../../ambisonics/uhj.js";
import { divide } from "../../../dsp/spectrum.js";
import { energy, mean, rms, sum } from "../../../dsp/statistics.js";
import { round } from "../../../dsp/units.js";
import { fixed } from "../../../text/plain.js";
import { type Figure, figure, uncertaintyFigure } from "../../rounding.js";
import { type Grid, validIndices } from "../../uncertainty.js";
import type { Reading } from "./diagnose.js";
import { type Mode, TREBLE_HZ, widthsOf } from "./match.js";
import { type Network, networksOf } from "./networks.js";
import { D, S, sizeOf, type Stage, W, X, Y } from "./stage.js";

/** What a unit does with its UHJ or stereo input, with any named fault taken out. */
export interface InputStage {
  /** What the rig sent. */
  format: Encoding;
  /** What the unit took it for; null when it is like no published decoder. */
  mode: Mode | null;
  /** Which published Y a UHJ unit has. */
  uhjSet: "general" | "two-channel" | "between" | null;
  /** Of Super Stereo, in Gerzon's equations, where it runs from 0 to 0.7. */
  width: Figure;
  widthUncertainty: Figure;
  coefficients: Term[];
  /** [W, X, Y, Z][S, D, T, Q]: those of the ideal decoder that it is shown and judged against. */
  idealSet: Coefficients;
  networks: Network[];
  summary: string;
}

export interface Term {
  component: string;
  /** `S`, `jD` and so on. */
  signal: string;
  measured: Figure;
  /** By the name of the set. */
  published: Record<string, number>;
}

/** Shelves are gains on order 0 and order 1, so each order is scaled to the power that `set` gives it. */
function termsOf(
  { terms }: Stage,
  set: Coefficients,
  published: Record<string, Coefficients>,
  indices: number[],
): Term[] {
  const sizes = terms.map((row) => row.map((term) => sizeOf(term, indices)));
  const scaleOf = (rows: number[]): number =>
    Math.sqrt(
      sum(rows.map((b) => energy(set[b].slice(0, sizes[b].length)))) / sum(rows.map((b) => energy(sizes[b]))),
    );
  return terms.flatMap((row, b) =>
    row.flatMap((term, k) => {
      if (Object.values(published).every((one) => one[b][k] === 0) && k > D) return [];
      if (b > Y && GENERAL_SET[b][k] === 0) return [];
      const against = divide(term, terms[W][S])[isShifted(b, k) ? "im" : "re"];
      const sign = Math.sign(sum(indices.map((i) => against[i])));
      return {
        component: "WXYZ"[b],
        signal: (isShifted(b, k) ? "j" : "") + SIGNAL_NAMES[k],
        measured: figure(sign * sizes[b][k] * scaleOf(b === W ? [W] : [X, Y]), 4),
        published: Object.fromEntries(
          Object.entries(published).map(([name, one]) => [name, round(one[b][k], 4)]),
        ),
      };
    }),
  );
}

function summaryOf({ mode, uhjSet, width }: Omit<InputStage, "summary">, count: number): string {
  if (mode === null) return "The input stage could not be matched to a published decoder.";
  if (mode === "b-format") return "The unit takes its inputs as B-format.";
  if (mode === "stereo") return `Super Stereo, with the width at ${fixed(width, 2)}.`;
  if (count > 2) return `${count === 3 ? "Three" : "Four"}-channel UHJ.`;
  return uhjSet === "between"
    ? "Two-channel UHJ, with a Y between the two published ones."
    : `Two-channel UHJ, with the Y of the ${uhjSet} set.`;
}

export function inputStageOf(grid: Grid, format: Encoding, { stage, match }: Reading): InputStage {
  const indices = validIndices(grid, ...TREBLE_HZ);
  const count = stage.terms[W].length;
  const mode = match?.mode ?? null;
  const widths = mode === "stereo" ? widthsOf(stage, indices) : [NaN];
  const width = mean(widths);
  const stray =
    rms(stage.strays.flatMap((strays) => indices.map((i) => strays[i]))) / sizeOf(stage.terms[W][S], indices);
  const sets: Record<string, Coefficients> =
    mode === "stereo"
      ? { "Super Stereo": superStereo(width) }
      : { general: GENERAL_SET, ...(count === 2 && { "two-channel": TWO_CHANNEL_SET }) };
  const usual = format === "stereo" ? superStereo(0.5) : count > 2 ? GENERAL_SET : TWO_CHANNEL_SET;
  const own = match && mode !== "b-format" ? match.set : undefined;
  const isOwn = (name: "general" | "two-channel"): boolean =>
    Math.abs(sets[name]?.[Y][S] - (own?.[Y][S] ?? NaN)) < 1e-9;
  const found = {
    format,
    mode,
    uhjSet:
      mode === "uhj" ? ((["general", "two-channel"] as const).find(isOwn) ?? ("between" as const)) : null,
    width: figure(width, 4),
    widthUncertainty: uncertaintyFigure(Math.hypot(stray, widths[0] - width), 4),
    coefficients: own
      ? termsOf(stage, own, sets, indices)
      : mode === null
        ? termsOf(stage, usual, format === "stereo" ? { "Super Stereo, width 0.5": usual } : sets, indices)
        : [],
    idealSet: (mode === format && own) || usual,
    networks: own ? networksOf(grid, stage, own) : [],
  };
  return { ...found, summary: summaryOf(found, count) };
}
