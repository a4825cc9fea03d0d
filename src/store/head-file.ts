// A run keeps this in place of the SOFA file, which is large and may not be passed on.
import * as z from "zod";
import { parseStored } from "../io/json.js";
import type { Head } from "../rig/binaural.js";

const VERSION = 1;

const figure = z.number().nullable();
const cues = z.array(
  z.object({
    azimuthDeg: z.number(),
    itdUs: figure,
    ildDb: figure,
    leftDb: z.array(figure),
    rightDb: z.array(figure),
  }),
);
const schema = z.object({
  sampleRate: z.number(),
  directionCount: z.int(),
  cues,
  ideal: z.object({ dimensions: z.literal([2, 3]), cues, orders: z.array(z.number()).length(2) }),
});

export const headText = (head: Head): string =>
  JSON.stringify({ ambirigHead: VERSION, ...schema.parse(head) });

export const parseHead = (text: string, label: string): Head =>
  parseStored(text, label, {
    what: "summary of the head",
    versionKey: "ambirigHead",
    version: VERSION,
    schema,
    fix: "Pass the rig file and the capture to `ambirig analyze`.",
  });
