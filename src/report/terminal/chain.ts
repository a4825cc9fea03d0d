import type { ChainResult } from "../../analysis/chain/result/result.js";
import type { CheckStatus } from "../../analysis/limits.js";
import { fixed } from "../../text/plain.js";
import {
  type CheckTable,
  checkTable,
  directionTable,
  headlineOf,
  trimTable,
  bassNote,
} from "../pages/verify/tables.js";
import { LAYOUT_FILE } from "../pages/verify/layout.js";
import { colours } from "./colours.js";
import { verdictLast } from "./frame.js";
import { columns } from "../../text/columns.js";

interface Cell {
  text: string;
  status?: CheckStatus;
}

const MARKS: Record<CheckStatus, string> = { pass: " ", skipped: " ", fail: "!", inconclusive: "?" };
const WORDS: Record<CheckStatus, string> = {
  pass: "pass",
  skipped: "-",
  fail: "FAIL",
  inconclusive: "unsure",
};

function paint(text: string, status: CheckStatus | undefined): string {
  return status === "fail" ? colours.red(text) : status === "inconclusive" ? colours.yellow(text) : text;
}

/** The first `leftCount` columns are aligned to the left; the others to the right, before their mark. */
function aligned(rows: Cell[][], leftCount: number): string[] {
  return columns(
    rows.map((row) => row.map(({ text }) => text)),
    {
      align: `${"l".repeat(leftCount)}r`,
      gap: " ",
      paint: (text, r, c) =>
        paint(text + MARKS[(c >= leftCount && rows[r][c].status) || "pass"], rows[r][c].status),
    },
  );
}

const plain = (texts: string[]): Cell[] => texts.map((text) => ({ text }));

function checkLines({ columns, rows }: CheckTable): string[] {
  const header = [
    plain(["Channel", "", ...columns.map(({ label }) => label)]),
    plain(["", "", ...columns.map(({ unit }) => unit)]),
  ];
  const body = rows.map(({ name, status, cells }) => [
    { text: name },
    { text: WORDS[status], status },
    ...cells,
  ]);
  return aligned([...header, ...body, plain(["Limit", "", ...columns.map(({ limit }) => limit)])], 2);
}

function figureLines(title: string, { headings, rows }: ReturnType<typeof trimTable>): string[] {
  return ["", title, ...aligned([headings, ...rows].map(plain), 1)];
}

function localisationLines({ localisation, passed }: ChainResult): string[] {
  if (!localisation || passed) return [];
  const [rV, rE] = [localisation.rV, localisation.rE].map(({ worstShiftDeg }) => fixed(worstShiftDeg, 1));
  return [`With an ideal decoder, this chain would turn rV by up to ${rV}° and rE by up to ${rE}°.`];
}

export function chainText(result: ChainResult, reportPath: string): string {
  const { baseline, room } = result;
  const bass = bassNote(result);
  const lines = [
    "Gain, delay, response and phase are against the median channel:",
    ...checkLines(checkTable(result, "limits")),
    ...(bass ? [bass] : []),
    ...(baseline ? ["", "Changes since the baseline:", ...checkLines(checkTable(result, "baseline"))] : []),
    ...(result.acoustic && result.median
      ? figureLines("Distances, and the trims that would align the speakers:", trimTable(result))
      : []),
    ...(room
      ? figureLines(`Directions, as ${LAYOUT_FILE} beside the report has them:`, directionTable(result, room))
      : []),
  ];
  return verdictLast(result, headlineOf(result), lines, reportPath, localisationLines(result));
}
