import type { CriterionId } from "../../../analysis/decoder/criteria/criterion.js";
import type { Finding, Severity } from "../../../findings.js";
import { fixed } from "../../../text/typeset.js";
import type { DecoderRun } from "./run.js";

const DESIGN = "`ambirig design` gives the decoder that this layout should have.";

/** Within this matching error, the decoder is the exact one but for its weights. */
const EXACT_PERCENT = 2;

function directionFix({ result: { layout, identity, criteria }, rig }: DecoderRun): string {
  const exact = identity.bands.every(
    (band) => (band.weightedMatchingErrorPercent ?? Infinity) < EXACT_PERCENT,
  );
  const strayed = criteria.find(({ id }) => id === "direction")?.worst?.vector;
  if (identity.bands.length > 0 && exact && strayed === "rE") {
    const lower = identity.bands.some(({ order }) => order > 1) ? " lower the order," : "";
    return (
      "The matrix is the exact one for these speakers, but they are spaced too unevenly for rE to follow rV. " +
      `Space them more evenly,${lower} or use a decoder that is optimised for irregular layouts.`
    );
  }
  return (layout.directionErrorDeg ?? 0) > rig.criteria.directionDeg / 2
    ? `${layout.summary} \`ambirig knob\` shows the setting while you change it.`
    : `Sources are heard from the wrong direction. Check the speaker angles in the decoder and in the rig file. ${DESIGN}`;
}

function velocityFix({ result: { shelf } }: DecoderRun): string {
  return shelf.kLow !== null && Math.abs(shelf.kLow - 1) > 0.05
    ? `In the bass k is ${fixed(shelf.kLow, 2)}, not 1. Choose basic (velocity) decoding below the crossover.`
    : "Between 50 and 100 Hz rV strays from 1. Check the decoder's layout, crossover and distance settings.";
}

/** The advice for a failed criterion, and the codes of findings that already give its cause and fix. */
const FIXES: Record<CriterionId, { unless: string[]; advice(run: DecoderRun): string }> = {
  direction: { unless: ["wrong-matrix", "not-surround"], advice: directionFix },
  "lf-velocity": { unless: ["wrong-matrix", "not-surround", "single-band"], advice: velocityFix },
  "hf-energy": {
    unless: ["wrong-matrix", "not-surround", "single-band", "component-ignored"],
    advice: () =>
      `Above 700 Hz the energy is spread more widely than it need be. Choose max-rE weights there. ${DESIGN}`,
  },
  "phase-match": {
    unless: ["shelf-phase", "nfc-missing", "nfc-distance"],
    advice: () =>
      "Pressure and velocity are out of phase in the midrange. Use phase-matched shelf filters, and check that the speakers' delays suit their distances.",
  },
  nfc: {
    unless: ["nfc-missing", "nfc-distance"],
    advice: () =>
      "Pressure and velocity are out of phase at 50 Hz. Check the speaker distances in the decoder and in the rig file.",
  },
};

const findingsOf = ({ result }: DecoderRun, wanted: Severity): Finding[] =>
  result.findings.filter(({ severity }) => severity === wanted);

/** What the criteria call for that no finding says already. */
export function criteriaAdvice(run: DecoderRun): { fixes: string[]; doubts: string[] } {
  // A fault fails criteria by itself, and advice on the decoder's settings would then mislead.
  if (findingsOf(run, "error").length > 0) return { fixes: [], doubts: [] };
  const { criteria } = run.result;
  const warned = findingsOf(run, "warning").map(({ code }) => code);
  const explained = (id: CriterionId): boolean => warned.some((code) => FIXES[id].unless.includes(code));
  const failed = criteria.filter(({ id, status }) => status === "fail" && !explained(id));
  const undecided = criteria.find(({ status }) => status === "inconclusive");
  return {
    fixes: failed.map(({ id }) => FIXES[id].advice(run)),
    doubts: undecided && !warned.includes("low-snr") ? [undecided.message] : [],
  };
}

/** What to do next, most urgent first. */
export function nextSteps(run: DecoderRun): string[] {
  const { fixes, doubts } = criteriaAdvice(run);
  // A take that was played again leaves nothing to do, and the first screen mentions it anyway.
  const warnings = findingsOf(run, "warning").filter(({ code }) => code !== "dropout");
  return [
    ...findingsOf(run, "error").map(({ message }) => message),
    ...fixes,
    ...warnings.map(({ message }) => message),
    ...doubts,
  ];
}
