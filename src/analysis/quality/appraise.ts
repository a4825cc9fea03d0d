import { type Grade, isClearLead, type Lead, LEAD_KEYS, leadOf, totalLead } from "../../ambisonics/grade.js";
import type { Finding } from "../../findings.js";
import type { DecoderRig } from "../../rig/rig.js";
import { adviceText, type Standing, standingText } from "./wording.js";

export interface Appraisal {
  /** `faulty` when an error is named; otherwise `poor` when it is far behind `best` in direction, rE or spread. */
  standing: Standing;
  summary: string;
  designBeatsUnit: boolean;
  /** By how much, where it does. */
  advice: string | null;
}

/** Plain AllRAD and in-phase decoders stay within these of our design. */
const FAR_BEHIND: Lead = { directionDeg: 8, rE: 0.15, spreadDb: 4 };
/** Noise of this RMS against the gains takes about 0.002 off rE. */
const MOST_NOISE = 0.05;
/** As much as the gains of an uncalibrated interface, within 1 dB on each side, may add. */
const INTERFACE_ERROR = { directionDeg: 4, spreadDb: 2 };

/** `noise` is the RMS error of the unit's gains, against their size. */
export function appraise(
  unit: Grade,
  best: Grade,
  { rig, findings, noise }: { rig: DecoderRig; findings: Finding[]; noise: number },
): Appraisal {
  const calibrated = findings.every(({ code }) => code !== "uncalibrated");
  const sure = (lead: number, doubt: number): number =>
    calibrated || lead < 0 ? lead : Math.max(0, lead - doubt);
  const { directionDeg, rE, spreadDb } = leadOf(best, unit);
  const lead = {
    directionDeg: sure(directionDeg, INTERFACE_ERROR.directionDeg),
    rE,
    spreadDb: sure(spreadDb, INTERFACE_ERROR.spreadDb),
  };
  const behind = LEAD_KEYS.filter((key) => lead[key] > FAR_BEHIND[key]);
  const noisy = !(noise <= MOST_NOISE);
  const errors = findings.filter(({ severity }) => severity === "error");
  const standing = errors.length > 0 ? "faulty" : noisy ? "unknown" : behind.length > 0 ? "poor" : "good";

  const limitDeg = rig.criteria.directionDeg;
  const mendsDirection =
    lead.directionDeg > 0 &&
    best.worstDirectionErrorDeg <= limitDeg / 2 &&
    unit.worstDirectionErrorDeg > limitDeg;
  const isBetter = isClearLead(lead) || mendsDirection || (behind.length > 0 && totalLead(lead) > 1);
  // No new matrix mends a cable.
  const designBeatsUnit = isBetter && !noisy && errors.every(({ code }) => code === "wrong-matrix");
  return {
    standing,
    summary: standingText(standing, behind, unit, best, limitDeg),
    designBeatsUnit,
    advice: designBeatsUnit ? adviceText(unit, best, rig) : null,
  };
}
