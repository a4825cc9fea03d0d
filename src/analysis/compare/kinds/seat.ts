import { toDegrees, wrapDegrees } from "../../../dsp/units.js";
import { caution } from "../../../findings.js";
import type { Labelled } from "../caveats.js";
import type { Differences } from "../compare.js";
import { type Gap, gapRowOf, headingOf, type Row, rowOf, widestOf } from "../rows.js";
import type { SeatPoint, SeatPolar, SeatResult } from "../../seat/result.js";

/** Of the source at which two polars are most surely apart. */
function gapOf(first: SeatPolar, other: SeatPolar | undefined, key: "rV" | "rVAzimuthDeg"): Gap | null {
  if (other?.withReflections !== first.withReflections) return null;
  const doubtOf = ({ rVUncertainty, rV }: SeatPoint): number =>
    key === "rV" ? (rVUncertainty ?? NaN) : toDegrees((rVUncertainty ?? NaN) / (rV ?? NaN));
  const gaps = first.points.map((from) => {
    const to = other.points.find(({ azimuthDeg }) => azimuthDeg === from.azimuthDeg);
    const change = (to?.[key] ?? NaN) - (from[key] ?? NaN);
    const uncertainty = to ? Math.hypot(doubtOf(from), doubtOf(to)) : NaN;
    return { value: key === "rV" ? change : wrapDegrees(change), uncertainty };
  });
  return widestOf(gaps, gaps.length);
}

export function compareSeats(runs: Labelled<SeatResult>[]): Differences {
  const [first, ...others] = runs.map(({ result }) => result);
  const rows = first.polars.flatMap((polar) => {
    const { frequencyHz } = polar;
    const alike = others.map(({ polars }) => polars.find((other) => other.frequencyHz === frequencyHz));
    const row = (key: "rV" | "rVAzimuthDeg", label: string, unit: string, decimals: number): Row =>
      gapRowOf(
        headingOf(`${key}-${frequencyHz}`, `${label} at ${frequencyHz} Hz`, unit, decimals),
        alike.map((other) => gapOf(polar, other, key)),
      );
    return [row("rVAzimuthDeg", "Direction", "°", 1), row("rV", "rV", "", 2)];
  });
  const limit = rowOf(
    headingOf("first-reflection", "First reflection", "ms", 0),
    runs.map(({ result }) => ({ value: result.reflections.firstMs })),
  );
  const message =
    "Some frequencies are not compared: a run has no figures there, or only one has the room's reflections in them.";
  const partial = rows.length === 0 || rows.some(({ gaps }) => gaps.includes(null));
  return { runs, rows: [limit, ...rows], findings: partial ? [caution("not-compared", [], message)] : [] };
}
