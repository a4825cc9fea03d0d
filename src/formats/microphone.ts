import { InputError } from "../errors.js";
import { quoted } from "../text/quote.js";
import { isNumber, readTable, type Table } from "./table.js";

/** The microphone's own response, to be subtracted from what it measures. */
export interface MicrophoneCalibration {
  /** Rising, and above 0. */
  frequenciesHz: number[];
  magnitudeDb: number[];
  /** Null when the file has no third column. */
  phaseDeg: number[] | null;
}

const ERROR_CODE = "bad-microphone-file";
const ROW_FORM = "Each row holds a frequency in Hz, a level in dB and optionally a phase in degrees.";
const MAX_LEVEL_DB = 200;

const FREQUENCY = /^\W*(fr[eé]q|f\b|k?hz)/i;
const LEVEL = /^(?!.*(uncertain|toleran|±))(\W*(mag|spl|level|gain|ampl|resp|pegel|data\b)|.*(\b|_)db)/i;
const PHASE = /^\W*(phase|deg)/i;

/**
 * Reads rows of Hz, dB and optional degrees, as in the .cal, .txt and .frd files of miniDSP, Dayton,
 * Earthworks and Room EQ Wizard, or whichever columns a header calls so. Other lines, such as a
 * sensitivity, are comments.
 */
export function parseMicrophoneCalibration(text: string, fileName: string): MicrophoneCalibration {
  const table = readTable(text, fileName, ERROR_CODE);
  const values = table.numbers(columnsByHeader(table) ?? columnsByPlace(table));
  if (/khz/i.test(table.header?.[table.column(FREQUENCY) ?? -1] ?? ""))
    for (const point of values) point[0] = Number((1000 * point[0]).toPrecision(12));
  const points = risingPoints(table, values);
  if (points.length < 2) {
    const found = `${fileName} has fewer than two rows of a microphone calibration.`;
    throw new InputError(ERROR_CODE, `${found} ${ROW_FORM}`);
  }
  const highestHz = points[points.length - 1][0];
  if (highestHz < 100) {
    throw table.refuse(
      table.rows[table.rows.length - 1],
      `the last frequency is ${highestHz}. Give frequencies in Hz, not kHz.`,
    );
  }
  return {
    frequenciesHz: points.map((point) => point[0]),
    magnitudeDb: points.map((point) => point[1]),
    phaseDeg: points[0].length === 3 ? points.map((point) => point[2]) : null,
  };
}

function columnsByHeader(table: Table): number[] | undefined {
  const { header = [], rows } = table;
  const frequency = table.column(FREQUENCY);
  if (frequency === undefined) return undefined;
  const [level = header.length === 2 ? 1 - frequency : undefined, phase] = [LEVEL, PHASE].map((heading) =>
    table.column(heading),
  );
  if (level === undefined || level === frequency) return undefined;
  // Under "Hz, dB" a third number is the phase, as it is without a header.
  if (frequency === 0 && level === 1 && rows.some(({ cells }) => cells.slice(header.length).some(isNumber)))
    return undefined;
  table.checkHeaded();
  const hasPhase = phase !== undefined && rows.some(({ cells }) => cells[phase]);
  return hasPhase ? [frequency, level, phase] : [frequency, level];
}

/** Words after the numbers are a note. */
function columnsByPlace(table: Table): number[] {
  const { rows } = table;
  const counts = rows.map((row) => {
    // Tabs that only line the columns up leave empty cells.
    if (row.cells.filter(isNumber).length >= 2 && row.cells[0]) row.cells = row.cells.filter(Boolean);
    const word = row.cells.findIndex((cell) => !isNumber(cell));
    const count = word < 0 ? row.cells.length : word;
    if (count === 2 || count === 3) return count;
    const fix = "If it is a comment, start it with *; other columns need a header.";
    throw table.refuse(row, `${quoted(row.text)} is not two or three numbers. ${ROW_FORM} ${fix}`);
  });
  const odd = counts.findIndex((count) => count !== counts[0]);
  if (odd >= 0) {
    const found = `${quoted(rows[odd].text)} has ${counts[odd]} numbers, but line ${rows[0].line} has ${counts[0]}`;
    throw table.refuse(rows[odd], `${found}. Give all rows the same columns.`);
  }
  if (table.commaSeparated && counts[0] === 3 && !rows.some(({ cells }) => /[.,]/.test(cells.join(" ")))) {
    const found = `a comma in ${quoted(rows[0].text)} may be a decimal mark or a separator`;
    throw table.refuse(rows[0], `${found}. Write decimal points, or part the columns with tabs.`);
  }
  return [0, 1, 2].slice(0, counts[0]);
}

function risingPoints(table: Table, values: number[][]): number[][] {
  const points: number[][] = [];
  for (const [index, point] of values.entries()) {
    const row = table.rows[index];
    const previous = points.at(-1);
    // An FFT's bin at 0 Hz has no place on a logarithmic axis, and rounding can repeat a row.
    if ((!previous && point[0] === 0) || previous?.every((value, i) => value === point[i])) continue;
    if (!point.every(Number.isFinite) || Math.abs(point[1]) > MAX_LEVEL_DB) {
      throw table.refuse(
        row,
        `${quoted(row.text)} is out of range: levels end at ±${MAX_LEVEL_DB} dB. ${ROW_FORM}`,
      );
    }
    if (point[0] <= (previous?.[0] ?? 0)) {
      const found = `${point[0]} Hz follows ${previous?.[0] ?? 0} Hz`;
      throw table.refuse(row, `${found}. Frequencies must rise: keep one curve per file, in order.`);
    }
    points.push(point);
  }
  return points;
}
