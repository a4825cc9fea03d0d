import type { FieldResult } from "../../analysis/field/result.js";
import { columns } from "../../text/columns.js";
import { plainSpaces } from "../../text/plain.js";
import { headlineOf, methodText, radiusRows } from "../pages/field/wording.js";
import { verdictFirst } from "./frame.js";

export function fieldText(result: FieldResult, reportPath: string): string {
  const lines = [methodText(result.soundField).replaceAll("−", "-"), ...columns(radiusRows(result))];
  return verdictFirst(result, headlineOf(result), lines.map(plainSpaces), reportPath);
}
