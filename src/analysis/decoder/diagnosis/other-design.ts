import { rms } from "../../../dsp/statistics.js";
import { type Finding, remark } from "../../../findings.js";
import { describeRectangle, rectangleOf, stretchErrorDeg } from "../layout/room.js";
import type { LayoutEstimate } from "../layout/setting.js";
import { type Case, REFERENCE_HINT } from "./fault-findings.js";
import type { Fault } from "./search/fault.js";
import { DESIGN_MISFIT } from "./search/plausibility.js";
import type { Reference } from "./search/references.js";
import { wordingOf } from "./wording.js";

const FAMILIES: Record<Reference["kind"], string> = {
  exact: "the exact decoder for these speakers",
  sampling: "the sampling decoder, which aims a microphone at each speaker",
  "energy-preserving": "an energy-preserving design",
  allrad: "an AllRAD design",
};
export const NO_FAMILY =
  "The matrix is of no family that is known here: it may be optimised, or made for other positions.";
const MOST_CLAUSES = 4;

/** One remark on a decoder that is not the exact one: its family, and what cannot be told from a fault. */
export function otherDesignFinding(problem: Case, layout: LayoutEstimate, open: Fault[]): Finding {
  const { rig, displaced } = problem;
  const [{ trial }] = problem.explanations;
  const misfits = trial.fit.speakerMisfits.filter((_, s) => problem.evidence.liveSpeakers[s]);
  const family = FAMILIES[trial.reference.kind];
  const kind = trial.close
    ? `The matrix has the pattern of ${family}.`
    : rms(misfits) < DESIGN_MISFIT
      ? `The matrix resembles ${family}, but is not quite that: it may be optimised, or made for other positions.`
      : NO_FAMILY;

  const wordings = open.map((fault) => wordingOf(problem, fault));
  const clauses = wordings.slice(0, MOST_CLAUSES).map(({ found }) => found);
  const { aspectRatio, directionErrorDeg } = layout;
  const misset = displaced?.faults.some(
    (fault) => fault.kind === "stretched" && stretchErrorDeg(fault.ratio) > rig.criteria.directionDeg / 2,
  );
  const sentences = [
    kind,
    trial.reference.kind !== "exact" &&
      "Such designs give up some direction for even loudness, which is no fault.",
    misset &&
      aspectRatio !== null &&
      directionErrorDeg !== null &&
      `It would measure the same if instead a classic decoder were wrongly set for ${describeRectangle(rectangleOf(aspectRatio))}.`,
    clauses.length > 0 &&
      `The measurement cannot tell whether it is by design or a fault that ${clauses.join("; or that ")}.`,
    REFERENCE_HINT,
  ];
  const channels = [...new Set(wordings.flatMap((wording) => wording.channels))];
  return remark("other-design", channels, sentences.filter(Boolean).join(" "));
}
