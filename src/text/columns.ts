import { printable } from "./quote.js";

interface Layout {
  /** A letter for each column, l or r. The last letter holds for the rest. */
  align?: string;
  indent?: string;
  gap?: string;
  /** Colours or marks a cell once it is padded, since escape codes have no width. */
  paint?: (padded: string, row: number, column: number) => string;
}

/** A table for a terminal. By default names go to the left and figures to the right. */
export function columns(
  rows: string[][],
  { align = "lr", indent = "  ", gap = "  ", paint = (padded) => padded }: Layout = {},
): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widthOf = (c: number): number => Math.max(...cells.map((row) => row[c]?.length ?? 0));
  const pad = (cell: string, c: number): string =>
    (align[c] ?? align.at(-1)) === "l" ? cell.padEnd(widthOf(c)) : cell.padStart(widthOf(c));
  return cells.map((row, r) =>
    (indent + row.map((cell, c) => paint(pad(cell, c), r, c)).join(gap)).trimEnd(),
  );
}
