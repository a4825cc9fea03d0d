import { valueNote } from "../../../analysis/decoder/caveats.js";
import { CRITERIA } from "../../../analysis/decoder/criteria/criteria.js";
import type { Criterion } from "../../../analysis/decoder/criteria/criterion.js";
import type { Nfc } from "../../../analysis/decoder/filters/nfc-fit.js";
import type { Shelf } from "../../../analysis/decoder/filters/shelf-fit.js";
import { type AnalysedDecoder } from "../../../analysis/decoder/result.js";
import type { Subwoofer } from "../../../analysis/decoder/subwoofers.js";
import type { CriteriaLimits } from "../../../rig/rig.js";
import { fixed, hertz, withUncertainty, withUnit } from "../../../text/typeset.js";
import { type Content, html } from "../../kit/html.js";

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

export function valueText(criterion: Criterion, run: AnalysedDecoder): Content {
  const note = valueNote(criterion, run);
  return [
    criterion.value === null ? "no value" : measuredText(criterion, criterion.value),
    note && html`<small class="remark">${note}</small>`,
  ];
}

export function limitText({ id, comparison, limit, unit }: Criterion, limits: CriteriaLimits): string {
  const { bounds } = CRITERIA[id];
  if (bounds.length > 1) return bounds.map(({ key }) => limits[key]).join(" to ");
  return `${comparison === "at-most" ? "≤" : "≥"}\u00a0${withUnit(limit, UNITS[unit].unit)}`;
}

export const nfcText = ({ present, cornerHz, distanceM }: Nfc): string =>
  present ? `${fixed(distanceM, 2, "m")} (${fixed(cornerHz, 1, "Hz")})` : "None found";

export function shelfText({ present, kLow, kHigh, transitionHz }: Shelf): string {
  if (!present) return kLow === null ? "None found" : `None, k = ${fixed(kLow, 2)}`;
  return `k ${fixed(kLow, 2)} → ${fixed(kHigh, 2)}${transitionHz === null ? "" : ` at ${hertz(transitionHz)}`}`;
}

export function subwooferText({ upperHz, levelDb, polarity }: Subwoofer): string {
  if (levelDb === null) return "silent";
  const band = upperHz === null ? "unfiltered" : `up to ${hertz(upperHz)}`;
  const sense = polarity === null ? "polarity not known" : polarity > 0 ? "in phase" : "opposed";
  return `${band}, at ${fixed(levelDb, 1, "dB")}, ${sense}`;
}
