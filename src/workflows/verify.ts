import { existsSync } from "node:fs";
import { join } from "node:path";
import { analyseChain } from "../analysis/chain/analyse.js";
import { methodFindings } from "../analysis/chain/baseline/findings.js";
import type { ChainResult } from "../analysis/chain/result/result.js";
import { DeviceError, InputError, TakeError } from "../errors.js";
import { writeFileAtomic } from "../io/atomic.js";
import { checkJunitPath, writeJunit } from "../formats/junit.js";
import { type MicrophoneCalibration, parseMicrophoneCalibration } from "../formats/microphone.js";
import { RUN_FILES } from "../store/run-folder.js";
import { writeJson } from "../io/json.js";
import { worstFirst } from "../findings.js";
import { refusalJunit, verifyJunit } from "../report/pages/verify/junit.js";
import { verifyPage } from "../report/pages/verify/page.js";
import type { ChainRig, Rig } from "../rig/rig.js";
import { readBaseline } from "../store/baseline-file.js";
import type { FinishedRun, MeasuredRun } from "./measured-run.js";
import type { RunOptions } from "./options.js";
import { recordRun } from "./record.js";
import { withSession } from "./session.js";

export type ChainRun = FinishedRun<ChainRig, ChainResult>;

export interface VerifyOptions extends RunOptions {
  /** An earlier run's folder, or its result.json: also fail on what has changed since. */
  baseline?: string;
  /** Where to write JUnit XML. */
  junit?: string;
}

/** In the run folder, so that `report` can compare again anywhere. */
const BASELINE_FILE = "baseline.json";

/** Measures a chain, judges it and writes its run folder. A chain that fails resolves, with `passed` false. */
export async function verify(rig: Rig, options: VerifyOptions = {}): Promise<ChainRun> {
  if (rig.kind !== "chain") {
    throw new InputError(
      "wrong-kind",
      "This rig is a decoder, and verify checks a chain. Use `ambirig measure`, or a rig with `kind: chain`.",
    );
  }
  // A bad file is refused before anything plays.
  const { junit } = options;
  const baseline = options.baseline === undefined ? undefined : readBaseline(options.baseline, rig);
  microphoneOf(rig);
  if (junit !== undefined) checkJunitPath(junit);

  const run = await withSession(rig, options, (session) =>
    recordRun(session, options.outDir, (measured, folder) => {
      if (baseline) writeJson(join(folder, BASELINE_FILE), baseline);
      return finishChainRun(measured, folder);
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

export function microphoneOf({ acoustic, source }: ChainRig): MicrophoneCalibration | undefined {
  const path = acoustic?.microphone;
  return path === undefined ? undefined : parseMicrophoneCalibration(source.attachments[path], path);
}

/** Judges a run, against the baseline that `folder` holds if it holds one, and writes its result and report. */
export function finishChainRun(
  { rig, measurement, provenance }: MeasuredRun<ChainRig>,
  folder: string,
): ChainResult {
  const baselinePath = join(folder, BASELINE_FILE);
  const baseline = existsSync(baselinePath) ? readBaseline(baselinePath, rig) : undefined;
  const result = {
    ...analyseChain(measurement, rig, { microphone: microphoneOf(rig), baseline }),
    provenance,
  };
  if (baseline) result.findings = worstFirst([...result.findings, ...methodFindings(result, baseline)]);
  writeFileAtomic(join(folder, RUN_FILES.report), verifyPage(result, rig));
  writeJson(join(folder, RUN_FILES.result), result);
  return result;
}
