// A run of `level`: level.json lists the steps, and capture.wav holds their excerpts one after another.
import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import * as z from "zod";
import { BACKENDS } from "../devices/backends.js";
import { frameCountOf, silence } from "../dsp/audio.js";
import { InputError } from "../errors.js";
import { readWav } from "../formats/wav/read.js";
import { writeWav } from "../formats/wav/write.js";
import { writeFileAtomic } from "../io/atomic.js";
import { parseStored, writeJson } from "../io/json.js";
import { readText } from "../io/text.js";
import { type Channel, channelSchema } from "../measure/level/channels.js";
import { excerptLengths } from "../measure/level/tone.js";
import type { RigSource } from "../rig/rig.js";
import { findingSchema } from "./finding-schema.js";
import { captureFileName, RUN_FILES } from "./run-folder.js";

const MANIFEST = "level.json";
const VERSION = 1;

const manifestSchema = z.object({
  ambirigLevel: z.literal(VERSION),
  date: z.string(),
  backend: z.enum(BACKENDS.map(({ name }) => name)),
  device: z.string(),
  sampleRate: z.int().min(8000).max(768_000),
  medium: z.enum(["cable", "room"]),
  /** The level of the sweeps that found the paths, and the most that a tone could have. */
  surveyDbfs: z.number(),
  topDbfs: z.number(),
  findings: z.array(findingSchema),
  attachments: z.record(z.string(), z.string()),
  channels: z.array(
    channelSchema.extend({
      steps: z.array(
        z.object({ levelDbfs: z.number(), heard: z.boolean(), overdrives: z.string().optional() }),
      ),
    }),
  ),
});

export interface PlayedChannel extends Channel {
  steps: { levelDbfs: number; excerpt?: Float32Array; overdrives?: string }[];
}

export interface LevelRecord extends Omit<
  z.infer<typeof manifestSchema>,
  "ambirigLevel" | "attachments" | "channels"
> {
  source: RigSource;
  channels: PlayedChannel[];
}

export function writeLevelRecord(folder: string, { source, channels, ...facts }: LevelRecord): void {
  const excerpts = channels.flatMap(({ steps }) =>
    steps.flatMap(({ excerpt }) => (excerpt ? [excerpt] : [])),
  );
  const { whole } = excerptLengths(facts.sampleRate);
  const capture = silence(facts.sampleRate, 1, Math.max(1, excerpts.length) * whole);
  excerpts.forEach((excerpt, k) => capture.channels[0].set(excerpt, k * whole));
  writeWav(join(folder, captureFileName(0)), capture);
  writeFileAtomic(join(folder, RUN_FILES.rig), source.text);
  writeJson(join(folder, MANIFEST), {
    ambirigLevel: VERSION,
    ...facts,
    attachments: source.attachments,
    channels: channels.map((channel) => ({
      ...channel,
      steps: channel.steps.map(({ levelDbfs, excerpt, overdrives }) => ({
        levelDbfs,
        overdrives,
        heard: excerpt !== undefined,
      })),
    })),
  });
}

/** The folder of a level run, also when one of its files is named; nothing for any other path. */
export function findLevelFolder(path: string): string | undefined {
  const named = [MANIFEST, ...Object.values(RUN_FILES)].includes(basename(path));
  return [path, ...(named ? [dirname(path)] : [])].find((folder) => existsSync(join(folder, MANIFEST)));
}

export function readLevelRecord(folder: string): LevelRecord {
  const [path, capturePath] = [MANIFEST, captureFileName(0)].map((name) => join(folder, name));
  const fix = "Restore it, or run `ambirig level` again.";
  const format = {
    what: "level record",
    versionKey: "ambirigLevel",
    version: VERSION,
    schema: manifestSchema,
    fix,
  };
  const { attachments, channels, ...facts } = parseStored(readText(path, format.what), path, format);
  const capture = readWav(capturePath);
  const { whole } = excerptLengths(facts.sampleRate);
  const count = channels.flatMap(({ steps }) => steps.filter(({ heard }) => heard)).length;
  if (capture.sampleRate !== facts.sampleRate || frameCountOf(capture) !== Math.max(1, count) * whole)
    throw new InputError(
      "bad-file",
      `${capturePath} does not hold the ${count} steps that ${MANIFEST} lists. ${fix}`,
    );
  let end = 0;
  return {
    ...facts,
    source: { folder, text: readText(join(folder, RUN_FILES.rig), "rig file"), attachments },
    channels: channels.map((channel) => ({
      ...channel,
      steps: channel.steps.map(({ heard, ...step }) => ({
        ...step,
        excerpt: heard ? capture.channels[0].subarray(end, (end += whole)) : undefined,
      })),
    })),
  };
}
