import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import * as z from "zod";
import { type Audio, frameCountOf, sourceOf } from "../../dsp/audio.js";
import { DeviceError, InputError } from "../../errors.js";
import { readWav } from "../../formats/wav/read.js";
import { writeWav } from "../../formats/wav/write.js";
import { withFileErrors } from "../../io/file-error.js";
import type { Rig } from "../../rig/rig.js";
import { between, text } from "../../rig/schema.js";
import { channelCounts } from "../../rig/wiring.js";
import { RigProblem } from "../../rig/yaml/problem.js";
import type { AudioInterface, Capture, PlayOptions } from "../audio/audio-interface.js";
import type { Backend } from "../audio/backend.js";
import { captureFrameCount, checkPlayable } from "../audio/playable.js";
import { runProgram } from "./program.js";

export interface CommandConfig {
  backend: "command";
  /** Program and arguments, holding `{in}` and `{out}`. It runs in the rig's folder. */
  command: string[];
  /** The name that calibrations are kept under, where the program drives hardware. */
  device?: string;
  timeoutSeconds?: number;
}

declare module "../../rig/base.js" {
  interface InterfaceConfigs {
    command: CommandConfig;
  }
}

const keys = z.strictObject({
  backend: z.literal("command").describe("A file-to-file program."),
  command: z
    .array(z.string(), {
      error: ({ input }) =>
        typeof input === "string"
          ? 'It runs with no shell, so write it as a list with one item per argument: [program, "{in}", "{out}"].'
          : undefined,
    })
    .min(1)
    .describe("The program and its arguments. {in} and {out} stand for the WAV files it reads and writes."),
  device: text.optional().describe("The name that calibrations are kept under, if it drives hardware."),
  timeoutSeconds: between(0.1, 86_400).optional().describe("The longest that one take may run."),
});

function checkedCommand(typed: string[]): string[] {
  const command = typed.map((word) => word.replace(/\{(in|out)\}/gi, (marker) => marker.toLowerCase()));
  const [program, ...words] = command;
  const absent = ["{in}", "{out}"].filter((marker) => !words.some((word) => word.includes(marker)));
  if (absent.length === 0 && program.trim() !== "") return command;
  const found =
    absent.length > 0 ? `Its arguments have no ${absent.join(" and no ")}` : "It names no program";
  throw new RigProblem(
    ["interface", "command"],
    `${found}. Write one item per argument, with the WAV files it reads and writes, as in [program, "{in}", "{out}"].`,
  );
}

export const command: Backend<CommandConfig, CommandConfig> = {
  name: "command",
  keys,
  configOf: (typed) => ({ ...typed, command: checkedCommand(typed.command) }),
  open: (rig, config) => Promise.resolve(openCommand(rig, config)),
  namesDevice: (config, device) => config.device === undefined || config.device === device,
  // Software without a loopback has none.
  hasConverters: (_, { loopback }) => loopback !== undefined,
};

function writeInput(path: string, stimulus: Audio, channelCount: number, frameCount: number): void {
  const channels = Array.from(
    { length: channelCount },
    (_, i) => stimulus.channels[i] ?? new Float32Array(0),
  );
  // A source reads as silence past its end.
  writeWav(path, { ...sourceOf({ ...stimulus, channels }), frameCount });
}

function readOutput(path: string, inputCount: number, program: string, printed: string): Audio {
  const refuse = (code: string, found: string): DeviceError =>
    new DeviceError(code, `"${program}" ${found}${printed}`);
  if (!existsSync(path)) throw refuse("command-output", "wrote no file at {out}. Check the rig's command.");
  let audio: Audio;
  try {
    audio = readWav(path);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw refuse(
      "command-output",
      `wrote a file that cannot be used. ${error.message.replaceAll(path, "{out}")}`,
    );
  }
  if (frameCountOf(audio) === 0)
    throw refuse("command-output", "wrote no samples to {out}. Check the rig's command.");
  if (audio.channels.length < inputCount) {
    const found = `wrote ${audio.channels.length} channel(s), but the rig reads input ${inputCount}.`;
    throw refuse("too-few-channels", `${found} Make it write ${inputCount}, or correct the rig's inputs.`);
  }
  return { ...audio, channels: audio.channels.slice(0, inputCount) };
}

/** Any file-to-file program. The capture keeps the length and the sample rate that the program gave it. */
function openCommand(rig: Rig, config: CommandConfig): AudioInterface {
  const { outputCount, inputCount } = channelCounts(rig);

  async function playAndCapture(stimulus: Audio, options: PlayOptions): Promise<Capture> {
    checkPlayable(rig, stimulus, options.signal);
    const scratch = withFileErrors(`make a folder in ${tmpdir()}`, () =>
      mkdtempSync(resolve(tmpdir(), "ambirig-")),
    );
    try {
      const [inPath, outPath] = [join(scratch, "in.wav"), join(scratch, "out.wav")];
      const frameCount = captureFrameCount(stimulus, options);
      writeInput(inPath, stimulus, outputCount, frameCount);
      // One pass, through a function: a path may itself hold "{out}" or "$&".
      const command = config.command.map((argument) =>
        argument.replace(/\{in\}|\{out\}/g, (name) => (name === "{in}" ? inPath : outPath)),
      );
      const printed = await runProgram(command, {
        folder: rig.source.folder,
        timeoutSeconds: config.timeoutSeconds ?? Math.ceil(60 + (10 * frameCount) / stimulus.sampleRate),
        signal: options.signal,
      });
      const capture = readOutput(outPath, inputCount, command[0], printed);
      options.onProgress?.(1);
      return { ...capture, reportedDropouts: 0 };
    } finally {
      rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
    }
  }

  return {
    device: config.device ?? "command",
    live: false,
    playAndCapture,
    stream() {
      throw new InputError(
        "not-live",
        "The command back end runs once per take, so it cannot give live readings. " +
          "Use `ambirig measure` or `ambirig scan`, or the portaudio back end.",
      );
    },
    close: () => Promise.resolve(),
  };
}
