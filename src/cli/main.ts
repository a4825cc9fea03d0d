#!/usr/bin/env node
import { setFlagsFromString } from "node:v8";
import { runProgram } from "./program.js";

// Left to itself the heap grows fourfold between collections, which costs a large analysis 150 MB.
setFlagsFromString("--heap-growing-percent=30");

// A closed pipe, as after `| head`, is no reason to leave a run unfinished.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

await runProgram(process.argv.slice(2));
