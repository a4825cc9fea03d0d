import type { Comparison } from "../../analysis/compare/result.js";
import { plainSpaces } from "../../text/plain.js";
import { printable } from "../../text/quote.js";
import { differenceText, headlineOf, nameOf, placeOf } from "../pages/compare/table.js";
import { columns } from "../../text/columns.js";
import { colours } from "./colours.js";
import { findingLines } from "./findings.js";
import { reportLine } from "./frame.js";

const MOST_LINES = 30;

export function comparisonText(result: Comparison, reportPath: string): string {
  const { headline, detail } = headlineOf(result);
  const lines = [
    ...result.runs.map(({ label, verdict, provenance }) =>
      printable(`${label}: ${verdict}${provenance.simulated ? " (simulated)" : ""}`),
    ),
    ...result.runs.slice(1).flatMap((_, other) => differenceLines(result, other)),
    "",
    ...findingLines(result.findings),
    `${colours.bold(`${headline}.`)} ${printable(detail)}`,
    reportLine(reportPath),
  ];
  return lines.join("\n");
}

/** The figures of one run that are beyond their uncertainty. */
function differenceLines({ figures, runs }: Comparison, other: number): string[] {
  const rows = figures.flatMap((figure) => {
    const difference = figure.differences[other];
    if (difference?.withinUncertainty !== false) return [];
    return [[nameOf(figure), plainSpaces(`${differenceText(figure, other)} ${placeOf(difference)}`)]];
  });
  if (rows.length === 0) return [];
  return [
    "",
    printable(`${runs[other + 1].label} less ${runs[0].label}:`),
    ...columns(rows.slice(0, MOST_LINES), { align: "l" }),
    ...(rows.length > MOST_LINES ? [`  and ${rows.length - MOST_LINES} more in the report`] : []),
  ];
}
