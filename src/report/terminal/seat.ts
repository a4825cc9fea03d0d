import type { SeatResult } from "../../analysis/seat/result.js";
import { columns } from "../../text/columns.js";
import { printable } from "../../text/quote.js";
import { basisOf, headlineOf, NO_ENERGY_VECTOR, SOURCE_HEADINGS, sourceRows } from "../pages/seat/wording.js";
import { verdictLast } from "./frame.js";

export function seatText(result: SeatResult, reportPath: string): string {
  const table = columns([SOURCE_HEADINGS, ...sourceRows(result)], { align: "r" });
  const lines = result.band
    ? ["The direct sound at the seat. rV is velocity over pressure:", ...table, printable(basisOf(result))]
    : [];
  return verdictLast(result, headlineOf(result), [...lines, NO_ENERGY_VECTOR], reportPath);
}
