import { rms } from "../../../dsp/statistics.js";
import type { Finding } from "../../../findings.js";
import type { DecoderMeasurement } from "../../../measure/model/measurement.js";
import type { DecoderRig } from "../../../rig/rig.js";
import type { LayoutEstimate } from "../layout/setting.js";
import type { Band } from "./evidence/bands.js";
import { type Evidence, gatherEvidence } from "./evidence/evidence.js";
import { type Fault, isMatrixFault, isRewiring } from "./search/fault.js";
import { findingOf } from "./fault-findings.js";
import { matrixFindings } from "./matrix-findings.js";
import { referencesFor } from "./search/references.js";
import type { Explanation } from "./search/score.js";
import { explain } from "./search/search.js";
import { allowingForUnknownDistances, delayFaults } from "./search/trims.js";

/** With more noise than this on the gains, one matrix looks like another. */
const MOST_NOISE = 0.1;
const FEW_SPEAKERS = 6;
const FAR_FETCHED_COST = 3;

function isTooNoisy({ low, liveComponents }: Evidence): boolean {
  const live = low.filter((_, c) => liveComponents[c]);
  return live.every(({ gains, sigmas }) => Math.min(...sigmas) > MOST_NOISE * rms(gains));
}

function deadFaults(rig: DecoderRig, evidence: Evidence, best: Explanation | undefined): Fault[] {
  const otherDesign = best?.trial.close === false && rig.speakers.length > 4;
  return rig.speakers.flatMap(({ azimuthDeg, elevationDeg }, s): Fault[] => {
    const doubt = otherDesign && azimuthDeg === 0 && elevationDeg === 0 ? "design" : undefined;
    return evidence.liveSpeakers[s] ? [] : [{ kind: "dead", side: "speakers", channels: [s], doubt }];
  });
}

const blamesWiring = ({ faults }: Explanation): boolean =>
  faults.some((fault) => isRewiring(fault) || fault.kind === "inverted" || fault.kind === "reflected");

/** A known design, in either band, says more than a resemblance does, unless it takes a far-fetched story. */
function likeliestOf(
  evidence: Evidence,
  explainBand: (band: Band, close: boolean) => Explanation[],
): Explanation[] {
  const low = explainBand(evidence.low, true);
  const known = low.length > 0 ? low : explainBand(evidence.high, true);
  if (known.length === 0) return explainBand(evidence.low, false);
  // A few speakers give so few numbers that some such story fits almost any design.
  const farFetched =
    low.length === 0 || (evidence.liveSpeakers.length <= FEW_SPEAKERS && known[0].cost > FAR_FETCHED_COST);
  if (!farFetched || !blamesWiring(known[0])) return known;
  const other = explainBand(evidence.low, false);
  return other.length > 0 && !blamesWiring(other[0]) ? other : known;
}

/**
 * Fits the measured matrix against the one that the layout should have, and names the simplest faults
 * that explain the difference. Per-order weights, shelves and NFC are the decoder's own affair.
 */
export function diagnose(
  measurement: DecoderMeasurement,
  rig: DecoderRig,
  layout: LayoutEstimate,
  directionFailed: boolean,
): Finding[] {
  if (!measurement.linearity.linear) return [];
  const evidence = gatherEvidence(measurement);
  if (isTooNoisy(evidence)) return [];

  const acns = rig.components.map(({ acn }) => acn);
  const references = referencesFor(
    rig.speakers,
    acns,
    acns.filter((_, c) => evidence.liveComponents[c]),
  );
  const explainBand = (band: Band, close: boolean): Explanation[] =>
    explain({ rig, evidence, band, references, close });
  const explanations = likeliestOf(evidence, explainBand);
  const best = explanations.at(0);
  const feeds = best?.trial.wiring.feeds ?? [...rig.speakers.keys()];
  const problem = { measurement, rig, explanations };
  const findings = allowingForUnknownDistances(rig, [
    ...deadFaults(rig, evidence, best),
    ...(best?.faults.filter((fault) => !isMatrixFault(fault)) ?? []),
    ...delayFaults(rig, evidence, feeds, measurement.sampleRate),
  ]).map((fault) => findingOf(problem, fault));
  // Without both horizontal axes, as in stereo, no matrix could meet the criterion.
  const surrounds = [1, 3].every((acn) => acns.includes(acn) && references[0].column(acn));
  if (!directionFailed || !surrounds) return findings;
  const alone = findings.every(({ severity }) => severity !== "error");
  return [...findings, ...matrixFindings(problem, layout, alone, () => explainBand(evidence.high, true))];
}
