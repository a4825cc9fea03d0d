import { demo } from "../../workflows/demo.js";
import type { CommonFlags, Context, Outcome } from "../shell/context.js";
import { runOutcome } from "../shell/run-outcome.js";

export async function run(_args: string[], flags: CommonFlags, { options }: Context): Promise<Outcome> {
  return runOutcome(await demo(options), flags);
}
