import { numberFormatters } from "./numbers.js";

/** For findings, errors and terminals, where text is searched and copied: ASCII signs and spaces. */
export const { NO_VALUE, withUnit, fixed, signed, either, withUncertainty, hertz } = numberFormatters({
  minus: "-",
  space: " ",
  none: "-",
  roundHz: (hz) => (hz < 1000 ? Math.round(hz) : Math.round(1000 * Number((hz / 1000).toFixed(1)))),
});

/** A page's words for a terminal, where spaces that do not break would defeat a search. */
export const plainSpaces = (text: string): string => text.replaceAll("\u00a0", " ");
