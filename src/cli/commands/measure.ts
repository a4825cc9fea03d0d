import { loadRig } from "../../kinds/load.js";
import { measure } from "../../workflows/measure.js";
import type { CommonFlags, Context, Outcome } from "../shell/context.js";
import { runOutcome } from "../shell/run-outcome.js";

export async function run([rigPath]: string[], flags: CommonFlags, { options }: Context): Promise<Outcome> {
  return runOutcome(await measure(loadRig(rigPath), { ...options, resume: flags.resume }), flags);
}
