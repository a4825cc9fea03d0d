import { wrapDegrees } from "../dsp/units.js";
import { type Estimate, UNCERTAINTY_DEG_PER_DB } from "./limits.js";

/** One response without its delay. NaN marks frequencies that were not measured. */
export interface Trace {
  magnitudeDb: number[];
  phaseDeg: number[];
  /** Half of the 95 % interval. */
  uncertaintyDb: number[];
}

export type TracePoint = Estimate & { frequencyHz: number };

/** `other` less `first`. */
export function differenceOf(first: Trace, other: Trace): Trace {
  return {
    magnitudeDb: other.magnitudeDb.map((db, i) => db - first.magnitudeDb[i]),
    phaseDeg: other.phaseDeg.map((degrees, i) => wrapDegrees(degrees - first.phaseDeg[i])),
    uncertaintyDb: other.uncertaintyDb.map((db, i) => Math.hypot(db, first.uncertaintyDb[i])),
  };
}

/** The measured points of a trace within a band. */
export function pointsOf(
  frequenciesHz: number[],
  trace: Trace,
  { lowHz, highHz } = { lowHz: 0, highHz: Infinity },
): Record<"magnitudeDb" | "phaseDeg", TracePoint[]> {
  const points = (values: number[], perDb: number): TracePoint[] =>
    frequenciesHz.flatMap((frequencyHz, i) => {
      const [value, uncertainty] = [values[i], perDb * trace.uncertaintyDb[i]];
      const usable = frequencyHz >= lowHz && frequencyHz <= highHz && Number.isFinite(value + uncertainty);
      return usable ? { value, uncertainty, frequencyHz } : [];
    });
  return {
    magnitudeDb: points(trace.magnitudeDb, 1),
    phaseDeg: points(trace.phaseDeg, UNCERTAINTY_DEG_PER_DB),
  };
}
