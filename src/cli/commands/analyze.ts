import { loadRig } from "../../kinds/load.js";
import { analyze } from "../../workflows/offline.js";
import type { CommonFlags, Context, Outcome } from "../shell/context.js";
import { runOutcome } from "../shell/run-outcome.js";

export async function run(
  [rigPath, ...captures]: string[],
  flags: CommonFlags & { stimulus?: string },
  { options }: Context,
): Promise<Outcome> {
  return runOutcome(
    await analyze(loadRig(rigPath), captures, { ...options, stimulus: flags.stimulus }),
    flags,
  );
}
