import type { DecoderRun } from "../workflows/measure.js";
import type { ChainRun } from "../workflows/verify.js";
import type { CommonFlags, Outcome } from "./context.js";
import { decoderOutcome } from "../report/terminal/decoder.js";

/** For the commands that take a run of either kind. */
export async function runOutcome(run: DecoderRun | ChainRun, flags: CommonFlags): Promise<Outcome> {
  if (run.result.kind === "decoder") return decoderOutcome(run as DecoderRun, flags);
  const { formatChain } = await import("./verify.js");
  return {
    json: run.result,
    text: formatChain(run.result, run.reportPath),
    failed: flags.strict && !run.result.passed,
  };
}
