// What every kind's text starts and ends with.
import type { Finding } from "../../findings.js";
import type { Provenance } from "../../measure/model/provenance.js";
import { printable } from "../../text/quote.js";
import { verdictStatus } from "../kit/verdict.js";
import { colours } from "./colours.js";
import { findingLines } from "./findings.js";

interface Told {
  verdict: string;
  findings: Finding[];
  provenance: Provenance;
}

const PAINT = { pass: colours.green, fail: colours.red, inconclusive: colours.yellow, info: String };
const painted = ({ verdict }: Told, text: string): string =>
  colours.bold(PAINT[verdictStatus(verdict)](text));

export const rigLine = ({ rigName, simulated }: Provenance): string =>
  `${printable(rigName)}${simulated ? " (simulated)" : ""}`;

export const reportLine = (reportPath: string): string => `Report: ${printable(reportPath)}`;

export const verdictFirst = (
  result: Told,
  headline: string,
  body: string[],
  reportPath: string,
  afterFindings: string[] = [],
): string =>
  [
    `${painted(result, headline)}: ${rigLine(result.provenance)}`,
    ...body,
    ...findingLines(result.findings),
    ...afterFindings,
    reportLine(reportPath),
  ].join("\n");

/** For a long table, which leaves only the end on the screen. */
export const verdictLast = (
  result: Told,
  { headline, detail }: { headline: string; detail: string },
  body: string[],
  reportPath: string,
  afterFindings: string[] = [],
): string =>
  [
    rigLine(result.provenance),
    ...body,
    "",
    ...findingLines(result.findings),
    ...afterFindings,
    `${painted(result, `${headline}.`)} ${printable(detail)}`,
    reportLine(reportPath),
  ].join("\n");
