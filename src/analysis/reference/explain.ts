import { magnitudeAt } from "../../dsp/spectrum.js";
import { mean, sum } from "../../dsp/statistics.js";
import { toFiniteDb } from "../../dsp/units.js";
import type { Side } from "../decoder/diagnosis/search/fault.js";
import type { Difference } from "./difference.js";
import { type Line, type Transfer, transferOf } from "./line-fit.js";
import { accountFor, type View } from "./lines.js";
import type { Candidate } from "./misreadings.js";

export interface Explanation {
  differences: Difference[];
  cost: number;
}

/** The measurement both ways, and what any decoder would give in its place, by speakers. */
export interface Case {
  speakers: View;
  components: View;
  expectedOf(candidate: Candidate): Line[];
}

/** Explanations this close in cost fit equally, and the user is told of both. */
const TIE = 0.3;
/** Enough to know a line by while a fault on the other side is still in it. */
const ROUGH_TOLERANCE = 0.5;
const UNEVEN_DB = 1;
const COSTS: Record<Side, number> = { speakers: 1, components: 1.2 };
const ODD_COST = 1.5;

export const turned = <T>(lines: T[][]): T[][] => lines[0].map((_, k) => lines.map((line) => line[k]));

function costOf(difference: Difference): number {
  if (!("side" in difference)) return 1;
  const { kind, side, channels } = difference;
  if (kind === "unexplained") return COSTS[side] * ODD_COST * channels.length;
  return (
    COSTS[side] *
    (1 + Math.max(0, channels.length - 2) / 2 + (kind === "misfed" || kind === "filtered" ? 0.4 : 0))
  );
}

/** The filter that all paths share, from the channels that are not blamed while those are the most. */
export function sharedTransfer({ speakers }: Case, expected: Line[], differences: Difference[]): Transfer {
  function sound<T>(items: T[], side: Side): T[] {
    const blamed = differences.flatMap((found) =>
      "side" in found && found.side === side ? found.channels : [],
    );
    const rest = items.filter((_, k) => !blamed.includes(k));
    return 2 * rest.length >= items.length ? rest : items;
  }
  const paths = (lines: Line[]): Line =>
    sound(lines, "speakers").flatMap((line) => sound(line, "components"));
  return transferOf(paths(speakers.lines), paths(expected));
}

function unevenness(problem: Case, expected: Line[], differences: Difference[]): Difference[] {
  const shared = sharedTransfer(problem, expected, differences);
  const levelsDb = shared.re.map((_, i) => toFiniteDb(magnitudeAt(shared, i)));
  const middleDb = mean(levelsDb);
  const byDb = Math.max(...levelsDb.map((db) => Math.abs(db - middleDb)));
  const noiseDb = (20 / Math.LN10) * Math.sqrt(sum(problem.speakers.noises) / sum(problem.speakers.powers));
  return byDb > UNEVEN_DB + 2 * noiseDb ? [{ kind: "uneven", byDb }] : [];
}

/**
 * Accounts for whole lines on one side, then for what that leaves on the other. A rough first pass must
 * leave nothing unexplained in the end. Gives up beyond the cost `most`.
 */
function explanationOf(
  problem: Case,
  candidate: Candidate,
  first: Side,
  rough: boolean,
  most: number,
): Explanation[] {
  const expected = problem.expectedOf(candidate);
  const differences: Difference[] = [];
  const cost = (): number => candidate.cost + sum(differences.map(costOf));
  const second = first === "speakers" ? "components" : "speakers";
  let lines = first === "speakers" ? expected : turned(expected);
  for (const side of [first, second] as const) {
    const account = accountFor(problem[side], lines, rough && side === first ? ROUGH_TOLERANCE : undefined);
    const { odd } = account;
    differences.push(...account.differences);
    if (odd.length > 0) differences.push({ kind: "unexplained", side, channels: odd });
    const mostOdd = rough ? 0 : lines.length / (candidate.misreading ? 4 : 2);
    if (odd.length > mostOdd || cost() > most) return [];
    lines = turned(account.corrected);
  }
  if (
    differences.every(
      (found) => !("side" in found) || 2 * found.channels.length <= problem[found.side].lines.length,
    )
  )
    differences.push(...unevenness(problem, expected, differences));
  return [
    { differences: [...(candidate.misreading ? [candidate.misreading] : []), ...differences], cost: cost() },
  ];
}

/**
 * The simplest accounts of how the unit differs from one of `readings`, best first: one with no differences
 * if it matches, and none at all if most of it is another decoder.
 */
export function explain(problem: Case, readings: Candidate[], misreadings: () => Candidate[]): Explanation[] {
  let found: Explanation[] = [];
  function consider(candidate: Candidate, first: Side, rough = false): void {
    const least = found[0]?.cost ?? Infinity;
    if (least === 0 || candidate.cost > least + TIE) return;
    found = [...found, ...explanationOf(problem, candidate, first, rough, least + TIE)].sort(
      (a, b) => a.cost - b.cost,
    );
  }
  const sides = ["speakers", "components"] as const;
  for (const reading of readings) for (const side of sides) consider(reading, side);
  if (found[0]?.cost !== 0) {
    for (const candidate of misreadings()) consider(candidate, "speakers");
    // Faults on both sides hide each other from a close look.
    if (!found[0] || found[0].differences.some(({ kind }) => kind === "unexplained") || found[0].cost > 2.5)
      for (const side of sides) consider(readings[0], side, true);
  }
  return found.filter(({ cost }) => cost <= found[0].cost + TIE);
}
