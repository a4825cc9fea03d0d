import { dirname, resolve } from "node:path";
import * as z from "zod";
import { backendOf, BACKENDS } from "../devices/backends.js";
import { InputError } from "../errors.js";
import { readText } from "../io/text.js";
import { commonRig, resolvePath, type Attach } from "../rig/build.js";
import { checkControls } from "../rig/checks.js";
import { locate, parseRigFile } from "../rig/parse.js";
import type { Rig, RigSource } from "../rig/rig.js";
import { commonShape } from "../rig/schema.js";
import { RigProblem } from "../rig/yaml/problem.js";
import { parseYaml, type Tree } from "../rig/yaml/yaml-tree.js";
import { quoted } from "../text/quote.js";
import { kindOf, KINDS } from "./index.js";

const MAX_RIG_BYTES = 2 ** 19;

const common = commonShape(
  oneOf(
    "backend",
    BACKENDS.map(({ keys }) => keys),
  ).describe("What plays and captures, as in { backend: portaudio, device: UMC1820 }."),
);

/** A rig file key by key. What must hold between keys is checked as its kind builds the rig. */
export const rigFileSchema = oneOf(
  "kind",
  KINDS.flatMap((kind) => kind.keys?.(common) ?? []),
);

function oneOf<Keys>(tag: string, options: z.ZodType<Keys>[]): z.ZodType<Keys> {
  return z.discriminatedUnion(tag, options as unknown as [z.ZodObject]) as unknown as z.ZodType<Keys>;
}

/** Reads and checks a rig file, and the layout and microphone files that it names. */
export function loadRig(path: string): Rig {
  const text = readText(path, "rig file", MAX_RIG_BYTES);
  const source: RigSource = { folder: dirname(resolve(path)), text, attachments: {} };
  return rigOf(source, path, (typed, what, key, read = (file) => readText(file, what)) => {
    try {
      return (source.attachments[typed] = read(resolvePath(source, typed, key)));
    } catch (error) {
      throw error instanceof InputError ? new RigProblem(key, error.message) : error;
    }
  });
}

/** Rebuilds a rig from its source alone, touching no disk. `label` stands for the file in errors. */
export function parseRig(source: RigSource, label: string): Rig {
  return rigOf(source, label, (typed, what, key) => {
    if (Object.hasOwn(source.attachments, typed)) return source.attachments[typed];
    throw new RigProblem(
      key,
      `The ${what} ${quoted(typed)} was not kept with this rig. Load the rig from its file.`,
    );
  });
}

function rigOf(source: RigSource, label: string, attach: Attach): Rig {
  let tree: Tree = { type: "map", offset: 0, entries: [] };
  try {
    tree = parseYaml(source.text);
    const file = parseRigFile(tree, rigFileSchema);
    const config = backendOf(file.interface).configOf(file.interface);
    const kind = KINDS.find((other) => kindOf(file) === KINDS[0] && other.claims?.(file)) ?? kindOf(file);
    const rig = kind.rigOf(file, commonRig(file, config, source), attach);
    checkControls(rig);
    return rig;
  } catch (error) {
    if (!(error instanceof RigProblem)) throw error;
    const { offset, key } = locate(tree, error.path);
    const line = source.text.slice(0, error.offset ?? offset).split("\n").length;
    throw new InputError("bad-rig", `${label}, line ${line}${key && `, ${key}`}: ${error.message}`);
  }
}
