import { printable } from "../../text/quote.js";
import type { Finding, Severity } from "../../findings.js";
import { colours } from "./colours.js";

const PAINT: Record<Severity, (text: string) => string> = {
  error: colours.red,
  warning: colours.yellow,
  info: colours.dim,
};

export const findingLines = (findings: Finding[]): string[] =>
  findings.map(
    ({ severity, code, message }) => `${PAINT[severity](severity)} ${code}: ${printable(message)}`,
  );
