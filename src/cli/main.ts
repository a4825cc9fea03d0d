#!/usr/bin/env node
import { runProgram } from "./program.js";

// A closed pipe, as after `| head`, is no reason to leave a run unfinished.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

await runProgram(process.argv.slice(2));
