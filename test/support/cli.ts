import { spawn } from "node:child_process";
import { runProgram } from "../../src/cli/program.js";
import { packagePath } from "../../src/package.js";

/** Starts the built command. `done` resolves to its status and output; `json` parses stdout. */
export function startCli(args, { cwd, env } = {}) {
  const child = spawn(process.execPath, [packagePath("dist/cli/main.js"), ...args], {
    cwd,
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  let stdout = "";
  let stderr = "";
  child.stdout.setEncoding("utf8").on("data", (text) => (stdout += text));
  child.stderr.setEncoding("utf8").on("data", (text) => (stderr += text));
  const done = new Promise((resolve) =>
    child.on("close", (status) => resolve({ status, stdout, stderr, json: () => JSON.parse(stdout) })),
  );
  return { child, done };
}

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"];
let busy = false;

/**
 * Runs a command line to its end, like `startCli(...).done`, but in this process and from src/, which saves a
 * second. With an `env`, or beside another run, it needs a process of its own and gets one.
 */
export async function runCli(args, { cwd = process.cwd(), env } = {}) {
  if (env || busy) return startCli(args, { cwd, env }).done;
  const home = process.cwd();
  const listeners = SIGNALS.flatMap((signal) => process.listeners(signal));
  const printed = { stdout: "", stderr: "" };
  const writers = Object.keys(printed).map((name) => [process[name], process[name].write]);
  process.chdir(cwd);
  busy = true;
  for (const name of Object.keys(printed)) process[name].write = (text) => ((printed[name] += text), true);
  try {
    await runProgram(args);
    return { status: process.exitCode ?? 0, ...printed, json: () => JSON.parse(printed.stdout) };
  } finally {
    for (const [stream, write] of writers) stream.write = write;
    for (const signal of SIGNALS) {
      for (const added of process.listeners(signal))
        if (!listeners.includes(added)) process.off(signal, added);
    }
    process.exitCode = undefined;
    process.chdir(home);
    busy = false;
  }
}
