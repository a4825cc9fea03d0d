import type { Loudspeaker } from "../ambisonics/geometry.js";
import { round, toDegrees } from "../dsp/units.js";
import { InputError } from "../errors.js";
import { quoted } from "../text/quote.js";
import { undefused } from "./csv.js";
import { isNumber, readTable, SUMMARY, type Table, type TableRow } from "./table.js";

const ERROR_CODE = "bad-layout-file";
const FORMS =
  "Head the columns name, azimuth, elevation and distance, or name, x, y and z (front, left and up); " +
  "elevation, distance and z are optional.";

const HEADINGS = {
  name: /^((loud)?speaker[ _]?)?(name|label|id)\b|^(loud)?speaker$/i,
  channel: /^(ch(an(nel)?)?|out(put)?)\b/i,
  azimuth: /^(az(i(m(uth?)?)?)?(\b|_|deg)|angle)/i,
  elevation: /^[eé]l([eé]v(ation)?)?(\b|_|deg)/i,
  distance: /^(dist(ance|anz)?|radius|r|d)(\b|_|m$)/i,
  x: /^x(\b|_|m$)/i,
  y: /^y(\b|_|m$)/i,
  z: /^z(\b|_|m$)/i,
};
type Columns = Partial<Record<keyof typeof HEADINGS, number>>;

const METRES = { mm: 0.001, cm: 0.01, ft: 0.3048, feet: 0.3048, inch: 0.0254, inches: 0.0254 };

/** A row per speaker: name, azimuth, elevation and distance, or whichever of those or x, y and z a header names. */
export function parseLayoutTable(text: string, fileName: string): (Loudspeaker & { channel: number })[] {
  const table = readTable(text, fileName, ERROR_CODE);
  const { rows } = table;
  if (rows.length === 0) throw new InputError(ERROR_CODE, `${fileName} has no rows of speakers. ${FORMS}`);
  const [numbered] = /^#\d+(?=[,;\t])/m.exec(text) ?? [];
  if (numbered) {
    const fix = "Put a name in quotes, or a space after the # of a comment.";
    throw new InputError(
      ERROR_CODE,
      `${fileName}: ${quoted(numbered)} may start a speaker or a comment. ${fix}`,
    );
  }
  const columns = columnsByHeader(table) ?? columnsByPlace(table);
  const values = valuesOf(table, columns);
  const speakers = rows.map((row, i) => {
    const { channel = i + 1, x, y, z = 0, azimuth, elevation = 0, distance } = values[i];
    const name = undefused(row.cells[columns.name ?? -1] ?? "") || `${channel}`;
    const position =
      azimuth === undefined
        ? polar(x ?? 0, y ?? 0, z)
        : {
            azimuthDeg: azimuth,
            elevationDeg: elevation,
            ...(distance !== undefined && { distanceM: distance }),
          };
    return { name, ...position, channel };
  });
  speakers.forEach((speaker, i) => {
    const problem = problemOf(speaker, speakers.slice(0, i));
    if (problem) throw table.refuse(rows[i], `${quoted(rows[i].text)} ${problem}`);
  });
  return speakers.sort((a, b) => a.channel - b.channel);
}

function columnsByHeader(table: Table): Columns | undefined {
  const { header = [], rows } = table;
  const entries = Object.entries(HEADINGS).map(([key, heading]) => [key, table.column(heading)] as const);
  const { x, y, z, azimuth, elevation, distance, ...rest }: Columns = Object.fromEntries(entries);
  if (azimuth === undefined && (x === undefined || y === undefined)) {
    if (header.length < rows[0].cells.length && entries.every(([, index]) => index === undefined))
      return undefined;
    throw table.refuse(rows[0], `the header ${quoted(header.join(", "))} above names no positions. ${FORMS}`);
  }
  table.checkHeaded();
  // A column of words that has another heading, or none, still holds the names.
  if (rows.every(({ cells }) => cells[0] && !isNumber(cells[0])) && !entries.some(([, index]) => index === 0))
    rest.name ??= 0;
  return azimuth === undefined ? { ...rest, x, y, z } : { ...rest, azimuth, elevation, distance };
}

