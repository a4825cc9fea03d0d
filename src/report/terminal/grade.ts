import type { DecoderResult } from "../../analysis/decoder/result.js";
import { columns } from "../../text/columns.js";
import { fixed } from "../../text/plain.js";
import { printable } from "../../text/quote.js";
import { gradeRow } from "../pages/decoder/grade.js";
import { colours } from "./colours.js";

/** The unit against its own file, and against our best design. */
export function gradeLines({ reference, quality }: DecoderResult): string[] {
  const paint = reference?.matches
    ? colours.green
    : reference?.matches === false
      ? colours.red
      : colours.yellow;
  const match = reference ? [paint(printable(reference.summary))] : [];
  if (!quality) return match;
  const rows = [
    ["at 3 kHz", "direction error", "rE (worst)", "width", "loudness spread"],
    gradeRow("this decoder", quality.listener ?? quality, fixed),
    gradeRow("our best design", quality.best, fixed),
  ];
  return [...match, quality.summary, ...columns(rows)];
}
