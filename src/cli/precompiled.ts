// In dist/ this stands in for execute.ts, whose bundle the build has compiled ahead. That saves a tenth of a short run.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Script } from "node:vm";
import type * as Execute from "./execute.js";

const bundle = new URL("commands.cjs", import.meta.url);
// Any other version of Node passes over the bytecode, and compiles the text.
const script = new Script(readFileSync(bundle, "utf8"), {
  filename: bundle.href,
  cachedData: readFileSync(new URL("commands.bytecode", import.meta.url)),
});
const load = script.runInThisContext() as (require: NodeJS.Require, url: string) => typeof Execute;

export const { execute } = load(createRequire(bundle), bundle.href);
