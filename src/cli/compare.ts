import { headlineOf, nameOf } from "../analysis/compare/compare.js";
import type { Comparison } from "../analysis/compare/result.js";
import { printable } from "../text/quote.js";
import { differenceText, placeOf } from "../report/pages/compare/table.js";
import { compare } from "../workflows/compare.js";
import { colours } from "../report/terminal/colours.js";
import type { CommonFlags, Context, Outcome } from "./context.js";
import { findingLines } from "../report/terminal/findings.js";

const MOST_LINES = 30;

export async function run(runs: string[], _flags: CommonFlags, { options }: Context): Promise<Outcome> {
  const { result, reportPath } = await compare(runs, options);
  const { headline, detail } = headlineOf(result);
  const lines = [
    ...result.runs.map(({ label, verdict, provenance }) =>
      printable(`${label}: ${verdict}${provenance.simulated ? " (simulated)" : ""}`),
    ),
    ...result.runs.slice(1).flatMap((_, other) => differenceLines(result, other)),
    "",
    ...findingLines(result.findings),
    `${colours.bold(`${headline}.`)} ${printable(detail)}`,
    `Report: ${printable(reportPath)}`,
  ];
  return { json: result, text: lines.join("\n") };
}

/** The figures of one run that are beyond their uncertainty. */
function differenceLines({ figures, runs }: Comparison, other: number): string[] {
  const rows = figures.flatMap((figure) => {
    const difference = figure.differences[other];
    if (difference?.withinUncertainty !== false) return [];
    return [[nameOf(figure), `${differenceText(figure, other)} ${placeOf(difference)}`].map(printable)];
  });
  if (rows.length === 0) return [];
  const width = Math.max(...rows.map(([name]) => name.length));
  return [
    "",
    printable(`${runs[other + 1].label} less ${runs[0].label}:`),
    ...rows
      .slice(0, MOST_LINES)
      .map(([name, text]) => `  ${name.padEnd(width)}  ${text.replaceAll("\u00a0", " ")}`.trimEnd()),
    ...(rows.length > MOST_LINES ? [`  and ${rows.length - MOST_LINES} more in the report`] : []),
  ];
}
