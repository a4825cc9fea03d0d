import type { BinauralResult } from "../../analysis/binaural/result.js";
import { columns } from "../../text/columns.js";
import { plainSpaces } from "../../text/plain.js";
import { printable } from "../../text/quote.js";
import { figureRows, HEADLINES, limitText, valueText } from "../pages/binaural/wording.js";
import { colours } from "./colours.js";
import { findingLines } from "./findings.js";

const PAINT = { sound: colours.green, faulty: colours.red, inconclusive: colours.yellow };

export function binauralText({ result, reportPath }: { result: BinauralResult; reportPath: string }): string {
  const { verdict, criteria, findings, provenance } = result;
  const checks = criteria.map((one) => [
    one.id,
    one.status,
    one.status === "skipped" ? "" : `${valueText(one)} (${limitText(one)})`,
  ]);
  const tables = [
    ...columns(checks, { align: "l" }),
    ...(result.cues.length > 0 ? ["", ...columns(figureRows(result))] : []),
  ];
  return [
    `${colours.bold(PAINT[verdict](HEADLINES[verdict]))}: ${printable(provenance.rigName)}${provenance.simulated ? " (simulated)" : ""}`,
    ...tables.map((line) => plainSpaces(line).replace(/[−–]/g, "-")),
    ...findingLines(findings),
    `Report: ${printable(reportPath)}`,
  ].join("\n");
}
