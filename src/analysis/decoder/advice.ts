import type { Finding, Severity } from "../../findings.js";
import { rulesFor } from "./criteria/criteria.js";
import type { CriterionId } from "./criteria/criterion.js";
import type { AnalysedDecoder } from "./result.js";

const findingsOf = ({ result }: AnalysedDecoder, wanted: Severity): Finding[] =>
  result.findings.filter(({ severity }) => severity === wanted);

/** Feeds that the rig should give a role. Until it does, they count in the vectors and spoil every criterion. */
const ROLE_CODES = ["band-limited", "silent-speaker"];

/** The findings below a warning that say why a criterion failed. */
function causes(run: AnalysedDecoder): Finding[] {
  const failed = run.result.criteria.filter(({ status }) => status === "fail");
  const codes = [...ROLE_CODES, ...failed.flatMap(({ id }) => rulesFor(run.rig)[id].explainedBy)];
  // NFC for another distance is a mere remark only when it fails nothing.
  return findingsOf(run, "info").filter(({ code }) => codes.includes(code) && code !== "nfc-distance");
}

/** What the criteria call for that no finding says already. */
export function criteriaAdvice(run: AnalysedDecoder): { fixes: string[]; doubts: string[] } {
  const { criteria, quality } = run.result;
  const redesign = quality?.advice ? [quality.advice] : [];
  // A fault fails criteria by itself, and advice on the decoder's settings would then mislead.
  if (findingsOf(run, "error").length > 0) return { fixes: redesign, doubts: [] };
  const warned = [...findingsOf(run, "warning"), ...causes(run)].map(({ code }) => code);
  if (warned.some((code) => ROLE_CODES.includes(code))) return { fixes: [], doubts: [] };
  const isLayoutsLimit =
    quality?.standing === "good" &&
    quality.best.covered.worstDirectionErrorDeg > run.rig.criteria.directionDeg;
  const explained = (id: CriterionId): boolean =>
    (id === "direction" && isLayoutsLimit) ||
    warned.some((code) => rulesFor(run.rig)[id].explainedBy.includes(code));
  const failed = criteria.filter(({ id, status }) => status === "fail" && !explained(id));
  const undecided = criteria.find(({ status }) => status === "inconclusive");
  return {
    fixes: [
      ...failed.map((criterion) => rulesFor(run.rig)[criterion.id].advice(run.result, criterion, run.rig)),
      ...redesign,
    ],
    doubts: undecided && !warned.includes("low-snr") ? [undecided.message] : [],
  };
}

/** What to do next, most urgent first. */
export function nextSteps(run: AnalysedDecoder): string[] {
  const { fixes, doubts } = criteriaAdvice(run);
  // A take that was played again leaves nothing to do, and the first screen mentions it anyway.
  const warnings = findingsOf(run, "warning").filter(({ code }) => code !== "dropout");
  // The unit's own file says whether it should have two bands and NFC, and the comparison names what is missing.
  const settled = (run.result.reference?.matches ?? null) === null ? [] : ["single-band", "nfc-missing"];
  return [
    ...findingsOf(run, "error").map(({ message }) => message),
    ...fixes,
    ...[...warnings, ...causes(run)]
      .filter(({ code }) => !settled.includes(code))
      .map(({ message }) => message),
    ...doubts,
  ];
}
