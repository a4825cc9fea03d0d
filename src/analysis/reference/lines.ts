import { mean, median, sum } from "../../dsp/statistics.js";
import { toDb } from "../../dsp/units.js";
import type { Side } from "../decoder/diagnosis/search/fault.js";
import type { Difference } from "./difference.js";
import { filtered, type Line, powerOf, type Transfer, transferOf, type Trim, trimOf } from "./line-fit.js";

/** The measurement by speakers or by components. */
export interface View {
  side: Side;
  lines: Line[];
  powers: number[];
  /** The share of each power that noise is expected to have. */
  noises: number[];
  frequenciesHz: Float64Array;
  sampleRate: number;
}

export interface LineAccount {
  differences: Difference[];
  /** Lines that are no line of the file behind any filter. */
  odd: number[];
  /** The expected lines with all that was found put in. */
  corrected: Line[];
}

/** A line is the file's when no more than this is left of it; 1 % parts leave about a third as much. */
const SHAPE_TOLERANCE = 0.03;
const GAIN_TOLERANCE_DB = 0.5;
const DELAY_TOLERANCE_SAMPLES = 0.7;
/** What a line's response may differ by from the others', beyond its gain and delay. */
const FILTER_TOLERANCE = 0.06;
// Powers against the average line: what leaks in anyway, what is silent, and what is loud enough to judge.
const LEAK = 1e-5;
const SILENT = 1e-4;
const AUDIBLE = 4e-4;
/** Noise is allowed this many times its expected power. */
const NOISE_MARGIN = 2;

interface Match {
  line: number;
  /** The line of the file that it carries. */
  source: number;
  /** Undefined where both are silent. */
  transfer?: Transfer;
}

/** Finds each measured line among the file's, whatever filter lies on it. `faint` ones are too weak to judge. */
function matchLines(
  view: View,
  expected: Line[],
  tolerance: number,
): { matches: Match[]; dead: number[]; odd: number[]; faint: boolean[] } {
  const { lines, powers, noises } = view;
  const average = mean(powers);
  const wanted = expected.map(powerOf);
  const scale = Math.max(0, sum(powers) - sum(noises)) / sum(wanted) || 0;
  const silent = powers.map((power, l) => power <= SILENT * average + NOISE_MARGIN * noises[l]);
  const isFaint = (power: number, l: number): boolean =>
    power <= AUDIBLE * average + 4 * NOISE_MARGIN * noises[l];

  function attempt(line: number, source: number): (Match & { left: number })[] {
    if (silent[line]) return isFaint(scale * wanted[source], line) ? [{ line, source, left: 0 }] : [];
    const transfer = transferOf(lines[line], expected[source]);
    const left = powers[line] - transfer.explained;
    const allowed = tolerance ** 2 * powers[line] + LEAK * average + NOISE_MARGIN * noises[line];
    return left <= allowed ? [{ line, source, transfer, left }] : [];
  }
  const matches: Match[] = lines.flatMap((_, l) => attempt(l, l));
  const loose = [...lines.keys()].filter((l) => !matches.some(({ line }) => line === l));
  // Components are often alike at the speakers, so one that is in its place is not looked for elsewhere.
  const others = view.side === "speakers" ? [...lines.keys()].filter((l) => !loose.includes(l)) : [];
  const free = new Set(loose);
  const lost = loose.filter((l) => {
    const nearest = (sources: number[]): Match | undefined =>
      sources.flatMap((source) => attempt(l, source)).sort((a, b) => a.left - b.left)[0];
    const found = nearest([...free]) ?? (silent[l] ? undefined : nearest(others));
    if (found) {
      matches.push(found);
      free.delete(found.source);
    }
    return !found;
  });
  return {
    matches,
    dead: lost.filter((l) => silent[l]),
    odd: lost.filter((l) => !silent[l]),
    faint: powers.map(isFaint),
  };
}

/** Closed rounds of lines that carry one another's signals, and those that are left over. */
function routingOf(side: Side, matches: Match[]): Difference[] {
  const moved = new Map(
    matches.filter(({ line, source }) => line !== source).map(({ line, source }) => [line, source]),
  );
  const found: Difference[] = [];
  for (const first of moved.keys()) {
    const channels = [first];
    for (let next = moved.get(first); next !== undefined && !channels.includes(next); next = moved.get(next))
      channels.push(next);
    if (moved.get(channels[channels.length - 1]) !== first) continue;
    found.push({ kind: "swapped", side, channels });
    channels.forEach((line) => moved.delete(line));
  }
  if (moved.size > 0)
    found.push({ kind: "misfed", side, channels: [...moved.keys()], sources: [...moved.values()] });
  return found;
}

