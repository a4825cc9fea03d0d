import { homedir } from "node:os";
import { resolve } from "node:path";
import { quoted } from "../text/quote.js";
import { benchShape, type BenchConfig } from "./bench-schema.js";
import type { InterfaceConfig, RigBase, RigSource } from "./rig.js";
import type { CommonKeys } from "./schema.js";
import { RigProblem, type KeyPath } from "./yaml/problem.js";

/** The text of a file that the rig names, at `key`. For a binary file, `read` makes the text that is kept of it. */
export type Attach = (path: string, what: string, key: KeyPath, read?: (path: string) => string) => string;

/** Gives the keys that every kind has the names that the code uses. */
export function commonRig(file: CommonKeys, config: InterfaceConfig, source: RigSource): RigBase {
  return {
    name: file.name,
    sampleRate: file.sampleRate,
    speedOfSoundMps: file.speedOfSound,
    interface: config,
    ...(file.loopback && { loopback: file.loopback }),
    excitation: file.excitation,
    ...(file.calibration && { calibrationPath: resolvePath(source, file.calibration, ["calibration"]) }),
    bench: Object.fromEntries(Object.entries(file).filter(([key]) => key in benchShape)) as BenchConfig,
    level: file.level,
    source,
  };
}

/** A rig written on Windows works elsewhere, and `~` is the home folder. */
export function resolvePath(source: RigSource, typed: string, key: KeyPath): string {
  if (/\p{Cc}/u.test(typed)) {
    throw new RigProblem(
      key,
      `${quoted(typed)} holds a control character, as \\t or \\n between double quotes gives. Use forward slashes.`,
    );
  }
  return resolve(source.folder, typed.replaceAll("\\", "/").replace(/^~(?=\/)/, homedir));
}
