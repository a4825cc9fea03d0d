import { UNCERTAINTY_DEG_PER_DB } from "../limits.js";
import { type Trace, pointsOf, differenceOf } from "../trace.js";
import { type Gap, widestOf } from "./rows.js";

/** The same path in every run; null where a run lacks it. */
export interface Overlay {
  channel: string;
  component?: string;
  frequenciesHz: number[];
  traces: (Trace | null)[];
}

const BAND = { lowHz: 20, highHz: 20_000 };
/** Noisier than this, a response has no phase to speak of. */
const MOST_PHASE_NOISE_DEG = 2 * UNCERTAINTY_DEG_PER_DB;

/** Where this run is most surely apart from the first, over some paths; null when they share none. */
export function widestGap(overlays: Overlay[], run: number, key: "magnitudeDb" | "phaseDeg"): Gap | null {
  const points = overlays.flatMap(({ component, frequenciesHz, traces: [first, ...others] }) => {
    const other = others[run - 1];
    if (!first || !other) return [];
    const { [key]: all } = pointsOf(frequenciesHz, differenceOf(first, other), BAND);
    return all
      .filter(({ uncertainty }) => key === "magnitudeDb" || uncertainty <= MOST_PHASE_NOISE_DEG)
      .map((point) => ({ ...point, frequencyHz: Math.round(point.frequencyHz), component }));
  });
  return widestOf(points);
}
