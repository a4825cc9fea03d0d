import { round } from "../../dsp/units.js";
import type { Estimate } from "../limits.js";
import { Z_95 } from "../uncertainty.js";
import type { ComparedFigure, Difference } from "./result.js";

export type Heading = Pick<ComparedFigure, "id" | "label" | "channel" | "unit" | "decimals">;

/** Of a figure of the whole run, or else of one channel. */
export const headingOf = (
  id: string,
  label: string,
  unit: string,
  decimals: number,
  channel: string | null = null,
): Heading => ({ id, label, channel, unit, decimals });

/** One run's figure, with half of its own 95 % interval where that is known. */
export interface RunFigure {
  value: number | null;
  uncertainty?: number | null;
}

/** A difference before it is judged. `tries` counts the points of which it is the most telling. */
export interface Gap extends Pick<Difference, "value" | "uncertainty" | "frequencyHz" | "component"> {
  tries?: number;
}

export interface Row extends Heading {
  values: (number | null)[];
  gaps: (Gap | null)[];
}

const finite = (value: number | null | undefined): number | null =>
  Number.isFinite(value) ? (value as number) : null;

/**
 * A null reading is a run that has no such channel. With `absenceCounts`, a null value in one run only
 * is a difference, and not merely a figure that could not be had.
 */
export function rowOf(heading: Heading, readings: (RunFigure | null)[], absenceCounts = false): Row {
  const [first, ...others] = readings;
  const gaps = others.map((other): Gap | null => {
    if (!first || !other) return null;
    const [from, to] = [finite(first.value), finite(other.value)];
    if (from === null || to === null)
      return absenceCounts && from !== to ? { value: null, uncertainty: null } : null;
    return {
      value: to - from,
      uncertainty: finite(Math.hypot(first.uncertainty ?? NaN, other.uncertainty ?? NaN)),
    };
  });
  return { ...heading, values: readings.map((reading) => finite(reading?.value)), gaps };
}

export const gapRowOf = (heading: Heading, gaps: (Gap | null)[]): Row => ({
  ...heading,
  values: [null, ...gaps.map(() => null)],
  gaps,
});

/**
 * Of many 95 % intervals, one in twenty misses, and two runs of one unit would never agree. This widens
 * them so that all hold at once (Bonferroni, with the Gaussian tail bound exp(-z²/2)).
 */
const wideningFor = (count: number): number => Math.sqrt(2 * Math.log(count / 0.05)) / Z_95;

/** Of many points, that at which two runs are most surely apart; null if there is none. */
export function widestOf(all: (Gap & Estimate)[], tries?: number): Gap | null {
  const gaps = all.filter(({ value, uncertainty }) => Number.isFinite(value + uncertainty));
  if (gaps.length === 0) return null;
  const widening = wideningFor((tries ??= gaps.length));
  const excess = ({ value, uncertainty }: Estimate): number => Math.abs(value) - widening * uncertainty;
  return { ...gaps.reduce((a, b) => (excess(b) > excess(a) ? b : a)), tries };
}

function judged(
  { tries = 1, value, uncertainty, ...where }: Gap,
  decimals: number,
  count: number,
): Difference {
  if (value === null) return { value, uncertainty: null, withinUncertainty: false };
  // Noiseless software differs in its last bits. What is too small to be read is no difference.
  const step = 10 ** -decimals / 2;
  const bound = uncertainty === null ? null : Math.max(step, uncertainty * wideningFor(count * tries));
  return {
    value: round(value, decimals + 2),
    uncertainty: bound === null ? null : round(bound, decimals + 2),
    withinUncertainty: bound === null ? Math.abs(value) < step || null : Math.abs(value) <= bound,
    ...where,
  };
}

/** Rows with nothing in them are dropped. */
export function judgeRows(rows: Row[]): ComparedFigure[] {
  const count = rows.flatMap(({ gaps }) => gaps).filter((gap) => gap?.uncertainty).length;
  return rows
    .filter(({ values, gaps }) => [...values, ...gaps].some((entry) => entry !== null))
    .map(({ values, gaps, ...heading }) => ({
      ...heading,
      values: values.map((value) => (value === null ? null : round(value, heading.decimals + 2))),
      differences: gaps.map((gap) => gap && judged(gap, heading.decimals, Math.max(1, count))),
    }));
}
