import { dirname, isAbsolute, parse, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { InputError } from "../errors.js";
import { writeFileAtomic } from "../io/atomic.js";
import { safeFileName } from "../io/file-names.js";
import { quoted } from "../text/quote.js";
import { packagePath } from "../package.js";
import type { Rig } from "../rig/rig.js";
import { rigTemplate } from "../rig/template.js";

export interface InitOptions {
  /** By default `decoder`. */
  kind?: Rig["kind"];
  /** For the built-in bench, instead of an audio interface. */
  simulated?: boolean;
}

/** Writes a commented rig file, and returns its absolute path. An existing file is refused. */
export function initRig(path: string, { kind = "decoder", simulated = false }: InitOptions = {}): string {
  if (kind !== "decoder" && kind !== "chain") {
    throw new InputError(
      "usage",
      `There is no kind of rig called ${quoted(String(kind))}. Use decoder or chain.`,
    );
  }
  const calibration = `calibration/${safeFileName(parse(path).name)}.json`;
  const text = rigTemplate({ kind, simulated, schemaLocation: schemaLocationFor(path), calibration });
  writeFileAtomic(path, text, { overwrite: false });
  return resolve(path);
}

/** Relative where the package is installed below the rig's folder, so that the two can move together. */
function schemaLocationFor(rigPath: string): string {
  const schema = packagePath("rigs", "rig.schema.json");
  const path = relative(dirname(resolve(rigPath)), schema);
  const isPortable = !path.startsWith("..") && !isAbsolute(path) && !/\s/.test(path);
  return isPortable ? `./${path.replaceAll(sep, "/")}` : pathToFileURL(schema).href;
}
