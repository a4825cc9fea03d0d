import { InputError } from "../errors.js";
import { quoted } from "../text/quote.js";

/** The microphone's own response, to be subtracted from what it measures. */
export interface MicrophoneCalibration {
  /** Rising, and above 0. */
  frequenciesHz: number[];
  magnitudeDb: number[];
  /** Null when the file has no third column. */
  phaseDeg: number[] | null;
}

interface Row {
  line: number;
  text: string;
  fields: string[];
  /** Bare commas part its fields, so none of them can be a decimal comma. */
  commaSeparated: boolean;
}

type Refuse = (row: Row, problem: string) => InputError;

const NUMBER = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i;
const ROW_FORM = "Each row holds a frequency in Hz, a level in dB and optionally a phase in degrees.";
const MAX_LEVEL_DB = 200;

/**
 * Reads rows of Hz, dB and optional degrees, as in the .cal, .txt and .frd files of miniDSP, Dayton,
 * Earthworks and Room EQ Wizard. Other lines, such as a sensitivity, are comments.
 */
export function parseMicrophoneCalibration(text: string, fileName: string): MicrophoneCalibration {
  const refuse: Refuse = (row, problem) => refusal(`${fileName}, line ${row.line}: ${problem}`);
  const rows = dataRows(text);
  checkFields(rows, refuse);
  checkDecimalMarks(rows, refuse);
  const points = risingPoints(rows, refuse);
  if (points.length < 2) {
    throw refusal(`${fileName} has fewer than two rows of a microphone calibration. ${ROW_FORM}`);
  }
  const highestHz = points[points.length - 1][0];
  if (highestHz < 100) {
    throw refuse(
      rows[rows.length - 1],
      `the last frequency is ${highestHz}. Give frequencies in Hz, not kHz.`,
    );
  }
  return {
    frequenciesHz: points.map((point) => point[0]),
    magnitudeDb: points.map((point) => point[1]),
    phaseDeg: points[0].length === 3 ? points.map((point) => point[2]) : null,
  };
}

const refusal = (message: string): InputError => new InputError("bad-microphone-file", message);

/** Above the table, a title may start with a number ("90 degree"); inside it, such a line is a broken row. */
function dataRows(text: string): Row[] {
  const rows: Row[] = [];
  const startsAsNumber = (field = ""): boolean => /^[+-]?[.,]?\d/.test(field);
  text.split(/\r\n|\r|\n/).forEach((raw, index) => {
    const row = { line: index + 1, text: raw.trim(), ...splitFields(raw) };
    const [first, second] = row.fields;
    const opensTable = NUMBER.test(first ?? "") && startsAsNumber(second);
    const continuesTable = startsAsNumber(first) || NUMBER.test(second ?? "");
    if (rows.length > 0 ? continuesTable : opensTable) rows.push(row);
  });
  return rows;
}

function splitFields(raw: string): { fields: string[]; commaSeparated: boolean } {
  const text = raw
    .split(/[*#]|\/\//, 1)[0]
    .normalize("NFKC")
    .replaceAll("\u2212", "-")
    .trim();
  // Quotes, or a space after it, show that a comma parts two fields.
  const marked = text.replace(/",|,"|,\s+/g, ";").replaceAll('"', "");
  const commaSeparated = !/[;\s]/.test(marked) && marked.includes(",");
  const separator = commaSeparated ? "," : marked.includes(";") ? ";" : /\s+/;
  const fields = marked.split(separator).map((field) => field.trim());
  while (fields.at(-1) === "") fields.pop();
  return { fields, commaSeparated };
}

function checkFields(rows: Row[], refuse: Refuse): void {
  for (const row of rows) {
    const count = row.fields.length;
    if (count < 2 || count > 3 || !row.fields.every((field) => NUMBER.test(field))) {
      throw refuse(row, `${quoted(row.text)} is not two or three numbers. ${ROW_FORM}`);
    }
    if (count !== rows[0].fields.length) {
      const first = `line ${rows[0].line} has ${rows[0].fields.length}`;
      throw refuse(
        row,
        `${quoted(row.text)} has ${count} numbers, but ${first}. Give all rows the same columns.`,
      );
    }
  }
}

function checkDecimalMarks(rows: Row[], refuse: Refuse): void {
  const rowWith = (mark: string): Row | undefined =>
    rows.find(({ fields }) => fields.some((field) => field.includes(mark)));
  const [comma, point] = [rowWith(","), rowWith(".")];
  if (comma && point) {
    const found = `${quoted(comma.text)} has a comma in a number, and line ${point.line} has a point`;
    throw refuse(comma, `${found}. Use one decimal mark, and no thousands separator.`);
  }
  const ambiguous = rows.find((row) => row.commaSeparated && row.fields.length === 3);
  if (ambiguous && !point && !comma) {
    const found = `a comma in ${quoted(ambiguous.text)} may be a decimal mark or a separator`;
    throw refuse(ambiguous, `${found}. Write decimal points, or part the columns with tabs.`);
  }
}

function risingPoints(rows: Row[], refuse: Refuse): number[][] {
  const points: number[][] = [];
  for (const row of rows) {
    const point = row.fields.map((field) => Number(field.replace(",", ".")));
    const previous = points.at(-1);
    // An FFT's bin at 0 Hz has no place on a logarithmic axis, and rounding can repeat a row.
    if ((!previous && point[0] === 0) || previous?.every((value, i) => value === point[i])) continue;
    if (!point.every(Number.isFinite) || Math.abs(point[1]) > MAX_LEVEL_DB) {
      throw refuse(
        row,
        `${quoted(row.text)} is out of range: levels end at ±${MAX_LEVEL_DB} dB. ${ROW_FORM}`,
      );
    }
    if (point[0] <= (previous?.[0] ?? 0)) {
      const found = `${point[0]} Hz follows ${previous?.[0] ?? 0} Hz`;
      throw refuse(row, `${found}. Frequencies must rise: keep one curve per file, in order.`);
    }
    points.push(point);
  }
  return points;
}
