import { dirname, resolve } from "node:path";
import { InputError } from "../errors.js";
import { readText } from "../io/text.js";
import { quoted } from "../text/quote.js";
import { type Attach, buildRig, resolvePath } from "./build.js";
import { checkRig } from "./checks.js";
import { locate, parseRigFile } from "./parse.js";
import { RigProblem } from "./yaml/problem.js";
import type { Rig, RigSource } from "./rig.js";
import { parseYaml, type Tree } from "./yaml/yaml-tree.js";

const MAX_RIG_BYTES = 2 ** 19;

/** Reads and checks a rig file, and the layout and microphone files that it names. */
export function loadRig(path: string): Rig {
  const text = readText(path, "rig file", MAX_RIG_BYTES);
  const source: RigSource = { folder: dirname(resolve(path)), text, attachments: {} };
  return rigOf(source, path, (typed, what, key) => {
    try {
      return (source.attachments[typed] = readText(resolvePath(source, typed, key), what));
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
    const file = parseRigFile(tree);
    const rig = buildRig(file, source, attach);
    checkRig(rig, file);
    return rig;
  } catch (error) {
    if (!(error instanceof RigProblem)) throw error;
    const { offset, key } = locate(tree, error.path);
    const line = source.text.slice(0, error.offset ?? offset).split("\n").length;
    throw new InputError("bad-rig", `${label}, line ${line}${key && `, ${key}`}: ${error.message}`);
  }
}
