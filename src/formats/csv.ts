import { stringify } from "csv-stringify/sync";

type Cell = string | number | boolean | null | undefined;

const NEGATIVE_NUMBER = /^-\d+(\.\d+)?(e[+-]?\d+)?$/;

/**
 * RFC 4180 with LF line ends. Text that a spreadsheet would run as a formula gets a leading apostrophe;
 * negative numbers, also ready-formatted ones, do not. Missing values, NaN and infinities are empty cells.
 */
export function csvText(rows: Iterable<readonly Cell[]>): string {
  // csv-stringify is slow over whole tables, so it quotes each distinct text once.
  const quoted = new Map<string, string>();
  const field = (cell: Cell): string => {
    if (typeof cell === "number") return Number.isFinite(cell) ? String(cell) : "";
    if (typeof cell !== "string") return String(cell ?? "");
    let text = quoted.get(cell);
    if (text === undefined) {
      if (/^\d[\d.]*$/.test(cell) || NEGATIVE_NUMBER.test(cell)) return cell;
      quoted.set(cell, (text = quote(cell)));
    }
    return text;
  };
  const lines: string[] = [];
  for (const row of rows) lines.push(row.map(field).join(","));
  return lines.length === 0 ? "" : `${lines.join("\n")}\n`;
}

function quote(text: string): string {
  // Spreadsheets may trim spaces, and in many countries they split at semicolons.
  const defused = text.replace(/^(?= +[=+\-@])|(?<=[;\t])(?=[ "]*[=+\-@])/g, "'");
  return stringify([[defused]], { escape_formulas: true, quoted_match: /[;\t\r]/, eof: false });
}

/** A cell's text without the apostrophes that `csvText` added. */
export const undefused = (cell: string): string => cell.replace(/(?<=^|[;\t])'(?=[ "]*[=+\-@])/g, "");
