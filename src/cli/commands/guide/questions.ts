import * as prompts from "@clack/prompts";
import { LAYOUT_PRESETS } from "../../../ambisonics/layouts.js";
import { type InterfaceOffer, interfacesOf, lastingName } from "../../../devices/portaudio/interfaces.js";
import type { AudioDevice } from "../../../devices/portaudio/protocol.js";
import { AmbirigError, InterruptedError } from "../../../errors.js";
import { printable } from "../../../text/quote.js";
import {
  adviceOn,
  type CheckedOption,
  type InitOptions,
  isTwoChannel,
} from "../../../workflows/init/choices.js";
import { speakersOf } from "../../../workflows/init/init.js";

/** Standard output is for the result. */
const output = process.stderr;

async function answerOf<T>(asking: Promise<T | symbol>): Promise<T> {
  const answer = await asking;
  if (typeof answer === "symbol") throw new InterruptedError("Interrupted. Nothing was written.");
  return answer;
}

function choose<T>(message: string, choices: [value: T, label: string, hint?: string][]): Promise<T> {
  const options = choices.map(([, label, hint], value) => ({ value, label: printable(label), hint }));
  return answerOf<number>(prompts.select({ message, options, output })).then((index) => choices[index][0]);
}

/** With a decimal comma or a unit, as people type it. What is no number stays as it is, for the message. */
export function typedNumber(typed: string): number {
  const digits = /^\s*(\d+([.,]\d+)?)\s*(m|hz)?\s*$/i.exec(typed)?.[1];
  return digits === undefined ? (typed as never) : Number(digits.replace(",", "."));
}

async function askNumber(key: CheckedOption, message: string, usual: number): Promise<number> {
  const validate = (typed = ""): string | undefined =>
    typed ? adviceOn(key, typedNumber(typed)) : undefined;
  const preset = { placeholder: `${usual}`, defaultValue: `${usual}` };
  return typedNumber(await answerOf<string>(prompts.text({ message, ...preset, validate, output })));
}

export function askKind(): Promise<InitOptions> {
  return choose<InitOptions>("What is to be measured?", [
    [{ kind: "decoder" }, "An Ambisonic decoder", "B-format in, speaker feeds out"],
    [{ kind: "chain" }, "A DAC and amplifiers", "through cables"],
    [{ kind: "chain", microphone: true }, "Loudspeakers in a room", "through one microphone"],
  ]);
}

export async function askInterface(
  devices: AudioDevice[],
  whyNone: string | null,
): Promise<Partial<InterfaceOffer> & InitOptions> {
  if (whyNone) prompts.log.warn(printable(whyNone), { output });
  const chosen = await choose<Partial<InterfaceOffer> & InitOptions>("Which audio interface?", [
    ...interfacesOf(devices).map((offer): [InterfaceOffer, string] => [
      offer,
      `${offer.device} (${offer.hostApi}; ${offer.outputs} out, ${offer.inputs} in)`,
    ]),
    [{ simulated: true }, "The simulated bench", "no hardware"],
    [{}, "One that is not connected now"],
  ]);
  if (!chosen.simulated && chosen.device === undefined) {
    const validate = (typed?: string): string | undefined => adviceOn("device", typed?.trim());
    const typed = await answerOf<string>(
      prompts.text({ message: "Its name, or a part of it?", validate, output }),
    );
    return { device: typed.trim() };
  }
  if (chosen.inputs !== 0) return chosen;
  const recorders = devices.filter(({ hostApi, inputCount }) => inputCount > 0 && hostApi === chosen.hostApi);
  if (recorders.length === 0) {
    prompts.log.warn("That device has no inputs, and no other has any.", { output });
    return askInterface(devices, null);
  }
  const recorder = await choose(
    "It has no inputs. Which device captures?",
    recorders.map((device) => [device, `${device.name} (${device.inputCount} in)`]),
  );
  return { ...chosen, inputDevice: lastingName(recorder, devices), inputs: recorder.inputCount };
}

/** A driver also counts digital and virtual channels, so `found` is only the usual answer. */
export async function askChannels(given: InitOptions, found: InitOptions): Promise<InitOptions> {
  const ask = async (side: "outputs" | "inputs"): Promise<number> =>
    given[side] ?? askNumber(side, `How many of its ${side} can you cable?`, found[side] ?? 4);
  return { outputs: await ask("outputs"), inputs: await ask("inputs") };
}

export async function askDecoder(given: InitOptions): Promise<InitOptions> {
  const format =
    given.format ??
    (await choose<InitOptions["format"]>("What does the decoder expect?", [
      ["fuma", "FuMa", "W, X, Y and Z: analog decoders"],
      ["ambix", "AmbiX", "ACN and SN3D: most software"],
      ["n3d", "ACN and N3D"],
      ["uhj", "UHJ", "L and R"],
      ["stereo", "Stereo", "L and R, as for Super Stereo"],
    ]));
  if (isTwoChannel(format)) return { format };
  return { format, order: given.order ?? (await askNumber("order", "Of which order?", 1)) };
}

export async function askLayout(given: InitOptions): Promise<InitOptions> {
  const presets = LAYOUT_PRESETS.toSorted((a, b) => Number(b === "rectangle") - Number(a === "rectangle"));
  const layout =
    given.layout ??
    ((given.length ?? given.width)
      ? "rectangle"
      : await choose<string | undefined>("How do the speakers stand?", [
          ...presets.map((name): [string, string, string] => [
            name,
            name,
            `${speakersOf({ layout: name }).length} speakers`,
          ]),
          [undefined, "As in a file", ".ambdec, IEM .json or .csv"],
        ])) ??
    (await askFile());
  if (given.distance !== undefined || !presets.some((name) => name === layout.toLowerCase()))
    return { layout };
  if (!/rectangle$/i.test(layout))
    return { layout, distance: await askNumber("distance", "How many metres from the centre?", 2) };
  return {
    layout,
    length:
      given.length ?? (await askNumber("length", "How many metres between front and back speakers?", 3.46)),
    width: given.width ?? (await askNumber("width", "And between left and right?", 2)),
  };
}

async function askFile(): Promise<string> {
  // A file that is dragged onto a terminal arrives in quotes.
  const pathOf = (typed = ""): string => typed.trim().replace(/^(["'])(.*)\1$/, "$2");
  function validate(typed?: string): string | undefined {
    try {
      return void speakersOf({ layout: pathOf(typed) });
    } catch (error) {
      if (error instanceof AmbirigError) return printable(error.message);
      throw error;
    }
  }
  return pathOf(await answerOf<string>(prompts.text({ message: "Its path?", validate, output })));
}
