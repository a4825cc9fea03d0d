import type { LevelResult } from "../../analysis/level/result.js";
import { columns } from "../../text/columns.js";
import { fixed } from "../../text/plain.js";
import { printable } from "../../text/quote.js";
import { LEVEL_COLUMNS, levelHeadline, levelRows } from "../pages/level.js";
import { colours } from "./colours.js";
import { findingLines } from "./findings.js";

const PAINT = { pass: colours.green, fail: colours.red, inconclusive: colours.yellow };

export function levelText(result: LevelResult, reportPath: string): string {
  const { provenance, findings, summary } = result;
  const { status, headline } = levelHeadline(result);
  const rows = [
    ["Channel", "", ...LEVEL_COLUMNS.map(([label]) => label), "Ended by"],
    ["", "", ...LEVEL_COLUMNS.map(([, unit]) => unit)],
    ...levelRows(result, { fixed }).map(({ name, drive, cells, end }) => [name, drive, ...cells, end]),
  ];
  return [
    `${printable(provenance.rigName)}${provenance.simulated ? " (simulated)" : ""}`,
    ...columns(rows, { align: "llrrrrrrl" }),
    "",
    ...findingLines(findings),
    `${colours.bold(PAINT[status](`${headline}.`))} ${printable(summary)}`,
    `Report: ${printable(reportPath)}`,
  ].join("\n");
}
