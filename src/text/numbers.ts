/** What differs between text for terminals and text for pages. */
interface Style {
  minus: string;
  /** Between a number and its unit. */
  space: string;
  /** What stands where there is no number. */
  none: string;
  roundHz: (frequencyHz: number) => number;
}

type Value = number | null | undefined;

const isNumber = (value: Value): value is number => Number.isFinite(value);

/** The formatters in one style. Import them from plain.ts or typeset.ts. */
export function numberFormatters({ minus, space, none, roundHz }: Style) {
  /** Figures that are already as they should read. Degrees follow directly, other units after a space. */
  const withUnit = (figures: string | number, unit = ""): string =>
    `${figures}${unit === "" || unit === "°" ? "" : space}${unit}`;

  /** "-1.25 dB", and never "-0.0". */
  function fixed(value: Value, decimals: number, unit = ""): string {
    if (!isNumber(value)) return none;
    const digits = Math.abs(value).toFixed(decimals);
    return withUnit(`${value < 0 && Number(digits) > 0 ? minus : ""}${digits}`, unit);
  }

  /** For differences: positive values get a plus sign. */
  const signed = (value: Value, decimals: number, unit = ""): string =>
    (isNumber(value) && Number(value.toFixed(decimals)) > 0 ? "+" : "") + fixed(value, decimals, unit);

  /** "1.5 dB louder": the size, and the sign as a word. */
  const either = (value: number, decimals: number, unit: string, up: string, down: string): string =>
    `${fixed(Math.abs(value), decimals, unit)} ${value > 0 ? up : down}`;

  /** "27.06 ± 0.03 Hz". The uncertainty is rounded up, so that it never reads as less than it is. */
  function withUncertainty(value: Value, uncertainty: Value, decimals: number, unit = ""): string {
    if (!isNumber(value) || !isNumber(uncertainty)) return fixed(value, decimals, unit);
    const steps = Math.max(1, Math.ceil(uncertainty * 10 ** decimals - 1e-9));
    return [fixed(value, decimals), "±", fixed(steps / 10 ** decimals, decimals, unit)].join(space);
  }

  /** "150 Hz", "3.2 kHz". */
  function hertz(frequencyHz: number): string {
    const rounded = roundHz(frequencyHz);
    return rounded < 1000 ? withUnit(rounded, "Hz") : withUnit(rounded / 1000, "kHz");
  }

  return { NO_VALUE: none, withUnit, fixed, signed, either, withUncertainty, hertz };
}

/** "2026-03-14 09:26 UTC", from ISO 8601. */
export function dateText(iso: string): string {
  const date = new Date(iso);
  return Number.isNaN(date.getTime()) ? iso : `${date.toISOString().slice(0, 16).replace("T", " ")} UTC`;
}

/** "1 take", "2 takes"; or, given both forms, "1 frame was" and "2 frames were". */
export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${count} ${count === 1 ? one : many}`;
