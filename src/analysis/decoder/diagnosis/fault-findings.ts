import { allAlike } from "../../../ambisonics/likeness.js";
import { rms } from "../../../dsp/statistics.js";
import type { Finding, Severity } from "../../../findings.js";
import type { DecoderMeasurement } from "../../../measure/model/measurement.js";
import { listOf } from "../../../text/lists.js";
import type { MeasuredRig } from "../scene/subset.js";
import type { Evidence } from "./evidence/evidence.js";
import { type Fault, isDoubted, isMatrixFault, mayBeDesign } from "./search/fault.js";
import { type Stories, isOtherDesign } from "./search/likeliest.js";
import type { Explanation } from "./search/score.js";
import { messageFor, wordingOf } from "./wording.js";

export interface Case extends MeasuredRig, Stories {
  evidence: Evidence;
}

/** As far apart as two channels of an uncalibrated interface may be. */
const INTERFACE_GAIN_DB = 2;
const INTERFACE_SKEW_SAMPLES = 3;
/** The most that 1 % parts leave of a fit. */
const PARTS_MISFIT = 0.012;
/** A swap costs 1; on a design that is not known, it must repay that well. */
const CLEAR_LEAD = 2.5;
const MOST_ALTERNATIVES = 3;

export const isUncalibrated = ({ findings }: DecoderMeasurement): boolean =>
  findings.some(({ code }) => code === "uncalibrated");

export const CALIBRATE_HINT =
  "The interface is not calibrated, so this may be its own error: run `ambirig calibrate`.";

export const REFERENCE_HINT =
  "To check the decoder against its own file, name that as `reference` in the rig file.";

export function mayBeInterface({ measurement }: Pick<Case, "measurement">, fault: Fault): boolean {
  if (!isUncalibrated(measurement)) return false;
  if (fault.kind === "gain") return Math.abs(fault.by) <= INTERFACE_GAIN_DB;
  if (fault.kind === "delay") return Math.abs(fault.by) <= INTERFACE_SKEW_SAMPLES;
  return fault.kind === "convention" && !fault.reordered && Math.abs(fault.levelDb) <= INTERFACE_GAIN_DB;
}

const namedIn = ({ faults }: Explanation): Fault[] =>
  faults.filter((fault) => !isMatrixFault(fault) && !isDoubted(fault));

/** A design that is not known can pass for a known one with a few swaps, or roughly with other levels. */
function isGuess({ rig, explanations: [best] }: Case, fault: Fault): boolean {
  const named = best ? namedIn(best) : [];
  if (!named.includes(fault)) return false;
  const { close, fit } = best.trial;
  if (!close)
    return (named.length > 1 || best.lead < CLEAR_LEAD) && named.some(({ kind }) => kind === "swapped");
  const level = fault.kind === "gain" || (fault.kind === "convention" && !fault.reordered);
  const rough = rms(fit.speakerMisfits) > Math.hypot(PARTS_MISFIT, 2 * rms(fit.speakerNoise));
  return level && rough && !allAlike(rig.speakers);
}

/** A level that a design could have as well as a fault. No design swaps or inverts, so those stay warnings. */
export function isOpen(problem: Case, fault: Fault): boolean {
  const best = problem.explanations.at(0);
  if (!best || mayBeDesign(fault)) return mayBeDesign(fault);
  if (fault.kind === "gain" && fault.side === "components" && isOtherDesign(best)) return true;
  return best.trial.close && isGuess(problem, fault);
}

function severityOf(problem: Case, fault: Fault): Severity {
  if (isOpen(problem, fault)) return "info";
  const slight = fault.kind === "rotated" && Math.abs(fault.degrees) < problem.rig.criteria.directionDeg;
  return slight || isDoubted(fault) || mayBeInterface(problem, fault) || isGuess(problem, fault)
    ? "warning"
    : "error";
}

/** Sizes are left out: two explanations measure the same fault a little differently. */
const identityOf = (fault: Fault): string => JSON.stringify({ ...fault, by: 0, against: 0, degrees: 0 });

const names = (explanation: Explanation, fault: Fault): boolean =>
  namedIn(explanation).some((other) => identityOf(other) === identityOf(fault));

/** What the rival explanations have in place of this fault. */
function alternativesTo(problem: Case, fault: Fault): string[] {
  const [best, ...rivals] = problem.explanations;
  if (!best || !names(best, fault)) return [];
  return rivals
    .filter((rival) => !names(rival, fault))
    .map((rival) => namedIn(rival).filter((other) => !names(best, other)))
    .map((faults) => listOf(faults.map((other) => wordingOf(problem, other).found)));
}

export function findingOf(problem: Case, fault: Fault): Finding {
  const wording = wordingOf(problem, fault);
  const message = messageFor(wording, alternativesTo(problem, fault), MOST_ALTERNATIVES, [
    mayBeInterface(problem, fault) && CALIBRATE_HINT,
    isGuess(problem, fault) && "The decoder is of no known design, so this is the likeliest reading only.",
    isOpen(problem, fault) && REFERENCE_HINT,
  ]);
  return { code: wording.code, severity: severityOf(problem, fault), channels: wording.channels, message };
}
