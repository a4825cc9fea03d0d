import { type Grade, type Lead, LEAD_KEYS, leadOf, MEASURABLE } from "../../ambisonics/grade.js";
import type { DecoderRig } from "../../rig/rig.js";
import { listOf } from "../../text/lists.js";
import { fixed } from "../../text/plain.js";

export type Standing = "good" | "poor" | "faulty" | "unknown";

const FIGURES: Record<keyof Lead, { name: string; of(grade: Grade): string }> = {
  directionDeg: { name: "mean direction error", of: (grade) => fixed(grade.meanDirectionErrorDeg, 1, "°") },
  rE: { name: "mean rE", of: (grade) => fixed(grade.meanRE, 3) },
  spreadDb: { name: "loudness spread", of: (grade) => fixed(grade.energySpreadDb, 1, "dB") },
};

export function standingText(
  standing: Standing,
  behind: (keyof Lead)[],
  unit: Grade,
  best: Grade,
  limitDeg: number,
): string {
  if (standing === "faulty") return "This decoder has faults: mend them, then grade it again.";
  if (standing === "unknown") return "The measurement is too noisy to grade this decoder.";
  const excuse =
    best.worstDirectionErrorDeg > limitDeg
      ? " On these speakers, even that fails the direction criterion."
      : "";
  if (standing === "good") return `In the treble it is comparable to our best design.${excuse}`;
  const gaps = behind.map(
    (key) =>
      `its ${FIGURES[key].name} is ${FIGURES[key].of(unit)} where ${FIGURES[key].of(best)} is possible`,
  );
  return `In the treble, this is a poor decoder for these speakers: ${listOf(gaps)}.`;
}

/** What our design would gain, and what it would cost. */
export function adviceText(unit: Grade, best: Grade, { design }: DecoderRig): string {
  const lead = leadOf(best, unit);
  const changes = (sign: number): string[] =>
    LEAD_KEYS.filter((key) => sign * lead[key] >= MEASURABLE[key]).map(
      (key) => `the ${FIGURES[key].name} from ${FIGURES[key].of(unit)} to ${FIGURES[key].of(best)}`,
    );
  const worst = [unit, best].map(({ worstDirectionErrorDeg }) => fixed(worstDirectionErrorDeg, 1, "°"));
  const gains =
    changes(1).length > 0 ? listOf(changes(1)) : `the worst direction error from ${worst.join(" to ")}`;
  const losses = changes(-1).length > 0 ? `, but ${listOf(changes(-1))}` : "";
  const isDefault = (design.method ?? "auto") === "auto" && design.hfWeights === "max-re";
  const settings = isDefault ? "" : ", with its default method and weights,";
  return `If the decoder can load a matrix, that of \`ambirig design\`${settings} would take ${gains}${losses}.`;
}
