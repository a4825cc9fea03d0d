import { InputError } from "../errors.js";
import { quoted } from "../text/quote.js";
import { isNumber, plainNumber, SPACES, type TableLine, tableLines, type TableRow } from "./table-lines.js";

export { isNumber, type TableRow };

/** A table of numbers and names, as a spreadsheet, a program or a person wrote it. */
export interface Table {
  /** The cells of the line above the rows. It may be a title: `column` tells. */
  header: string[] | undefined;
  /** Broken rows are among them, so that they are refused and never passed over. */
  rows: TableRow[];
  /** Bare commas part the cells, so a decimal comma would have split a number. */
  commaSeparated: boolean;
  /** The column whose heading matches. Refuses two. */
  column(heading: RegExp): number | undefined;
  /** These columns of every row. Refuses a cell that is no number, and mixed decimal marks. */
  numbers(columns: number[]): number[][];
  /** Refuses a number that has no heading above it. */
  checkHeaded(): void;
  refuse(row: TableRow, problem: string): InputError;
}

/** The name of a row that a spreadsheet has added. */
export const SUMMARY = /^(total|sum|mean|average)$/i;

/** Above the rows, a line such as "Sensitivity -38.4" or "90 degree" is a title although it holds a number. */
const LABEL = /[:=]|^(sens|serial|s\/n|model|gain|date|deg|version|level|ref|created|exported)/i;
const MEANT_AS_NUMBER = /^([+-]?[.,]?\d|(n\/?a|nan|null|none|\?+|-|#.*)$)/i;

const isUnits = ({ cells }: TableRow): boolean =>
  cells.every((cell) => /^[([]?(k?hz|db|deg\w*|°|[cm]?m|ft|-|)[)\]]?$/i.test(cell));

/**
 * Takes tabs, semicolons, commas or spaces between cells, quotes, decimal commas, comments after `*`, `#` or
 * `//`, and titles. Errors get `errorCode`.
 */
export function readTable(text: string, fileName: string, errorCode: string): Table {
  const { lines, separator } = tableLines(text);
  const { above, rows } = findRows(lines, separator === SPACES);
  const head = headerOf(above, rows, separator === SPACES);
  align(head ? [head, ...rows] : rows, separator === "\\t" && head !== undefined);
  const header = head?.cells;
  const refuse = ({ line }: TableRow, problem: string): InputError =>
    new InputError(errorCode, `${fileName}, line ${line}: ${problem}`);

  function column(heading: RegExp): number | undefined {
    const [first, second] = [...(header ?? []).entries()].filter(([, name]) => heading.test(name));
    if (!head || !second) return first?.[0];
    const found = `the columns ${quoted(first[1])} and ${quoted(second[1])} seem to hold the same thing`;
    throw refuse(head, `${found}. Keep one, or rename the other.`);
  }

  function checkHeaded(): void {
    const long = rows.find(({ cells }) => cells.slice(header?.length).some(isNumber));
    if (!long) return;
    const found = `${quoted(long.text)} has more columns than the header's ${header?.length}`;
    throw refuse(long, `${found}. Name every column, and write decimal points.`);
  }

  function numbers(columns: number[]): number[][] {
    const picked = rows.map((row) => {
      const bad = columns.find((index) => !isNumber(row.cells[index]));
      if (bad === undefined) return columns.map((index) => plainNumber(row.cells[index]));
      const where = `column ${header?.[bad] ? quoted(header[bad]) : bad + 1} of ${quoted(row.text)}`;
      const found = row.cells[bad] ? `holds ${quoted(row.cells[bad])}` : "is empty";
      throw refuse(
        row,
        `${where} ${found}. Write a number there, or start the line with * if it is a comment.`,
      );
    });
    const [comma, point] = [",", "."].map(
      (mark) => rows[picked.findIndex((cells) => cells.some((cell) => cell.includes(mark)))],
    );
    if (comma && point) {
      const found = `${quoted(comma.text)} has a comma in a number, and line ${point.line} has a point`;
      throw refuse(comma, `${found}. Use one decimal mark, and no thousands separator.`);
    }
    return picked.map((cells) => cells.map((cell) => Number(cell.replace(",", "."))));
  }

  return { header, rows, commaSeparated: separator === ",", column, numbers, checkHeaded, refuse };
}

const numberColumns = ({ cells }: TableRow): number[] =>
  cells.flatMap((cell, index) => (isNumber(cell) ? [index] : []));

/** A row of the commonest shape; among equally common ones, that with the most numbers. */
function typicalRow(lines: TableRow[]): TableRow | undefined {
  const shapes = new Map<string, { row: TableRow; count: number; width: number }>();
  for (const row of lines) {
    const columns = numberColumns(row);
    if (row.cells.length < 2 || columns.length === 0) continue;
    const count = 1 + (shapes.get(columns.join())?.count ?? 0);
    shapes.set(columns.join(), { row, count, width: columns.length });
  }
  return [...shapes.values()].sort((a, b) => b.count * b.width - a.count * a.width).at(0)?.row;
}

function findRows(lines: TableLine[], spaced: boolean): { above: TableLine[]; rows: TableRow[] } {
  const content = lines.filter(({ isComment }) => !isComment);
  const typical = typicalRow(content);
  if (!typical) return { above: lines, rows: [] };
  const columns = numberColumns(typical);
  const hasNumber = ({ cells }: TableRow): boolean =>
    columns.some((index) => MEANT_AS_NUMBER.test(plainNumber(cells[index] ?? "")));
  const isBrokenRow = (row: TableRow): boolean =>
    row.cells.length >= 2 &&
    (!spaced || row.cells.length <= typical.cells.length) &&
    hasNumber(row) &&
    !(isUnits(row) && /[a-z°]/i.test(row.text)) &&
    !row.cells.some((cell) => LABEL.test(cell));

  let first = content.findIndex(({ cells }) => columns.every((index) => isNumber(cells[index])));
  while (first > 0 && isBrokenRow(content[first - 1])) first--;
  const repeatsHeader = ({ text }: TableRow): boolean => text === content[first - 1]?.text;
  const fillsRow = (row: TableRow): boolean => !spaced && row.cells.length >= typical.cells.length;
  return {
    above: lines.filter(({ line }) => line < content[first].line),
    rows: content.slice(first).filter((row) => !repeatsHeader(row) && (hasNumber(row) || fillsRow(row))),
  };
}

/** The last line above the rows that is wide enough to head them. A line of units joins the one above it. */
function headerOf(above: TableLine[], rows: TableRow[], spaced: boolean): TableRow | undefined {
  if (rows.length === 0) return undefined;
  const width = (numberColumns(rows[0]).at(-1) ?? 0) + 1;
  const candidates = above
    .map((line) => (spaced ? { ...line, cells: withUnits(line.cells) } : line))
    .filter(({ cells, isComment }) =>
      spaced || isComment ? cells.length === Math.max(width, 2) : cells.length >= 2,
    );
  const plain = candidates.filter(({ isComment }) => !isComment);
  const [last, before] = (plain.length > 0 ? plain : candidates).toReversed();
  if (!before || !isUnits(last)) return last;
  return { ...before, cells: before.cells.map((cell, index) => `${cell} ${last.cells[index] ?? ""}`.trim()) };
}

/** "Level", "(dB)" is one heading. */
const withUnits = (cells: string[]): string[] =>
  cells
    .join("\n")
    .replace(/\n(?=[([])/g, " ")
    .split("\n");

/** Drops the empty columns on the left, and tabs that only line the cells up under their headings. */
function align(rows: TableRow[], mayBePadded: boolean): void {
  const filled = rows.map(({ cells }) => cells.filter((cell) => cell !== ""));
  const padded = mayBePadded && filled.every(({ length }) => length === filled[0].length);
  const indent = rows.reduce((least, { cells }) => Math.min(least, cells.findIndex(Boolean)), Infinity);
  rows.forEach((row, index) => (row.cells = padded ? filled[index] : row.cells.slice(indent)));
}
