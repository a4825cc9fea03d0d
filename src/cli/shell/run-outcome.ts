import { kindOf } from "../../kinds/index.js";
import type { Rig } from "../../rig/rig.js";
import type { FinishedRun } from "../../workflows/run/measured-run.js";
import type { CommonFlags, Outcome } from "./context.js";

export function runOutcome(run: FinishedRun<Rig, unknown>, { strict }: CommonFlags): Outcome {
  const kind = kindOf(run.rig);
  return { json: run.result, text: kind.text(run), failed: strict && !kind.passed(run.result) };
}
