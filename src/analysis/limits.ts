import { toDb, toDegrees } from "../dsp/units.js";
import { Z_95 } from "./uncertainty.js";

/** A value, with half of its 95 % interval. */
export interface Estimate {
  value: number;
  uncertainty: number;
}

/** From the RMS size of a complex error to half of the 95 % interval of one of its parts. */
export const INTERVAL_PER_SIGMA = Z_95 / Math.SQRT2;

/** Noise moves the phase by as many radians as it moves the magnitude in nepers. */
export const UNCERTAINTY_DEG_PER_DB = toDegrees(1) / toDb(Math.E);

/** For independent errors. */
export const difference = (a: Estimate, b: Estimate): Estimate => ({
  value: a.value - b.value,
  uncertainty: Math.hypot(a.uncertainty, b.uncertainty),
});

export type CheckStatus = "pass" | "fail" | "inconclusive" | "skipped";

/** Whether a truth that lies between `low` and `high` is at most `limit`. What is not a number never passes. */
export const decide = (low: number, high: number, limit: number): CheckStatus =>
  low > limit ? "fail" : high <= limit ? "pass" : "inconclusive";

/** Of several checks together. */
export function worstStatus(checks: readonly { status: CheckStatus }[]): CheckStatus {
  const any = (status: CheckStatus): boolean => checks.some((check) => check.status === status);
  return any("fail") ? "fail" : any("inconclusive") ? "inconclusive" : "pass";
}
