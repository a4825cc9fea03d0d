/** What stands where there is no number. */
export const NO_VALUE = "–";

const isNumber = (value: number | null | undefined): value is number => Number.isFinite(value);

/** Degrees follow the number directly; other units after a space that does not break. */
const suffix = (unit: string): string => (unit === "" || unit === "°" ? unit : `\u00a0${unit}`);

/** With a true minus sign, and never "−0.0". */
export function fixed(value: number | null | undefined, decimals: number, unit = ""): string {
  if (!isNumber(value)) return NO_VALUE;
  const digits = Math.abs(value).toFixed(decimals);
  return `${value < 0 && Number(digits) > 0 ? "−" : ""}${digits}${suffix(unit)}`;
}

/** For differences: positive values get a plus sign. */
export function signed(value: number | null | undefined, decimals: number, unit = ""): string {
  const plus = isNumber(value) && Number(value.toFixed(decimals)) > 0 ? "+" : "";
  return plus + fixed(value, decimals, unit);
}

/** "27.06 ± 0.03 Hz". The uncertainty is rounded up, so that it never reads as less than it is. */
export function withUncertainty(
  value: number | null | undefined,
  uncertainty: number | null | undefined,
  decimals: number,
  unit = "",
): string {
  if (!isNumber(value) || !isNumber(uncertainty)) return fixed(value, decimals, unit);
  const steps = Math.max(1, Math.ceil(uncertainty * 10 ** decimals - 1e-9));
  return `${fixed(value, decimals)}\u00a0±\u00a0${fixed(steps / 10 ** decimals, decimals, unit)}`;
}

/** Three significant digits: "150 Hz", "3.15 kHz". */
export function hertz(frequencyHz: number): string {
  const rounded = Number(frequencyHz.toPrecision(3));
  return rounded < 1000 ? `${rounded}\u00a0Hz` : `${rounded / 1000}\u00a0kHz`;
}

/** "2026-03-14 09:26 UTC", from ISO 8601. */
export function dateText(iso: string): string {
  const date = new Date(iso);
  return Number.isNaN(date.getTime()) ? iso : `${date.toISOString().slice(0, 16).replace("T", " ")} UTC`;
}

/** "1 take", "2 takes". */
export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
