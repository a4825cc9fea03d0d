import { acnOfName, channelOrder, type Format } from "../../ambisonics/conventions.js";
import type { Matrix } from "../../dsp/linalg.js";
import { InputError } from "../../errors.js";
import { quoted } from "../../text/quote.js";
import { isNumber, readTable, SUMMARY, type Table } from "../table.js";

/** What a table's columns are taken for when it has no header, and what its rows may be named. */
export interface Inputs {
  format: Format;
  acns: readonly number[];
  speakers?: readonly { name: string }[];
}

const CODE = "bad-matrix-file";
const HEADER_FIX = "Head each column of gains with its component, as in W, X, Y or acn0, acn1.";
/** Headings of numbers that are known to be no gains. */
const BESIDE =
  /^(|#|no\.?|n?r|index|id|row|name|label|speaker|ls|ch|channel|out|output|az|el|dist|radius)(?![a-z])|^(azim|elev|dist|loudspeaker)/i;

const acnOf = (heading: string): number | undefined =>
  acnOfName(heading.replace(/\s*[([].*/, "").replace(/^acn[\s_-]*/i, "acn"));

function headedColumns(table: Table, header: string[]): Map<number, number> {
  const [first] = table.rows;
  const columns = new Map<number, number>();
  for (const [index, heading] of header.entries()) {
    const acn = acnOf(heading);
    if (acn !== undefined && columns.has(acn))
      throw table.refuse(first, `two columns are headed ${quoted(heading)}. Keep one.`);
    if (acn !== undefined) columns.set(acn, index);
    else if (isNumber(first.cells[index]) && heading !== "" && !BESIDE.test(heading))
      throw table.refuse(first, `the heading ${quoted(heading)} names no component. ${HEADER_FIX}`);
  }
  table.checkHeaded();
  return columns;
}

/** Only where one reading is possible: the format's own channel order, of the rig's components or of all. */
function bareColumns(table: Table, inputs: Inputs | undefined): Map<number, number> {
  const [first] = table.rows;
  // By all rows, or one bad cell in the first would move the components along.
  const numeric = [...first.cells.keys()].filter(
    (index) => 2 * table.rows.filter(({ cells }) => isNumber(cells[index])).length >= table.rows.length,
  );
  const uneven = table.rows.find(({ cells }) => cells.length !== first.cells.length);
  if (uneven)
    throw table.refuse(
      uneven,
      `the row has ${uneven.cells.length} cells, and the first has ${first.cells.length}. Give each the same.`,
    );
  // A first column or row that counts up holds labels.
  const counts =
    first.cells.every((cell, c) => Number(cell) - Number(first.cells[0]) === c) ||
    table.rows.every(({ cells }, r) => Number(cells[numeric[0]]) - Number(first.cells[numeric[0]]) === r);
  if (inputs && !counts) {
    const whole =
      Number.isInteger(Math.sqrt(numeric.length)) &&
      Math.max(...inputs.acns) < numeric.length &&
      (inputs.format !== "fuma" || numeric.length <= 16);
    const own = numeric.length === inputs.acns.length;
    const acns = channelOrder(inputs.format, own ? inputs.acns : [...numeric.keys()]);
    if (own ? acns.every((acn, c) => acn === inputs.acns[c]) : whole)
      return new Map(acns.map((acn, c) => [acn, numeric[c]]));
  }
  throw table.refuse(
    first,
    `it is not clear which components these ${numeric.length} columns are. ${HEADER_FIX}`,
  );
}

/** A spreadsheet sorts rows, so those that all bear the names of the rig's speakers go by them. */
function inRigOrder(table: Table, matrix: Matrix, speakers: Inputs["speakers"] = []): Matrix {
  const names = table.rows.map(({ cells }) => cells.find((cell) => cell && !isNumber(cell)) ?? "");
  const total = names.findIndex((name) => SUMMARY.test(name));
  if (total >= 0)
    throw table.refuse(table.rows[total], `${quoted(names[total])} is no speaker. Remove the row.`);
  const rows = speakers
    .map(({ name }) => names.findIndex((other) => other.toLowerCase() === name.toLowerCase()))
    .filter((row) => row >= 0);
  return new Set(rows).size === matrix.length ? rows.map((row) => matrix[row]) : matrix;
}

/** A row of gains for each speaker. The columns go by their header. */
export function parseMatrixTable(
  text: string,
  fileName: string,
  inputs?: Inputs,
): { acns: number[]; matrix: Matrix } {
  const table = readTable(text, fileName, CODE);
  if (table.rows.length === 0)
    throw new InputError(CODE, `${fileName} has no rows of numbers. Give a row of gains for each speaker.`);
  const { header } = table;
  const headed = header?.some((heading) => acnOf(heading) !== undefined);
  if (header && !headed && header.length >= table.rows[0].cells.length)
    throw table.refuse(
      table.rows[0],
      `the header ${quoted(header.join(", "))} names no component. ${HEADER_FIX}`,
    );
  const columns = header && headed ? headedColumns(table, header) : bareColumns(table, inputs);
  const matrix = table.numbers([...columns.values()]);
  const huge = matrix.findIndex((row) => !row.every(Number.isFinite));
  if (huge >= 0) throw table.refuse(table.rows[huge], "a gain is too large. Check its exponent.");
  return { acns: [...columns.keys()], matrix: inRigOrder(table, matrix, inputs?.speakers) };
}
