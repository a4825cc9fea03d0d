import { basename, dirname, join, resolve } from "node:path";
import { setImmediate } from "node:timers/promises";
import { compareRuns } from "../analysis/compare/compare.js";
import type { Comparison } from "../analysis/compare/result.js";
import { InputError, throwIfInterrupted } from "../errors.js";
import { stageFolder, writeFileAtomic } from "../io/atomic.js";
import { kindOf } from "../kinds/index.js";
import type { Compared } from "../kinds/kind/kind.js";
import type { Measurement } from "../measure/model/measurement.js";
import type { Rig } from "../rig/rig.js";
import { defaultRunFolder, findRunFolder, RUN_FILES } from "../store/run-folder.js";
import { writeJson } from "../io/json.js";
import { comparePage } from "../report/pages/compare/page.js";
import type { RunOptions } from "./run/options.js";
import { reopenRun } from "./run/stored-run.js";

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

/** Each run is worked out again from its captures, so that no difference is the software's. */
async function reopened(folders: string[], { signal, onProgress }: CompareOptions) {
  const runs: Compared<Rig, Measurement>[] = [];
  for (const [index, label] of labelsOf(folders).entries()) {
    onProgress?.(`Analysing ${label}`);
    const { rig, measurement, provenance } = reopenRun(folders[index]);
    runs.push({ label, folder: folders[index], rig, measurement, provenance });
    if (rig.kind !== runs[0].rig.kind) {
      const message = `${runs[0].label} measures a ${runs[0].rig.kind} and ${label} a ${rig.kind}, which have no figures in common. Compare runs of one kind.`;
      throw new InputError("runs-differ", message);
    }
    // Lets a Ctrl-C through.
    await setImmediate();
    throwIfInterrupted(signal);
  }
  return runs;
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
    const stored = await reopened(folders, options);
    const kind = kindOf(stored[0].rig);
    const differences = kind.compare(stored);
    const comparison = compareRuns(kind.name, differences);
    writeFileAtomic(join(staged.path, RUN_FILES.report), comparePage(comparison, differences.plots));
    writeJson(join(staged.path, RUN_FILES.result), comparison);
    const folder = staged.commit();
    return { result: comparison, folder, reportPath: join(folder, RUN_FILES.report) };
  } finally {
    staged.discard();
  }
}
