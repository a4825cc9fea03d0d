import { toDegrees, wrapDegrees } from "../../dsp/units.js";
import { caution } from "../../findings.js";
import type { Labelled } from "../compare/caveats.js";
import type { Differences } from "../compare/compare.js";
import { type Gap, gapRowOf, type Row, rowOf } from "../compare/rows.js";
import type { SeatPoint, SeatPolar, SeatResult } from "./result.js";

/** Of the source at which two polars are most surely apart. */
function gapOf(first: SeatPolar, other: SeatPolar | undefined, key: "rV" | "rVAzimuthDeg"): Gap | null {
  if (other?.withReflections !== first.withReflections) return null;
  const doubtOf = ({ rVUncertainty, rV }: SeatPoint): number =>
    key === "rV" ? (rVUncertainty ?? NaN) : toDegrees((rVUncertainty ?? NaN) / (rV ?? NaN));
  const gaps = first.points.flatMap((from) => {
    const to = other.points.find(({ azimuthDeg }) => azimuthDeg === from.azimuthDeg);
    const change = (to?.[key] ?? NaN) - (from[key] ?? NaN);
    const [value, uncertainty] = [
      key === "rV" ? change : wrapDegrees(change),
      to ? Math.hypot(doubtOf(from), doubtOf(to)) : NaN,
    ];
    return Number.isFinite(value + uncertainty) ? { value, uncertainty, tries: first.points.length } : [];
  });
  return (
    gaps.sort((a, b) => Math.abs(b.value) / b.uncertainty - Math.abs(a.value) / a.uncertainty).at(0) ?? null
  );
}

export function compareSeats(runs: Labelled<SeatResult>[]): Differences {
  const [first, ...others] = runs.map(({ result }) => result);
  const rows = first.polars.flatMap((polar) => {
    const { frequencyHz } = polar;
    const alike = others.map(({ polars }) => polars.find((other) => other.frequencyHz === frequencyHz));
    const row = (key: "rV" | "rVAzimuthDeg", label: string, unit: string, decimals: number): Row =>
      gapRowOf(
        {
          id: `${key}-${frequencyHz}`,
          label: `${label} at ${frequencyHz} Hz`,
          channel: null,
          unit,
          decimals,
        },
        alike.map((other) => gapOf(polar, other, key)),
      );
    return [row("rVAzimuthDeg", "Direction", "°", 1), row("rV", "rV", "", 2)];
  });
  const limit = rowOf(
    { id: "first-reflection", label: "First reflection", channel: null, unit: "ms", decimals: 0 },
    runs.map(({ result }) => ({ value: result.reflections.firstMs })),
  );
  const message =
    "Some frequencies are not compared: a run has no figures there, or only one has the room's reflections in them.";
  const partial = rows.length === 0 || rows.some(({ gaps }) => gaps.includes(null));
  return { runs, rows: [limit, ...rows], findings: partial ? [caution("not-compared", [], message)] : [] };
}
