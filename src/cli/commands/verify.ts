import { loadRig } from "../../kinds/load.js";
import { verify } from "../../workflows/verify.js";
import type { CommonFlags, Context, Outcome } from "../shell/context.js";
import { runOutcome } from "../shell/run-outcome.js";

export async function run(
  [rigPath]: string[],
  { baseline, junit, resume }: CommonFlags & { baseline?: string; junit?: string },
  { options }: Context,
): Promise<Outcome> {
  return runOutcome(await verify(loadRig(rigPath), { ...options, baseline, junit, resume }), {
    strict: true,
  });
}
