import type { SeatResult } from "../../analysis/seat/result.js";
import { columns } from "../../text/columns.js";
import { printable } from "../../text/quote.js";
import { basisOf, headlineOf, NO_ENERGY_VECTOR, SOURCE_HEADINGS, sourceRows } from "../pages/seat/wording.js";
import { colours } from "./colours.js";
import { findingLines } from "./findings.js";

const VERDICTS = {
  "as-predicted": colours.green,
  "not-as-predicted": colours.red,
  inconclusive: colours.yellow,
};

export function seatText(result: SeatResult, reportPath: string): string {
  const { provenance, band, findings, verdict } = result;
  const { headline, detail } = headlineOf(result);
  const table = columns([SOURCE_HEADINGS, ...sourceRows(result)], { align: "r" });
  return [
    `${printable(provenance.rigName)}${provenance.simulated ? " (simulated)" : ""}`,
    ...(band
      ? ["The direct sound at the seat. rV is velocity over pressure:", ...table, printable(basisOf(result))]
      : []),
    NO_ENERGY_VECTOR,
    "",
    ...findingLines(findings),
    `${colours.bold(VERDICTS[verdict](`${headline}.`))} ${detail}`,
    `Report: ${printable(reportPath)}`,
  ].join("\n");
}
