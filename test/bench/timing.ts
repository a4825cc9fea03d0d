import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packagePath } from "../../src/package.js";

export const cwd = mkdtempSync(join(tmpdir(), "ambirig-bench-"));
export const CLI = [process.execPath, packagePath("dist/cli/main.js")];
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Wall time, peak memory and CPU time by GNU time, and what was printed. */
export function once(command, env = {}) {
  rmSync(join(cwd, "out"), { recursive: true, force: true });
  const start = performance.now();
  const run = spawnSync("/usr/bin/time", ["-f", "%M %U %S", "-o", "rss", ...command], {
    cwd,
    env: { ...process.env, ...env },
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  if (run.status !== 0) throw new Error(`${command.join(" ")} failed: ${run.error ?? run.stderr}`);
  const seconds = (performance.now() - start) / 1000;
  const [kb, user, system] = readFileSync(join(cwd, "rss"), "utf8").split(" ").map(Number);
  return {
    seconds,
    cpuSeconds: user + system,
    mb: kb / 1024,
    stdout: run.stdout,
  };
}

/** Medians over rounds in which the commands take turns. */
export function race(rounds, ...commands) {
  const runs = Array.from({ length: rounds }, () => commands.map((command) => once(command)));
  return commands.map((_, k) => ({
    seconds: median(runs.map((round) => round[k].seconds)),
    cpuSeconds: median(runs.map((round) => round[k].cpuSeconds)),
    mb: median(runs.map((round) => round[k].mb)),
    stdout: runs[0][k].stdout,
  }));
}

export const cost = ({ seconds, cpuSeconds, mb }) =>
  `${seconds.toPrecision(3)} s (${cpuSeconds.toFixed(2)} s of CPU), ${mb.toFixed(0)} MB`;
export const ratio = (a, b) => `${(a / b).toFixed(2)}×`;
