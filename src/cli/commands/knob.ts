import { emitKeypressEvents, type Key } from "node:readline";
import type { KnobGoal, TimedReading } from "../../analysis/knob/knob-reading.js";
import { openAudio } from "../../devices/backends.js";
import { modelOf } from "../../devices/simulated/model.js";
import { clamp } from "../../dsp/statistics.js";
import { InputError } from "../../errors.js";
import { loadRig } from "../../kinds/load.js";
import { findingLines } from "../../report/terminal/findings.js";
import { gaugeLines, readingLine } from "../../report/terminal/gauge.js";
import type { Rig } from "../../rig/rig.js";
import { printable } from "../../text/quote.js";
import { knob, type KnobOptions } from "../../workflows/knob.js";
import type { CommonFlags, Context, Outcome } from "../shell/context.js";

interface KnobFlags extends CommonFlags {
  auto?: boolean;
  tolerance?: string;
  seconds?: string;
  web?: boolean;
  host?: string;
  port?: string;
}

/** Of the simulated knob's travel. */
const KEY_STEPS: Record<string, number> = { right: 0.02, left: -0.02, up: 0.001, down: -0.001 };

const numberOf = (text?: string): number | undefined => (text === undefined ? undefined : Number(text));

export async function run([path]: string[], flags: KnobFlags, context: Context): Promise<Outcome> {
  if (!flags.web && (flags.host ?? flags.port) !== undefined)
    throw new InputError("bad-usage", "--host and --port say where the page is served. Add --web.");
  const rig = loadRig(path);
  const onListening = (urls: string[]): void =>
    context.options.onProgress?.(`The gauge is at ${urls.join(" or ")}`);
  const out = flags.json ? process.stderr : process.stdout;
  const options: KnobOptions = {
    ...context.options,
    auto: flags.auto,
    toleranceDeg: numberOf(flags.tolerance),
    seconds: numberOf(flags.seconds) ?? (flags.web ? Infinity : undefined),
    web: flags.web ? { host: flags.host, port: numberOf(flags.port), onListening } : undefined,
    onReading: (reading, goal) => out.write(`${readingLine(reading, goal)}\n`),
  };
  const live = !flags.auto && process.stdin.isTTY && out.isTTY && process.env.TERM !== "dumb";
  const { result, folder } = await (live ? liveGauge(rig, options, out) : knob(rig, options));
  const lines = [
    `${result.simulated ? "Simulated. " : ""}${printable(result.summary)}`,
    ...findingLines(result.findings),
    ...(folder ? [`Saved in ${printable(folder)}`] : []),
  ];
  return { json: result, text: lines.join("\n"), failed: flags.auto && !result.withinTolerance };
}

/** Redraws in place until a key ends it. The arrow keys stand in for a hand on the simulated knob. */
async function liveGauge(rig: Rig, options: KnobOptions, out: NodeJS.WriteStream): ReturnType<typeof knob> {
  const model = rig.interface.backend === "simulated" ? modelOf(rig, rig.interface) : undefined;
  const audio = model?.hasKnob ? await openAudio(rig, options.signal) : undefined;
  const help = `${audio ? "Simulated knob: left and right turn it, up and down finely. " : ""}Enter ends.`;
  const finish = new AbortController();
  let position = model?.firstPanel.knob ?? 0;
  let drawn = 0;

  const onKey = (_: unknown, { name = "", ctrl }: Key): void => {
    // In raw mode, Ctrl-C is a key and raises no signal.
    if (ctrl && name === "c") process.emit("SIGINT");
    else if (["return", "enter", "q", "escape"].includes(name)) finish.abort();
    else if (name in KEY_STEPS)
      audio?.simulated?.setKnob((position = clamp(position + KEY_STEPS[name], 0, 1)));
  };
  const onReading = (reading: TimedReading, goal: KnobGoal): void => {
    const lines = gaugeLines(reading, goal, help, out.columns || 80);
    out.write(`${drawn ? `\x1b[${drawn}A` : ""}${lines.map((line) => `\r${line}\x1b[K\n`).join("")}`);
    drawn = lines.length;
  };

  emitKeypressEvents(process.stdin);
  process.stdin.setRawMode(true).on("keypress", onKey);
  try {
    return await knob(rig, {
      ...options,
      seconds: options.seconds ?? Infinity,
      audio,
      finish: finish.signal,
      onReading,
    });
  } finally {
    process.stdin.off("keypress", onKey).setRawMode(false).pause();
    await audio?.close();
  }
}
