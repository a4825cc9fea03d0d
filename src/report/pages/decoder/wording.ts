import type { Weighting } from "../../../ambisonics/weights.js";
import { ABOVE_BEST_PERCENT } from "../../../analysis/decoder/criteria/criteria.js";
import type { Criterion, CriterionId } from "../../../analysis/decoder/criteria/criterion.js";
import type { Nfc } from "../../../analysis/decoder/filters/nfc-fit.js";
import type { Shelf } from "../../../analysis/decoder/filters/shelf-fit.js";
import { coversBand } from "../../../analysis/uncertainty.js";
import { BANDS } from "../../../analysis/decoder/criteria/worst-cases.js";
import type { CriteriaLimits } from "../../../rig/rig.js";
import { fixed, hertz, withUncertainty } from "../../../text/typeset.js";
import { type Content, html } from "../../kit/html.js";
import { type DecoderRun, isWithheld } from "./run.js";

export const CRITERIA: Record<CriterionId, { name: string; measure: string }> = {
  direction: { name: "Direction", measure: "rV and rE error, 50 Hz to 4 kHz" },
  "lf-velocity": { name: "LF velocity", measure: "rV, 50 to 100 Hz" },
  "hf-energy": { name: "HF energy", measure: "mean rE over the best, 0.7 to 4 kHz" },
  "phase-match": { name: "Phase match", measure: "phasiness, 300 Hz to 1.5 kHz" },
  nfc: { name: "Near field", measure: "velocity phase at 50 Hz" },
};

export const WEIGHTINGS: Record<Weighting | "other", string> = {
  basic: "basic",
  "max-re": "max-rE",
  "in-phase": "in-phase",
  other: "none of the usual",
};

const UNITS: Record<Criterion["unit"], { unit: string; decimals: number }> = {
  deg: { unit: "°", decimals: 2 },
  percent: { unit: "%", decimals: 1 },
  ratio: { unit: "", decimals: 3 },
};

/** A value or an end of its interval, in the criterion's unit. */
export const figureText = ({ unit }: Criterion, figure: number): string =>
  fixed(figure, UNITS[unit].decimals, UNITS[unit].unit);

export function intervalText(criterion: Criterion): string {
  const [low, high] = criterion.interval.map((end) => (end === null ? null : figureText(criterion, end)));
  if (low === null) return high === null ? "unbounded" : `at most ${high}`;
  return high === null ? `at least ${low}` : `${low} to ${high}`;
}

/** A few words on a value that is missing, or that looks too good to be true. */
export function valueNote(
  { id, value, status, worst, interval }: Criterion,
  run: DecoderRun,
): string | false {
  if (value !== null)
    return id === "hf-energy" && (interval[0] ?? 0) > ABOVE_BEST_PERCENT && "above the exact decoder's best";
  if (status === "skipped") return "no speaker distances";
  if (status === "fail") return `${worst?.vector ?? "a vector"} or the pressure vanishes`;
  if (isWithheld(run)) return "the decoder is not linear";
  const [lowHz, highHz] = BANDS[id];
  return coversBand(run.measurement, lowHz, highHz) ? "lost in the noise" : "outside the measured band";
}

/** With a ± where the 95 % interval is narrow or even; otherwise the interval is written out underneath. */
function measuredText(criterion: Criterion, value: number): Content {
  const { unit, decimals } = UNITS[criterion.unit];
  const [low, high] = criterion.interval;
  const even =
    low !== null &&
    high !== null &&
    Math.abs(high + low - 2 * value) <= Math.max((high - low) / 4, 20 / 10 ** decimals);
  return even
    ? withUncertainty(value, criterion.uncertainty, decimals, unit)
    : html`${figureText(criterion, value)}<small>${intervalText(criterion)}</small>`;
}

export function valueText(criterion: Criterion, run: DecoderRun): Content {
  const note = valueNote(criterion, run);
  return [
    criterion.value === null ? "no value" : measuredText(criterion, criterion.value),
    note && html`<small class="remark">${note}</small>`,
  ];
}

export function limitText({ id, comparison, limit, unit }: Criterion, limits: CriteriaLimits): string {
  if (id === "lf-velocity") return `${limits.lfVelocityMin} to ${limits.lfVelocityMax}`;
  return `${comparison === "at-most" ? "≤" : "≥"}\u00a0${limit}${UNITS[unit].unit.replace("%", "\u00a0%")}`;
}

export const nfcText = ({ present, cornerHz, distanceM }: Nfc): string =>
  present ? `${fixed(distanceM, 2, "m")} (${fixed(cornerHz, 1, "Hz")})` : "None found";

export function shelfText({ present, kLow, kHigh, transitionHz }: Shelf): string {
  if (!present) return kLow === null ? "None found" : `None, k = ${fixed(kLow, 2)}`;
  return `k ${fixed(kLow, 2)} → ${fixed(kHigh, 2)}${transitionHz === null ? "" : ` at ${hertz(transitionHz)}`}`;
}
