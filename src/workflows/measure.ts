import type { DecoderResult } from "../analysis/decoder/result.js";
import { kindOf, requireKind } from "../kinds/index.js";
import type { DecoderRig, Rig } from "../rig/rig.js";
import type { FinishedRun } from "./run/measured-run.js";
import type { Resumable, RunOptions } from "./run/options.js";
import { recordRun } from "./run/record.js";
import { withSession } from "./run/session.js";

export type DecoderRun = FinishedRun<DecoderRig, DecoderResult>;

/** Plays, captures and analyses a decoder, and writes its run folder. */
export async function measure(rig: Rig, options: RunOptions & Resumable = {}): Promise<DecoderRun> {
  if (kindOf(rig).command !== "measure") requireKind(rig, "decoder", "decoder to measure");
  return withSession(rig as DecoderRig, options, (session) =>
    recordRun(session, options.outDir, { resume: options.resume }),
  );
}
