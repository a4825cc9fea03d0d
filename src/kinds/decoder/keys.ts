import * as z from "zod";
import { designSchema } from "../../rig/design-schema.js";
import { DEFAULT_CRITERIA } from "../../rig/rig.js";
import {
  azimuth,
  speakersOf,
  speakerShape,
  channel,
  format,
  type CommonShape,
  between,
  MAX_ORDER,
} from "../../rig/schema.js";

const order = z.int().min(1).max(MAX_ORDER);

const limit = (key: keyof typeof DEFAULT_CRITERIA, low: number, high: number, description: string) =>
  between(low, high).default(DEFAULT_CRITERIA[key]).describe(description);

const criteria = z.strictObject({
  directionDeg: limit("directionDeg", 0, 180, "How far rV and rE may point from the source."),
  lfVelocityMin: limit("lfVelocityMin", 0, 10, "The least rV at low frequencies."),
  lfVelocityMax: limit("lfVelocityMax", 0, 10, "The most rV at low frequencies."),
  hfEnergyPercent: limit("hfEnergyPercent", 0, 200, "The least mean rE, in per cent of the layout's best."),
  phaseMatch: limit("phaseMatch", 0, 10, "The most imaginary part of rV along the ear axis."),
  nfcPhaseDeg: limit("nfcPhaseDeg", 0, 180, "The most phase between velocity and pressure at 50 Hz."),
});

export const decoderKeys = (common: CommonShape) =>
  z.strictObject({
    kind: z.literal("decoder").optional().describe("A decoder under test. This is the default."),
    ...common,
    format: format.describe("What the decoder expects: fuma, ambix or n3d."),
    outputs: z
      .record(
        z.string(),
        z.union([
          channel,
          z.strictObject({
            output: channel.describe("The interface output that plays it."),
            group: speakerShape.group,
          }),
        ]),
      )
      .optional()
      .describe("The interface output of each component, named by FuMa letter or as acn0, acn1, …"),
    order: z
      .union([
        order,
        z.strictObject({
          horizontal: order.describe("The order in the horizontal plane."),
          periphonic: z
            .int()
            .min(0)
            .max(MAX_ORDER)
            .default(0)
            .describe("The order over the sphere; 0 is 2-D."),
        }),
      ])
      .optional()
      .describe("Instead of `outputs`: every component of this order, in the format's channel order."),
    speakers: speakersOf(z.strictObject({ ...speakerShape, azimuth })),
    criteria: criteria.prefault({}).describe("The limits of the verdict."),
    design: designSchema
      .prefault({})
      .describe("The decoder that `ambirig design` makes, and that reports overlay."),
    reference: z
      .string()
      .min(1)
      .optional()
      .describe(
        "The unit's own file, to check it against: .ambdec, IEM JSON, an ambiX .config or a CSV matrix.",
      ),
  });

export type DecoderFile = z.output<ReturnType<typeof decoderKeys>>;
