import type { Figure } from "../../rounding.js";
import type { CheckStatus } from "../../limits.js";

export type Verdict = "ambisonic" | "not-ambisonic" | "inconclusive";

export type CriterionId = "direction" | "lf-velocity" | "hf-energy" | "phase-match" | "nfc";
export type CriterionStatus = CheckStatus;

export interface Criterion {
  id: CriterionId;
  status: CriterionStatus;
  /** The worst case; for `hf-energy`, the mean. */
  value: Figure;
  /** For `lf-velocity`, the end of its range that the worst case is held against. */
  limit: number;
  comparison: "at-most" | "at-least";
  unit: "deg" | "percent" | "ratio";
  limitSource: "default" | "rig";
  /** The status comes from this interval. An end is null when the noise leaves it open. */
  interval: [low: Figure, high: Figure];
  /** The larger distance from `value` to an end of `interval`. */
  uncertainty: Figure;
  /** For `hf-energy`, where rE is lowest. */
  worst: { frequencyHz: number; azimuthDeg: number; elevationDeg: number; vector: "rV" | "rE" } | null;
  message: string;
}
