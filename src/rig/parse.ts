import type { z } from "zod";
import { quoted } from "../text/quote.js";
import { RIG_VERSION } from "./schema.js";
import { entryOf, normalise } from "./yaml/normalise.js";
import { alternatives, type KeyPath, RigProblem, shown } from "./yaml/problem.js";
import type { Entry, Tree } from "./yaml/yaml-tree.js";

const SHAPES: Record<string, string | undefined> = {
  object: "keys with values, as in { key: value }",
  record: "keys with values, as in { key: value }",
  array: "a list, as in [first, second]",
  string: "text, in quotes if it holds brackets or a colon",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
};

/** The keys of a rig file, each checked by itself and with its default. */
export function parseRigFile<Keys>(tree: Tree, schema: z.ZodType<Keys>): Keys {
  if (tree.type !== "map") {
    const found = tree.type === "text" && tree.isNull ? "The file is empty" : "The file has no keys";
    throw new RigProblem([], `${found}, so it is no rig. \`ambirig init\` writes one to start from.`);
  }
  // Before any other key, since a newer file may have keys that are unknown here.
  const version = entryOf(tree, "version")?.value;
  if (version?.type === "text" && Number(version.text) > RIG_VERSION) {
    throw new RigProblem(
      ["version"],
      `It is ${shown(version.text)}, but this ambirig reads rig files up to version ${RIG_VERSION}. Update ambirig.`,
    );
  }
  // Compiling a fast path costs more than it saves on one file.
  const result = schema.safeParse(normalise(tree, schema), { error: explain, jitless: true });
  if (result.success) return result.data;
  throw problemOf(result.error.issues[0], []);
}

/** Of a union's complaints, the one from the form that the user was writing. */
function problemOf(issue: z.core.$ZodIssue, base: KeyPath): RigProblem {
  const path = [...base, ...(issue.path as KeyPath)];
  if (issue.code !== "invalid_union" || issue.errors.length === 0) return new RigProblem(path, issue.message);
  const firsts = issue.errors.map(([first]) => first);
  const isOtherForm = (first: z.core.$ZodIssue): boolean =>
    first.code === "invalid_type" && first.path.length === 0 && first.expected !== "int";
  return problemOf(firsts.find((first) => !isOtherForm(first)) ?? firsts[0], path);
}

/** For the issues to which the schema gives no words of its own. */
function explain(issue: z.core.$ZodRawIssue): string | undefined {
  const { input } = issue;
  const found = input === undefined ? "It is missing." : `It is ${describe(input)}.`;
  switch (issue.code) {
    case "invalid_type": {
      const description = (issue.inst as z.ZodType | undefined)?.description;
      const wanted = `Give ${SHAPES[issue.expected] ?? issue.expected}.`;
      return [found, wanted, ...(description ? [description] : [])].join(" ");
    }
    case "invalid_value":
      return `${found} Use ${alternatives(issue.values.map(String))}.`;
    case "too_small":
      return explainBound(input, issue.inclusive === false ? "more than" : "at least", issue.minimum);
    case "too_big":
      return explainBound(input, issue.inclusive === false ? "less than" : "at most", issue.maximum);
    default:
      return undefined;
  }
}

function describe(input: unknown): string {
  if (typeof input === "string") return input === "" ? "empty" : quoted(input);
  if (typeof input === "number") return String(input);
  return Array.isArray(input) ? "a list" : "a set of keys";
}

function explainBound(input: unknown, relation: string, bound: number | bigint): string {
  if (typeof input === "number") return `It is ${input}. Make it ${relation} ${bound}.`;
  const { length } = input as string | unknown[];
  if (length === 0) return "It is empty. Fill it in.";
  return `It has ${length} ${typeof input === "string" ? "characters" : "items"}. Give ${relation} ${bound}.`;
}

/** The offset of the deepest part of `path` that is in the file, and the path as a user would say it. */
export function locate(tree: Tree, path: KeyPath): { offset: number; key: string } {
  let node: Tree | undefined = tree;
  let offset = tree.offset;
  let key = "";
  for (const part of path) {
    if (typeof part === "number") {
      node = node?.type === "list" ? node.items[part] : undefined;
      offset = node?.offset ?? offset;
      const name = node?.type === "map" ? entryOf(node, "name")?.value : undefined;
      key += `[${name?.type === "text" && name.text.trim() ? shown(name.text) : `item ${part + 1}`}]`;
    } else {
      const entry: Entry | undefined = node?.type === "map" ? entryOf(node, part) : undefined;
      node = entry?.value;
      offset = entry?.offset ?? offset;
      key += `${key && "."}${shown(part)}`;
    }
  }
  return { offset, key };
}
