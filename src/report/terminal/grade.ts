import type { Grade } from "../../ambisonics/grade.js";
import type { DecoderResult } from "../../analysis/decoder/result.js";
import { columns } from "../../text/columns.js";
import { fixed } from "../../text/plain.js";
import { printable } from "../../text/quote.js";
import { colours } from "./colours.js";

const row = (label: string, grade: Grade): string[] => [
  label,
  fixed(grade.meanDirectionErrorDeg, 1, "°"),
  `${fixed(grade.meanRE, 3)} (${fixed(grade.worstRE, 3)})`,
  fixed(grade.meanWidthDeg, 0, "°"),
  fixed(grade.energySpreadDb, 1, "dB"),
];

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
    row("this decoder", (quality.listener ?? quality).covered),
    row("our best design", quality.best.covered),
  ];
  return [...match, quality.summary, ...columns(rows)];
}
