import type { Operator } from "../../devices/serial/operator.js";
import { InterruptedError } from "../../errors.js";
import { printable } from "../../text/quote.js";

const BAR_WIDTH = 20;

/** Progress on stderr: a bar that redraws on a terminal, and one line per step in a pipe. */
export function progressDisplay(): { show: (step: string, fraction?: number) => void; clear: () => void } {
  const redraws = process.stderr.isTTY && process.env.TERM !== "dumb";
  let lastStep = "";
  let barShown = false;
  const clear = (): void => {
    if (barShown) process.stderr.write("\r\x1b[K");
    barShown = false;
  };
  const show = (step: string, fraction?: number): void => {
    clear();
    if (redraws && fraction !== undefined) {
      const bar = "#".repeat(Math.round(BAR_WIDTH * Math.min(1, fraction))).padEnd(BAR_WIDTH, ".");
      process.stderr.write(`[${bar}] ${printable(step)}`.slice(0, (process.stderr.columns || 80) - 1));
      barShown = true;
    } else if (step !== lastStep || fraction === undefined) process.stderr.write(`${printable(step)}\n`);
    lastStep = step;
  };
  return { show, clear };
}

export function terminalOperator(signal: AbortSignal, beforeAsking: () => void): Operator {
  return {
    async ask(instruction) {
      const { createInterface } = await import("node:readline/promises");
      beforeAsking();
      const lines = createInterface({ input: process.stdin, output: process.stderr });
      // At a prompt, Ctrl-C and Ctrl-D close the interface instead of raising a signal.
      const closed = new Promise<never>((_, reject) =>
        lines.once("close", () => reject(new InterruptedError())),
      );
      try {
        await Promise.race([
          lines.question(`${printable(instruction)}\nPress Enter when done. `, { signal }),
          closed,
        ]);
      } catch {
        process.stderr.write("\n");
        throw new InterruptedError();
      } finally {
        lines.close();
      }
    },
  };
}
