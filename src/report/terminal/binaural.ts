import type { BinauralResult } from "../../analysis/binaural/result.js";
import { columns } from "../../text/columns.js";
import { plainSpaces } from "../../text/plain.js";
import { figureRows, HEADLINES, limitText, valueText } from "../pages/binaural/wording.js";
import { verdictFirst } from "./frame.js";

export function binauralText({ result, reportPath }: { result: BinauralResult; reportPath: string }): string {
  const checks = result.criteria.map((one) => [
    one.id,
    one.status,
    one.status === "skipped" ? "" : `${valueText(one)} (${limitText(one)})`,
  ]);
  const tables = [
    ...columns(checks, { align: "l" }),
    ...(result.cues.length > 0 ? ["", ...columns(figureRows(result))] : []),
  ];
  const lines = tables.map((line) => plainSpaces(line).replace(/[−–]/g, "-"));
  return verdictFirst(result, HEADLINES[result.verdict], lines, reportPath);
}
