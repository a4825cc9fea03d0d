import type { LevelResult } from "../../analysis/level/result.js";
import { columns } from "../../text/columns.js";
import { fixed } from "../../text/plain.js";
import { LEVEL_COLUMNS, levelHeadline, levelRows } from "../pages/level.js";
import { verdictLast } from "./frame.js";

export function levelText(result: LevelResult, reportPath: string): string {
  const { status, headline } = levelHeadline(result);
  const rows = [
    ["Channel", "", ...LEVEL_COLUMNS.map(([label]) => label), "Ended by"],
    ["", "", ...LEVEL_COLUMNS.map(([, unit]) => unit)],
    ...levelRows(result, { fixed }).map(({ name, drive, cells, end }) => [name, drive, ...cells, end]),
  ];
  const told = { ...result, verdict: status };
  return verdictLast(
    told,
    { headline, detail: result.summary },
    columns(rows, { align: "llrrrrrrl" }),
    reportPath,
  );
}
