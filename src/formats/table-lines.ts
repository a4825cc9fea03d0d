/** One line of a table, counted from 1. */
export interface TableRow {
  line: number;
  text: string;
  /** Trimmed and unquoted, without the empty ones at the end. */
  cells: string[];
}

export interface TableLine extends TableRow {
  isComment: boolean;
}

const NUMBER = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i;
/** Several numbers in one cell: the sign of a wrong separator. */
const RUN_OF_NUMBERS = /^[\d.+-][\d.,e+-]*[\s;|][\d\s.,;|e+-]+$/i;
/** A spreadsheet's #N/A or #VALUE! is a cell, and so is a **name** in bold. */
const COMMENT_MARK = /^\s*(?!\*+\w[^*,;\t]*\*+[,;\t])(\*+|\/\/|#+(?!N\/A|NAME\?|[A-Z/0]+!))/;
const TRAILING_COMMENT = /(?<=\d\.?[ \t]{0,40})(\*|#(?!N\/A|NAME\?|[A-Z/0]+!)|\/\/).*/;
const RULE = /^[\s|:=+,;-]*$/;
/** A spreadsheet puts a cell with line breaks in quotes. */
const BROKEN_CELL = /(?<=^|[,;\t])"[^"\n,;\t][^"\n]{0,200}(\n[^"\n]{0,200}){1,5}"(?=[,;\t]|$)/gm;

export const SPACES = "\\s+";
/** Of two that read a file equally well, the first is taken. */
const SEPARATORS = ["\\t", ";", "\\|", ",\\s+", ",", SPACES];

/** A cell as plain digits and signs: word processors write a true minus, and people a degree sign. */
export const plainNumber = (cell: string): string =>
  cell
    .normalize("NFKC")
    .replace(/[\u2212\u2013]/, "-")
    .replace(/ ?°$/, "");

export const isNumber = (cell = ""): boolean => NUMBER.test(plainNumber(cell));

function cellsOf(text: string, separator: string): string[] {
  const end = `(?:${separator}|$)`;
  const padding = separator === SPACES ? "" : " *";
  const cell = new RegExp(`${padding}"((?:[^"]|"")*)"${padding}${end}|(.*?)${end}`, "gys");
  const cells = [...(separator === SPACES ? text.trim() : text).matchAll(cell)].map(([, inQuotes, bare]) =>
    (inQuotes?.replaceAll('""', '"') ?? bare).trim(),
  );
  while (cells.at(-1) === "") cells.pop();
  return cells;
}

/** Commas and spaces also occur within cells, so one number between them proves less. */
function clarityOf({ cells, isComment }: TableLine, separator: string): number {
  if (isComment || cells.length < 2 || cells.some((cell) => RUN_OF_NUMBERS.test(cell))) return 0;
  return Math.min(2, cells.filter(isNumber).length * (/,|\\s/.test(separator) ? 1 : 2));
}

const LINES_TRIED = 200;

/** The lines that hold anything, split at whichever separator sets their numbers apart best. */
export function tableLines(text: string): { lines: TableLine[]; separator: string } {
  let line = 0;
  const joined = text.replace(/\r\n?/g, "\n").replace(BROKEN_CELL, (cell) => cell.replaceAll("\n", "\r"));
  const whole = joined.split("\n").flatMap((broken) => {
    const [first, raw] = [line + 1, broken.replaceAll("\r", " ")];
    line += broken.split("\r").length;
    const isComment = COMMENT_MARK.test(raw);
    const content = isComment ? raw.replace(COMMENT_MARK, "") : raw.replace(TRAILING_COMMENT, "");
    return RULE.test(raw) ? [] : [{ line: first, text: raw.trim(), isComment, content }];
  });
  const split = (some: typeof whole, separator: string): TableLine[] =>
    some.map(({ content, ...rest }) => ({ ...rest, cells: cellsOf(content, separator) }));
  const tried = whole.filter(({ isComment }) => !isComment).slice(0, LINES_TRIED);
  const scores = SEPARATORS.map((each) =>
    split(tried, each).reduce((sum, row) => sum + clarityOf(row, each), 0),
  );
  const best = Math.max(...scores);
  const separator = best === 0 ? SPACES : SEPARATORS[scores.indexOf(best)];
  return { lines: split(whole, separator).filter(({ cells }) => cells.length > 0), separator };
}
