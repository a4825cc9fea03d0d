import { loadRig } from "../../kinds/load.js";
import { levelText } from "../../report/terminal/level.js";
import { level, type LevelRun } from "../../workflows/level/level.js";
import type { CommonFlags, Context, Outcome } from "../shell/context.js";

export const levelOutcome = ({ result, reportPath }: LevelRun, strict = false): Outcome => ({
  json: result,
  text: levelText(result, reportPath),
  failed: strict && !result.passed,
});

export async function run([rigPath]: string[], _: CommonFlags, { options }: Context): Promise<Outcome> {
  return levelOutcome(await level(loadRig(rigPath), options), true);
}