/** The middle of the largest group of values that agree; of two as large, that of the earlier value. */
function consensus(values: number[], tolerance: number): number {
  const groups = values.map((value) => values.filter((other) => Math.abs(other - value) <= tolerance / 2));
  return median(groups.reduce((a, b) => (b.length > a.length ? b : a), []));
}

type Trimmed = Trim & { line: number; noise: number; isFiltered: boolean };

/** Against the strongest line whose response most others share. */
function trimsOf(view: View, heard: Required<Match>[]): Trimmed[] {
  const noiseOf = (line: number): number => view.noises[line] / view.powers[line];
  let trims: Trimmed[] = [];
  for (const pivot of heard.toSorted((a, b) => view.powers[b.line] - view.powers[a.line]).slice(0, 3)) {
    trims = heard.map(({ line, transfer }) => {
      const trim = trimOf(transfer, pivot.transfer, view.frequenciesHz);
      // Each point of a transfer is an average along its line.
      const noise = (noiseOf(line) + noiseOf(pivot.line)) / view.lines[line].length;
      const isFiltered = !(trim.misfit ** 2 <= FILTER_TOLERANCE ** 2 + 2 * NOISE_MARGIN * noise);
      return { ...trim, line, noise, isFiltered };
    });
    if (2 * trims.filter(({ isFiltered }) => isFiltered).length <= trims.length) break;
  }
  return trims;
}

function trimDifferences({ side, sampleRate, frequenciesHz }: View, trims: Trimmed[]): Difference[] {
  const plain = trims.filter(({ isFiltered }) => !isFiltered);
  function offsets(kind: "gain" | "delay", of: (trim: Trim) => number, tolerance: number, perNoise: number) {
    const values = plain.map(of);
    const usual = consensus(values, tolerance);
    const isOff = ({ noise }: Trimmed, k: number): boolean =>
      Math.abs(values[k] - usual) >
      Math.max(tolerance, 5 * perNoise * Math.sqrt(noise / frequenciesHz.length));
    const against = plain.filter((trim, k) => !isOff(trim, k)).map(({ line }) => line);
    return plain.flatMap((trim, k) =>
      isOff(trim, k) ? [{ kind, side, channels: [trim.line], against, by: values[k] - usual }] : [],
    );
  }
  const signs = plain.map(({ gain }) => Math.sign(gain));
  const sign = consensus(signs, 0);
  const samplesPerRadian = sampleRate / (2 * Math.PI * mean(frequenciesHz));
  const each = (kind: "inverted" | "filtered", some: Trimmed[]): Difference[] =>
    some.map(({ line }) => ({ kind, side, channels: [line] }));
  const inverted = plain.filter(({ gain }) => gain * sign < 0);
  const others = trims.filter(({ isFiltered }) => isFiltered);
  return [
    ...each("inverted", inverted),
    ...offsets("gain", ({ gain }) => toDb(Math.abs(gain)), GAIN_TOLERANCE_DB, 20 / Math.LN10),
    ...offsets("delay", (trim) => trim.delaySeconds * sampleRate, DELAY_TOLERANCE_SAMPLES, samplesPerRadian),
    ...each("filtered", others),
  ];
}

/** All that is wrong with whole lines. Nothing here depends on the layout, or on how the matrix was designed. */
export function accountFor(view: View, expected: Line[], tolerance = SHAPE_TOLERANCE): LineAccount {
  const { side, lines } = view;
  const { matches, dead, odd, faint } = matchLines(view, expected, tolerance);
  const heard = matches.filter((match): match is Required<Match> => !!match.transfer && !faint[match.line]);
  const corrected = [...lines];
  for (const { line, source, transfer } of heard) corrected[line] = filtered(expected[source], transfer);
  return {
    differences: [
      ...routingOf(side, matches),
      ...dead.map((line): Difference => ({ kind: "dead", side, channels: [line] })),
      ...trimDifferences(view, trimsOf(view, heard)),
    ],
    odd: odd.filter((line) => !faint[line]),
    corrected,
  };
}
