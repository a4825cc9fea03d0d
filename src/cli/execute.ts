import { AmbirigError, messageOf } from "../errors.js";
import { jsonText } from "../io/json.js";
import { printable } from "../text/quote.js";
import { COMMANDS } from "./command-list.js";
import type { CommonFlags } from "./shell/context.js";
import { progressDisplay, terminalOperator } from "./shell/terminal.js";

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Runs one command, and turns whatever comes of it into output and an exit status. */
export async function execute(usage: string, args: string[], flags: CommonFlags): Promise<void> {
  const { load, plays } = COMMANDS.find((entry) => entry.usage === usage)!;
  const stop = new AbortController();
  // The first signal lets the devices close; a second one ends the process at once.
  if (plays) for (const signal of STOP_SIGNALS) process.once(signal, () => stop.abort());
  const progress = progressDisplay();
  const options = {
    outDir: flags.out,
    allowLoud: flags.allowLoud,
    signal: stop.signal,
    onProgress: progress.show,
    operator: process.stdin.isTTY ? terminalOperator(stop.signal, progress.clear) : undefined,
  };

  try {
    const outcome = await (await load()).run(args, flags as never, { options });
    progress.clear();
    process.stdout.write(`${flags.json ? jsonText(outcome.json) : outcome.text.trimEnd()}\n`);
    process.exitCode = outcome.failed ? 1 : 0;
  } catch (thrown) {
    progress.clear();
    const { code, message, findings, exitStatus } =
      thrown instanceof AmbirigError ? thrown : unexpected(thrown);
    process.stderr.write(`ambirig: ${printable(message)}\n`);
    if (flags.json) process.stdout.write(`${jsonText({ error: { code, message }, findings })}\n`);
    process.exitCode = exitStatus;
  }
}

function unexpected(error: unknown): AmbirigError {
  if (process.env.AMBIRIG_DEBUG) console.error(error);
  const advice = "This is a fault in ambirig. Run it again with AMBIRIG_DEBUG=1, and report what it prints.";
  return new AmbirigError("internal", `${messageOf(error)} ${advice}`, 3);
}
