import { findLevelFolder } from "../../store/level-folder.js";
import { reportLevel } from "../../workflows/level/level.js";
import { report } from "../../workflows/offline.js";
import type { CommonFlags, Outcome } from "../shell/context.js";
import { runOutcome } from "../shell/run-outcome.js";
import { levelOutcome } from "./level.js";

export async function run([folder]: string[], flags: CommonFlags): Promise<Outcome> {
  if (findLevelFolder(folder) !== undefined) return levelOutcome(reportLevel(folder), flags.strict);
  return runOutcome(await report(folder), flags);
}
