import type { ChainResult } from "../analysis/chain/result/result.js";
import { DeviceError, TakeError } from "../errors.js";
import { checkJunitPath, writeJunit } from "../formats/junit.js";
import { microphoneOf } from "../kinds/chain/rig.js";
import { requireKind } from "../kinds/index.js";
import { refusalJunit, verifyJunit } from "../report/pages/verify/junit.js";
import type { ChainRig, Rig } from "../rig/rig.js";
import { BASELINE_FILE, readBaseline } from "../store/baseline-file.js";
import type { FinishedRun } from "./run/measured-run.js";
import type { Resumable, RunOptions } from "./run/options.js";
import { recordRun } from "./run/record.js";
import { withSession } from "./run/session.js";

export type ChainRun = FinishedRun<ChainRig, ChainResult>;

export interface VerifyOptions extends RunOptions, Resumable {
  /** An earlier run's folder, or its result.json: also fail on what has changed since. */
  baseline?: string;
  /** Where to write JUnit XML. */
  junit?: string;
}

/** Measures a chain, judges it and writes its run folder. A chain that fails resolves, with `passed` false. */
export async function verify(rig: Rig, options: VerifyOptions = {}): Promise<ChainRun> {
  requireKind(rig, "chain", "chain to verify");
  // A bad file is refused before anything plays.
  const { junit } = options;
  const baseline = options.baseline === undefined ? undefined : readBaseline(options.baseline, rig);
  microphoneOf(rig);
  if (junit !== undefined) checkJunitPath(junit);

  const run = await withSession(rig, options, (session) =>
    recordRun<ChainRig, ChainResult>(session, options.outDir, {
      resume: options.resume,
      keep: baseline && { [BASELINE_FILE]: baseline },
    }),
  ).catch((error: unknown) => {
    // Otherwise the file of an earlier run, which may have passed, would stand for this one.
    const refused = error instanceof DeviceError || error instanceof TakeError;
    if (junit !== undefined && refused) writeJunit(junit, refusalJunit(rig.name, error));
    throw error;
  });
  if (junit !== undefined) writeJunit(junit, verifyJunit(run.result));
  return run;
}
