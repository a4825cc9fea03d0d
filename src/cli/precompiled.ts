// In dist/ this stands in for execute.ts, whose bundle the build has compiled ahead. That saves a tenth of a short run.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Script } from "node:vm";
import type * as Execute from "./execute.js";

const bundle = new URL("commands.cjs", import.meta.url);
// V8's own check lets through bytecode from some other builds of Node, which could crash this one.
const bytecode = new URL(`commands-${process.version}-${process.platform}-${process.arch}.bytecode`, bundle);
const script = new Script(readFileSync(bundle, "utf8"), {
  filename: bundle.href,
  cachedData: existsSync(bytecode) ? readFileSync(bytecode) : undefined,
});
const load = script.runInThisContext() as (require: NodeJS.Require, url: string) => typeof Execute;

export const { execute } = load(createRequire(bundle), bundle.href);
