import type { FieldResult } from "../../analysis/field/result.js";
import { columns } from "../../text/columns.js";
import { plainSpaces } from "../../text/plain.js";
import { printable } from "../../text/quote.js";
import { headlineOf, methodText, radiusRows } from "../pages/field/wording.js";
import { colours } from "./colours.js";
import { findingLines } from "./findings.js";

export function fieldText(result: FieldResult, reportPath: string): string {
  const { soundField, findings, provenance } = result;
  return [
    `${colours.bold(headlineOf(result))}: ${printable(provenance.rigName)}${provenance.simulated ? " (simulated)" : ""}`,
    plainSpaces(methodText(soundField)).replaceAll("−", "-"),
    ...columns(radiusRows(result)).map(plainSpaces),
    ...findingLines(findings),
    `Report: ${printable(reportPath)}`,
  ].join("\n");
}
