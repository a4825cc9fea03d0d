import { toDegrees, wrapDegrees } from "../../dsp/units.js";
import { type Gap, wideningFor } from "./rows.js";

/** One response without its delay. NaN marks frequencies that the run did not measure. */
export interface Trace {
  magnitudeDb: number[];
  phaseDeg: number[];
  /** Half of the 95 % interval. */
  uncertaintyDb: number[];
}

/** The same path in every run; null where a run lacks it. */
export interface Overlay {
  channel: string;
  component?: string;
  frequenciesHz: number[];
  traces: (Trace | null)[];
}

const BAND_HZ = [20, 20_000];
/** An error of 1 dB, turned by a right angle. */
const DEGREES_PER_DB = toDegrees(Math.LN10 / 20);
/** Noisier than this, a response has no phase to speak of. */
const MOST_PHASE_NOISE_DB = 2;

export function differenceOf(first: Trace, other: Trace): Trace {
  return {
    magnitudeDb: other.magnitudeDb.map((db, i) => db - first.magnitudeDb[i]),
    phaseDeg: other.phaseDeg.map((degrees, i) => wrapDegrees(degrees - first.phaseDeg[i])),
    uncertaintyDb: other.uncertaintyDb.map((db, i) => Math.hypot(db, first.uncertaintyDb[i])),
  };
}

/** Where this run is most surely apart from the first, over some paths; null when they share none. */
export function widestGap(overlays: Overlay[], run: number, key: "magnitudeDb" | "phaseDeg"): Gap | null {
  const points = overlays.flatMap(({ component, frequenciesHz, traces: [first, ...others] }) => {
    const other = others[run - 1];
    if (!first || !other) return [];
    const { [key]: values, uncertaintyDb } = differenceOf(first, other);
    return frequenciesHz.flatMap((hz, i) => {
      const usable = hz >= BAND_HZ[0] && hz <= BAND_HZ[1] && Number.isFinite(values[i] + uncertaintyDb[i]);
      if (!usable || (key === "phaseDeg" && uncertaintyDb[i] > MOST_PHASE_NOISE_DB)) return [];
      const uncertainty = uncertaintyDb[i] * (key === "phaseDeg" ? DEGREES_PER_DB : 1);
      return { value: values[i], uncertainty, frequencyHz: Math.round(hz), component };
    });
  });
  if (points.length === 0) return null;
  const widening = wideningFor(points.length);
  const excess = ({ value, uncertainty }: (typeof points)[number]): number =>
    Math.abs(value) - widening * uncertainty;
  return { ...points.reduce((a, b) => (excess(b) > excess(a) ? b : a)), tries: points.length };
}