/** Without a header, only what cannot be read in two ways. */
function columnsByPlace(table: Table): Columns {
  const { rows } = table;
  const width = rows[0].cells.length;
  const refuse = (row: TableRow, found: string): InputError =>
    table.refuse(row, `${quoted(row.text)} ${found}. ${FORMS}`);
  const odd = rows.find(({ cells }) => cells.length !== width);
  if (odd) throw refuse(odd, `has ${odd.cells.length} columns, but line ${rows[0].line} has ${width}`);
  if (width > 4 || (width < 4 && rows.every(({ cells }) => isNumber(cells[0]))))
    throw refuse(rows[0], "does not show what its numbers are");
  if (table.numbers([1]).every(([azimuth]) => Math.abs(azimuth) < 20))
    throw refuse(rows[0], "may hold metres or degrees");
  // A third column is a distance to some and an elevation to others.
  if (width === 3 && rows.every(({ cells }) => /^(?!0$|0[.,]0*$)\d([.,]\d*)?$/.test(cells[2])))
    throw refuse(rows[0], "may end in an elevation or a distance");
  return { name: 0, azimuth: 1, elevation: 2, distance: 3 };
}

/** In degrees and metres. A column that is empty throughout is left out, and an empty height is 0. */
function valuesOf(table: Table, columns: Columns): Columns[] {
  const { header, rows } = table;
  const used = Object.entries(columns).filter(
    ([key, index]) =>
      key !== "name" &&
      index !== undefined &&
      (/^(azimuth|x|y)$/.test(key) || rows.some(({ cells }) => cells[index])),
  );
  const scales = used.map(([key, index]) => {
    const heading = header?.[index]?.toLowerCase().split(/[^a-z]+/) ?? [];
    if (key === "elevation" || key === "z") for (const { cells } of rows) cells[index] ||= "0";
    if (/^(azimuth|elevation|channel)$/.test(key)) {
      const clockwise = /(?<!counter.?|anti.?)\b(cw|clockwise)\b/.test(heading.join(" "));
      return (clockwise ? -1 : 1) * (heading.some((word) => /^rad(ians?)?$/.test(word)) ? toDegrees(1) : 1);
    }
    const [, scale] = Object.entries(METRES).find(([unit]) => heading.includes(unit)) ?? [];
    if (!scale) for (const { cells } of rows) cells[index] = (cells[index] ?? "").replace(/(?<=\d)\s*m$/, "");
    return scale ?? 1;
  });
  return table
    .numbers(used.map(([, index]) => index))
    .map((row) => Object.fromEntries(used.map(([key], i) => [key, round(row[i] * scales[i], 10)])));
}

const polar = (x: number, y: number, z: number): Omit<Loudspeaker, "name"> => ({
  azimuthDeg: round(toDegrees(Math.atan2(y, x)), 6),
  elevationDeg: round(toDegrees(Math.atan2(z, Math.hypot(x, y))), 6),
  distanceM: round(Math.hypot(x, y, z), 6),
});

type Speaker = Loudspeaker & { channel: number };

function problemOf(speaker: Speaker, earlier: Speaker[]): string | undefined {
  const { name, channel, azimuthDeg, elevationDeg, distanceM = 1 } = speaker;
  if (SUMMARY.test(name)) return "is no speaker. Remove the row.";
  if (!(Math.abs(azimuthDeg) <= 360 && Math.abs(elevationDeg) <= 90))
    return "is out of range. Azimuth runs from -360° to 360°, and elevation from -90° to 90°.";
  if (!(distanceM >= 0.1 && distanceM <= 100))
    return `is ${distanceM} m from the listener. Give 0.1 to 100 m, or put the unit in the heading, as in "x (cm)".`;
  if (!Number.isInteger(channel) || channel < 1) return `is on channel ${channel}. Count channels from 1.`;
  if (earlier.some((other) => other.channel === channel)) return "repeats a channel. Give each its own.";
  if (earlier.some((other) => other.name.toLowerCase() === name.toLowerCase()))
    return "repeats a name. Give each its own.";
  return undefined;
}
