import { join } from "node:path";
import { analyseDecoder } from "../analysis/decoder/analyse.js";
import type { DecoderResult } from "../analysis/decoder/result.js";
import { InputError } from "../errors.js";
import { writeFileAtomic } from "../io/atomic.js";
import { RUN_FILES } from "../store/run-folder.js";
import { writeJson } from "../io/json.js";
import { renderDecoderReport } from "../report/pages/decoder.js";
import type { DecoderRig, Rig } from "../rig/rig.js";
import type { FinishedRun, MeasuredRun } from "./measured-run.js";
import type { RunOptions } from "./options.js";
import { recordRun } from "./record.js";
import { withSession } from "./session.js";

export type DecoderRun = FinishedRun<DecoderRig, DecoderResult>;

/** Plays, captures and analyses a decoder, and writes its run folder. */
export async function measure(rig: Rig, options: RunOptions = {}): Promise<DecoderRun> {
  if (rig.kind !== "decoder") {
    throw new InputError(
      "wrong-kind",
      "This rig is a chain, which has no decoder to measure. Use `ambirig verify`.",
    );
  }
  return withSession(rig, options, (session) => recordRun(session, options.outDir, finishDecoderRun));
}

export function finishDecoderRun(
  { rig, measurement, provenance }: MeasuredRun<DecoderRig>,
  folder: string,
): DecoderResult {
  const result = analyseDecoder(measurement, rig, provenance);
  writeFileAtomic(join(folder, RUN_FILES.report), renderDecoderReport({ result, measurement, rig }));
  writeJson(join(folder, RUN_FILES.result), result);
  return result;
}
