import * as z from "zod";
import { DESIGN_METHODS } from "../ambisonics/design/methods.js";
import { BALANCE_RULES, WEIGHTINGS } from "../ambisonics/weights.js";

const soundFieldSchema = z.strictObject({
  frequenciesHz: z
    .array(z.number().min(20).max(20_000))
    .min(1)
    .max(8)
    .default([250, 1000, 2000])
    .describe("Frequencies at which the sound field is mapped, in Hz."),
  azimuthDeg: z
    .number()
    .min(-360)
    .max(360)
    .default(45)
    .describe("Where the plane wave comes from, in degrees counter-clockwise from the front."),
  distanceM: z
    .number()
    .min(0.1)
    .max(100)
    .optional()
    .describe(
      "Want a point source this far off instead, as a decoder without NFC gives at its speakers' distance.",
    ),
});

/** The rig's `design` key: the reference decoder that `design` writes and reports overlay. */
export const designSchema = z.strictObject({
  method: z
    .enum(DESIGN_METHODS)
    .optional()
    .describe(
      "By default auto: the pseudo-inverse on regular layouts and rectangles, elsewhere the better of the two.",
    ),
  crossoverHz: z
    .number()
    .min(50)
    .max(5000)
    .default(380)
    .describe("Where the low and high bands cross, in Hz."),
  lfWeights: z.enum(WEIGHTINGS).default("basic").describe("Per-order weights below the crossover."),
  hfWeights: z
    .enum(WEIGHTINGS)
    .default("max-re")
    .describe("Per-order weights above the crossover. The same as lfWeights gives a single band."),
  balance: z
    .enum(BALANCE_RULES)
    .default("rms")
    .describe("What sets the level of the high band against the low band."),
  nfc: z.boolean().default(true).describe("Compensate the near field of each speaker, from its distance."),
  distanceCompensation: z
    .boolean()
    .default(true)
    .describe("Delay and attenuate the nearer speakers to match the farthest."),
  soundField: soundFieldSchema.prefault({}).describe("The sound-field maps, predicted or measured."),
});

export type DesignConfig = z.output<typeof designSchema>;
