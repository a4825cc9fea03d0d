import * as z from "zod";
import { parseMicrophoneCalibration, type MicrophoneCalibration } from "../../formats/microphone.js";
import type { Attach } from "../../rig/build.js";
import { chainShape } from "../../rig/chain-schema.js";
import { inputsOf, checkWiring } from "../../rig/checks.js";
import { bFormatMicrophoneSchema, heardAtSeat, microphoneInputKey } from "../../rig/microphone.js";
import type { ChainSpeaker, ChainRig, RigBase } from "../../rig/rig.js";
import { azimuth, channel, speakerShape, speakersOf, format, type CommonShape } from "../../rig/schema.js";
import { direction, layoutSpeakers, checkOneSource } from "../../rig/speakers.js";
import { shown, RigProblem } from "../../rig/yaml/problem.js";

export const chainKeys = (common: CommonShape) =>
  z.strictObject({
    kind: z.literal("chain").describe("A DAC and amplifier chain with no decoder."),
    ...common,
    format: format.optional().describe("Has no effect in a chain."),
    speakers: speakersOf(
      z.strictObject({
        ...speakerShape,
        output: channel.describe("The interface output that feeds it."),
        azimuth: azimuth.optional(),
        input: speakerShape.input.optional(),
      }),
    ),
    bFormatMicrophone: bFormatMicrophoneSchema,
    ...chainShape,
  });

export type ChainFile = z.output<ReturnType<typeof chainKeys>>;

export function chainRig(file: ChainFile, common: RigBase, attach: Attach): ChainRig {
  const speakers = chainSpeakers(file, attach);
  const groups = speakers.map(({ group }) => group);
  const atSeat = file.bFormatMicrophone && heardAtSeat(file.bFormatMicrophone, file, groups);
  const acoustic =
    file.acoustic ?? (atSeat || shareOneInput(speakers) ? chainShape.acoustic.parse({}) : undefined);
  if (acoustic?.microphone) attach(acoustic.microphone, "microphone file", ["acoustic", "microphone"]);
  const rig: ChainRig = {
    kind: "chain",
    ...common,
    speakers,
    limits: file.limits,
    ...(acoustic && { acoustic }),
    ...atSeat,
  };
  checkWiring(rig, file, { sharedInput: acoustic !== undefined, inputKey: atSeat && microphoneInputKey });
  checkChain(rig, file);
  return rig;
}

function chainSpeakers(file: ChainFile, attach: Attach): ChainSpeaker[] {
  checkOneSource(file);
  // W is the one microphone of acoustic mode.
  const shared = file.bFormatMicrophone?.inputs[0];
  if (!file.speakers)
    return layoutSpeakers({ ...file, inputs: shared ?? file.inputs }, attach).map(({ speaker, channel }) => ({
      ...speaker,
      output: channel,
    }));
  return file.speakers.map(({ name, azimuth, elevation, distance, output, input, group, role }, i) => {
    if (azimuth === undefined && elevation !== undefined) {
      throw new RigProblem(
        ["speakers", i, "azimuth"],
        "It is missing. Give it too, or remove the elevation.",
      );
    }
    return {
      name,
      ...(role && { role }),
      ...(azimuth !== undefined && direction(azimuth, elevation)),
      ...(distance !== undefined && { distanceM: distance }),
      output,
      input: shared ?? input ?? missingInput(i),
      group,
    };
  });
}

/** Speakers that take turns on one input, each in a group of its own, are cabled to it instead. */
function shareOneInput(speakers: ChainSpeaker[]): boolean {
  const groups = new Set(speakers.map(({ group }) => group));
  return groups.size < speakers.length && speakers.every(({ input }) => input === speakers[0].input);
}

function checkChain(rig: ChainRig, file: ChainFile): void {
  if (rig.excitation.directions) {
    throw new RigProblem(
      ["excitation", "directions"],
      "A chain has no decoder to encode directions for. Remove it.",
    );
  }
  const inputs = inputsOf(rig, file);
  const stray =
    rig.acoustic && !rig.bFormatMicrophone && inputs.find(({ channel }) => channel !== inputs[0].channel);
  if (stray) {
    throw new RigProblem(
      stray.path,
      `${shown(stray.name)} is on input ${stray.channel} and ${shown(inputs[0].name)} on ${inputs[0].channel}, ` +
        "but an acoustic rig has one microphone. Give all speakers its input, or remove acoustic.",
    );
  }
}

function missingInput(speaker: number): never {
  throw new RigProblem(
    ["speakers", speaker, "input"],
    "It is missing. Add the interface input that captures it, or give the rig a bFormatMicrophone.",
  );
}

export function microphoneOf({ acoustic, source }: ChainRig): MicrophoneCalibration | undefined {
  const path = acoustic?.microphone;
  return path === undefined ? undefined : parseMicrophoneCalibration(source.attachments[path], path);
}
