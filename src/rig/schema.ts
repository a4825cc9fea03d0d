import * as z from "zod";
import { LAYOUT_PRESETS } from "../ambisonics/layouts.js";
import { benchShape } from "./bench-schema.js";
import { levelSchema } from "./level-schema.js";

export const RIG_VERSION = 1;
export const MAX_ORDER = 7;
export const MAX_SPEAKERS = 256;
export const MAX_CHANNEL = 512;

export const between = (low: number, high: number) => z.number().min(low).max(high);
export const text = z.string().min(1).max(4096);
export const channel = z
  .int()
  .min(1, "Channels count from 1. Use the number printed on the interface.")
  .max(MAX_CHANNEL);
export const group = z.int().min(1).max(MAX_SPEAKERS).default(1);
const metres = between(0.1, 100);

const excitation = z.strictObject({
  type: z.enum(["sweep", "mls", "impulse"]).default("sweep").describe("The test signal."),
  levelDbfs: z
    .number()
    .min(-80)
    .max(0, "It is above full scale. Write it with a minus sign, such as -20.")
    .default(-20)
    .describe("Peak level. Above -12 it needs --allow-loud."),
  averages: z.int().min(1).max(64).default(1).describe("How many times each excitation is played."),
  seconds: between(0.25, 60).optional().describe("Of one sweep, or the least length of one MLS period."),
  tailSeconds: between(0.08, 30).optional().describe("Silence after each excitation."),
  startHz: between(1, 1000).optional().describe("Where a sweep starts."),
  wakeSeconds: between(0, 60)
    .optional()
    .describe(
      "Chirps before the stimulus, for amplifiers in standby. A run that needs them adds 5.5 s by itself.",
    ),
  keepAwakeDbfs: between(-200, -20)
    .optional()
    .describe("A tone above the band, against auto-mute and gates. Default: -76; -200 for none."),
  directions: z
    .int()
    .min(3)
    .max(360)
    .optional()
    .describe("Measure this many horizontal directions for real, instead of by superposition."),
});

export const azimuth = between(-360, 360).describe("Degrees counter-clockwise from the front: left is 90.");
export const speakerShape = {
  name: z.string().trim().min(1).max(200).describe("The name in messages and reports."),
  elevation: between(-90, 90).optional().describe("Degrees up from the horizontal. Default: 0."),
  distance: metres.optional().describe("Metres from the centre."),
  input: channel.describe("The interface input that captures it."),
  role: z
    .enum(["subwoofer", "unused"])
    .optional()
    .describe(
      "A subwoofer is judged in its own band and left out of the vectors. An unused feed may be silent.",
    ),
  group: group.describe("Groups are cabled and measured in turn, so they may share channels."),
};

export const speakersOf = <Speaker extends z.ZodType>(speaker: Speaker) =>
  z.array(speaker).min(1).max(MAX_SPEAKERS).optional().describe("The speakers, unless `layout` gives them.");

const presetLayout = z.strictObject({
  preset: z.enum(LAYOUT_PRESETS).describe("The name of the layout."),
  aspect: between(0.1, 10).optional().describe("A rectangle's length (front to back) over its width."),
  length: metres.optional().describe("Metres between a rectangle's front and back speakers."),
  width: metres.optional().describe("Metres between a rectangle's left and right speakers."),
  distance: metres.optional().describe("Metres from the centre to each speaker."),
});

const channels = z.array(channel).min(1).max(MAX_SPEAKERS);

/** The keys of every kind of rig. */
export const commonShape = (interfaceSchema: z.ZodType<{ backend: string }>) => ({
  version: z.literal(RIG_VERSION).default(RIG_VERSION).describe("The version of the rig format."),
  name: z.string().trim().min(1).max(500).default("Unnamed rig").describe("The title of its reports."),
  sampleRate: z.int().min(44_100).max(192_000).default(48_000).describe("In Hz."),
  speedOfSound: between(300, 400).default(343).describe("In metres per second."),
  interface: interfaceSchema,
  loopback: z
    .strictObject({
      output: channel.describe("The output at one end of the cable."),
      input: channel.describe("The input at its other end."),
    })
    .optional()
    .describe("A cable that stays in, as the timing reference."),
  layout: z
    .union([text.meta({ examples: [...LAYOUT_PRESETS] }), presetLayout])
    .optional()
    .describe("Instead of `speakers`: a preset, or the path of an .ambdec, IEM .json or .csv file."),
  inputs: z
    .union([
      channel,
      z
        .array(z.union([channel, channels]))
        .min(1)
        .max(MAX_SPEAKERS),
    ])
    .optional()
    .describe("With `layout`: each speaker's input, a list of them per group, or one microphone's input."),
  excitation: excitation.prefault({}).describe("The test signal."),
  calibration: text.optional().describe("The file that `ambirig calibrate` writes, relative to this one."),
  level: levelSchema.prefault({}).describe("What `ambirig level` plays and accepts."),
  ...benchShape,
});

export const format = z.enum(["fuma", "ambix", "n3d"]);

export type CommonShape = ReturnType<typeof commonShape>;
/** What a rig file of any kind holds. */
export type CommonKeys = z.output<z.ZodObject<CommonShape>>;
