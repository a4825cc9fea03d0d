import { numberFormatters } from "./numbers.js";

/** For pages: a true minus sign, spaces that do not break, and frequencies to three digits. */
export const { NO_VALUE, withUnit, fixed, signed, either, withUncertainty, hertz } = numberFormatters({
  minus: "−",
  space: "\u00a0",
  none: "–",
  roundHz: (hz) => Number(hz.toPrecision(3)),
});
