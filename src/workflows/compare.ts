import { basename, dirname, join, resolve } from "node:path";
import { setImmediate } from "node:timers/promises";
import { analyseDecoder } from "../analysis/decoder/analyse.js";
import { analyseChain } from "../analysis/chain/analyse.js";
import type { ChainSubject } from "../analysis/compare/kinds/chain.js";
import { compareRuns, type Subjects } from "../analysis/compare/compare.js";
import type { DecoderSubject } from "../analysis/compare/kinds/decoder.js";
import type { Comparison } from "../analysis/compare/result.js";
import { InputError, throwIfInterrupted } from "../errors.js";
import { stageFolder, writeFileAtomic } from "../io/atomic.js";
import { defaultRunFolder, findRunFolder, RUN_FILES } from "../store/run-folder.js";
import { writeJson } from "../io/json.js";
import { comparePage } from "../report/pages/compare/page.js";
import type { ChainRig, DecoderRig } from "../rig/rig.js";
import type { MeasuredRun } from "./run/measured-run.js";
import type { RunOptions } from "./run/options.js";
import { reopenRun } from "./run/stored-run.js";
import { microphoneOf } from "../kinds/chain/rig.js";

export type CompareOptions = Pick<RunOptions, "outDir" | "signal" | "onProgress">;

export interface ComparisonRun {
  result: Comparison;
  folder: string;
  reportPath: string;
}

/** The folder's name; with its parent's, and then a number, where that is not enough. */
function labelsOf(folders: string[]): string[] {
  const clashes = (names: string[], i: number): boolean =>
    names.filter((name) => name === names[i]).length > 1;
  const short = folders.map((folder) => basename(folder));
  const long = short.map((name, i) =>
    clashes(short, i) ? `${basename(dirname(folders[i]))}/${name}` : name,
  );
  return long.map((name, i) => (clashes(long, i) ? `${short[i]} (${i + 1})` : name));
}

/** An acoustic run is seen through the first run's window: another would make it differ for no reason. */
function chainResult(
  { rig, measurement, provenance }: MeasuredRun<ChainRig>,
  first: ChainSubject | undefined,
) {
  const microphone = microphoneOf(rig);
  const acoustic = rig.acoustic && {
    ...rig.acoustic,
    windowMs: first?.result.acoustic?.windowMs ?? rig.acoustic.windowMs,
  };
  return { ...analyseChain(measurement, { ...rig, acoustic }, { microphone }), provenance };
}

/** Each run is worked out again from its captures, so that no difference is the software's. */
async function subjectsOf(folders: string[], { signal, onProgress }: CompareOptions): Promise<Subjects> {
  const decoders: DecoderSubject[] = [];
  const chains: ChainSubject[] = [];
  for (const [index, label] of labelsOf(folders).entries()) {
    onProgress?.(`Analysing ${label}`);
    const folder = folders[index];
    const run = reopenRun(folder);
    if (run.rig.kind === "decoder") {
      const { rig, measurement, provenance } = run as MeasuredRun<DecoderRig>;
      decoders.push({
        label,
        folder,
        rig,
        measurement,
        result: analyseDecoder(measurement, rig, provenance),
      });
    } else {
      chains.push({ label, folder, result: chainResult(run as MeasuredRun<ChainRig>, chains.at(0)) });
    }
    if (decoders.length > 0 && chains.length > 0) {
      const message = `${decoders[0].label} measures a decoder and ${chains[0].label} a chain, which have no figures in common. Compare runs of one kind.`;
      throw new InputError("runs-differ", message);
    }
    // Lets a Ctrl-C through.
    await setImmediate();
    throwIfInterrupted(signal);
  }
  return chains.length > 0 ? { kind: "chain", runs: chains } : { kind: "decoder", runs: decoders };
}

/** Sets stored runs against the first of them, and writes a result and a report. Plays nothing. */
export async function compare(runs: readonly string[], options: CompareOptions = {}): Promise<ComparisonRun> {
  if (runs.length < 2) {
    throw new InputError(
      "usage",
      `A comparison needs two or more runs, but got ${runs.length}. Name their folders.`,
    );
  }
  const folders = runs.map((run) => resolve(findRunFolder(run)));
  const staged = stageFolder(options.outDir ?? defaultRunFolder("comparison"));
  try {
    const subjects = await subjectsOf(folders, options);
    const { comparison, overlays } = compareRuns(subjects);
    writeFileAtomic(join(staged.path, RUN_FILES.report), comparePage(comparison, subjects, overlays));
    writeJson(join(staged.path, RUN_FILES.result), comparison);
    const folder = staged.commit();
    return { result: comparison, folder, reportPath: join(folder, RUN_FILES.report) };
  } finally {
    staged.discard();
  }
}
