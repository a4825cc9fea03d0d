import { comparisonText } from "../../report/terminal/compare.js";
import { compare } from "../../workflows/compare.js";
import type { CommonFlags, Context, Outcome } from "../shell/context.js";

export async function run(runs: string[], _flags: CommonFlags, { options }: Context): Promise<Outcome> {
  const { result, reportPath } = await compare(runs, options);
  return { json: result, text: comparisonText(result, reportPath) };
}
