import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { stripVTControlCharacters } from "node:util";
import { DeviceError, InterruptedError, messageOf } from "../../errors.js";
import { errorCodeOf } from "../../io/file-error.js";
import { printable } from "../../text/quote.js";

/** How long the pipes may stay open after the program has ended, held by something that it left running. */
const DRAIN_MS = 500;

/** Gives the end of what a process has printed: nothing, or a sentence and a few lines to append to a message. */
function tailOf(child: ChildProcess): () => string {
  let text = "";
  for (const pipe of [child.stdout, child.stderr])
    pipe?.setEncoding("utf8").on("data", (more: string) => (text = (text + more).slice(-2000)));
  return () => {
    const lines = printable(stripVTControlCharacters(text).replaceAll("\r", "\n")).split("\n");
    const last = lines.filter((line) => line.trim() !== "").slice(-8);
    return last.length === 0 ? "" : ` It last printed:${last.map((line) => `\n  | ${line}`).join("")}`;
  };
}

function killGroup({ pid }: ChildProcess): void {
  if (pid === undefined) return;
  try {
    if (process.platform === "win32")
      spawnSync("taskkill", ["/pid", `${pid}`, "/t", "/f"], { stdio: "ignore" });
    else process.kill(-pid, "SIGKILL");
  } catch {
    // The group has ended already.
  }
}

function startError(program: string, folder: string, error: unknown): DeviceError {
  const causes: Record<string, string | undefined> = {
    ENOENT: `was not found. Install it, or give its path, which may be relative to ${folder}.`,
    EACCES: "may not be run. Make it executable, or put its interpreter first in the rig's command.",
  };
  const cause = causes[errorCodeOf(error) ?? ""] ?? `could not be started: ${messageOf(error)}.`;
  return new DeviceError("command-not-found", `The program "${program}" ${cause}`);
}

/**
 * Runs a program with no shell, in a process group of its own, and ends whatever is left of that group.
 * Resolves to a quotation of its output.
 */
export async function runProgram(
  [program, ...args]: string[],
  { folder, timeoutSeconds, signal }: { folder: string; timeoutSeconds: number; signal?: AbortSignal },
): Promise<string> {
  let child: ChildProcess;
  try {
    const detached = process.platform !== "win32";
    child = spawn(program, args, { cwd: folder, detached, stdio: ["ignore", "pipe", "pipe"] });
    await once(child, "spawn");
  } catch (error) {
    throw startError(program, folder, error);
  }
  const tail = tailOf(child);
  const closed = new Promise((resolve) => child.once("close", resolve));
  const end = (): void => killGroup(child);
  let timedOut = false;
  const timer = setTimeout(() => {
    timedOut = true;
    end();
  }, 1000 * timeoutSeconds);
  signal?.addEventListener("abort", end);
  process.once("exit", end);
  if (signal?.aborted) end();

  await once(child, "exit");
  clearTimeout(timer);
  signal?.removeEventListener("abort", end);
  process.off("exit", end);
  end();
  await Promise.race([closed, sleep(DRAIN_MS, undefined, { ref: false })]);
  child.stdout?.destroy();
  child.stderr?.destroy();

  if (signal?.aborted) throw new InterruptedError();
  if (timedOut) {
    const found = `"${program}" had not finished after ${timeoutSeconds} s, and was stopped.`;
    throw new DeviceError("command-timeout", `${found} If it needs longer, raise timeoutSeconds.${tail()}`);
  }
  if (child.exitCode === 0) return tail();
  const how = child.signalCode ? `was ended by ${child.signalCode}` : `exited with status ${child.exitCode}`;
  throw new DeviceError("command-failed", `"${program}" ${how}. Check the rig's command.${tail()}`);
}
