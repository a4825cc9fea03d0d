import { reproducibleAcns } from "../../../ambisonics/decoder.js";
import { rms } from "../../../dsp/statistics.js";
import type { Finding } from "../../../findings.js";
import type { DecoderMeasurement } from "../../../measure/model/measurement.js";
import type { DecoderRig } from "../../../rig/rig.js";
import { estimateLayout } from "../layout/estimate.js";
import type { LayoutEstimate } from "../layout/setting.js";
import { type MeasuredRig, withSpeakers } from "../scene/subset.js";
import { absenceFaults, absenceRemark, absencesIn, isMeant } from "./absent.js";
import { type Evidence, gatherEvidence } from "./evidence/evidence.js";
import { type Case, findingOf, isOpen } from "./fault-findings.js";
import { matrixFindings } from "./matrix-findings.js";
import { otherDesignFinding } from "./other-design.js";
import { isMatrixFault } from "./search/fault.js";
import { isOtherDesign, likeliestStories } from "./search/likeliest.js";
import { allowingForUnknownDistances, delayFaults } from "./search/trims.js";

/** With more noise than this on the gains, one matrix looks like another. */
const MOST_NOISE = 0.1;

function isTooNoisy({ low, liveComponents }: Evidence): boolean {
  const live = low.filter((_, c) => liveComponents[c]);
  return live.every(({ gains, sigmas }) => Math.min(...sigmas) > MOST_NOISE * rms(gains));
}

function caseOf({ measurement, rig }: MeasuredRig): Case | null {
  const evidence = gatherEvidence(measurement, rig);
  return isTooNoisy(evidence) ? null : { measurement, rig, evidence, ...likeliestStories(rig, evidence) };
}

function findingsOf(problem: Case, layout: LayoutEstimate, directionFailed: boolean): Finding[] {
  for (const absence of absencesIn(problem)) {
    const rest = caseOf(withSpeakers(problem, (s) => !absence.speakers.includes(s)));
    if (!rest || !isMeant(absence, problem, rest)) continue;
    const others = findingsOf(rest, estimateLayout(rest.measurement, rest.rig), directionFailed);
    return [absenceRemark(problem, absence), ...others];
  }

  const { measurement, rig, evidence } = problem;
  const best = problem.explanations.at(0);
  const feeds = best?.trial.wiring.feeds ?? [...rig.speakers.keys()];
  const faults = allowingForUnknownDistances(rig, [
    ...(best?.faults.filter((fault) => !isMatrixFault(fault)) ?? []),
    ...delayFaults(rig, evidence, feeds, measurement.sampleRate),
  ]);
  const open = faults.filter((fault) => isOpen(problem, fault));
  const asDesign = best !== undefined && (isOtherDesign(best) || open.length > 1);
  const findings = [
    ...absenceFaults(problem),
    ...faults.filter((fault) => !asDesign || !open.includes(fault)).map((fault) => findingOf(problem, fault)),
  ];
  // Without both horizontal axes, as in stereo, no matrix could meet the criterion.
  const reproducible = reproducibleAcns(
    rig.speakers,
    rig.components.map(({ acn }) => acn),
  );
  if (![1, 3].every((acn) => reproducible.includes(acn))) return findings;
  const alone = findings.every(({ severity }) => severity !== "error");
  const matrix = directionFailed ? matrixFindings(problem, layout, alone) : [];
  const explained = matrix.some(({ code }) => code === "wrong-matrix") && open.length === 0;
  return [
    ...findings,
    ...matrix,
    ...(asDesign && !explained ? [otherDesignFinding(problem, layout, open)] : []),
  ];
}

/**
 * Fits the measured matrix against those that the layout might have, and names the simplest faults that
 * explain the difference. Per-order weights, shelves and NFC are the decoder's own affair.
 */
export function diagnose(
  measurement: DecoderMeasurement,
  rig: DecoderRig,
  layout: LayoutEstimate,
  directionFailed: boolean,
): Finding[] {
  const problem = measurement.linearity.linear ? caseOf({ measurement, rig }) : null;
  return problem ? findingsOf(problem, layout, directionFailed) : [];
}
