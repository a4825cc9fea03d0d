import type { Format } from "../../ambisonics/conventions.js";
import * as z from "zod";
import { designSchema } from "../../rig/design-schema.js";
import { bFormatMicrophoneSchema } from "../../rig/microphone.js";
import { DEFAULT_CRITERIA } from "../../rig/rig.js";
import { azimuth, between, speakerShape, speakersOf, type CommonShape } from "../../rig/schema.js";
import { componentShape } from "../kind/components.js";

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
  z
    .strictObject({
      kind: z.literal("decoder").optional().describe("A decoder under test. This is the default."),
      ...common,
      ...componentShape,
      format: z
        .enum([...componentShape.format.options, "uhj", "stereo"])
        .describe("What the decoder expects: fuma, ambix, n3d, uhj or stereo."),
      outputs: componentShape.outputs.describe(
        "The interface output of each component, named by FuMa letter or as acn0, acn1, …; L, R, T and Q for UHJ.",
      ),
      speakers: speakersOf(
        z.strictObject({ ...speakerShape, azimuth, input: speakerShape.input.optional() }),
      ),
      bFormatMicrophone: bFormatMicrophoneSchema,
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
    })
    .refine(
      ({ format, bFormatMicrophone }) => !bFormatMicrophone || (format !== "uhj" && format !== "stereo"),
      {
        path: ["bFormatMicrophone"],
        error:
          "UHJ and stereo inputs are measured at the speaker feeds. Remove it, and give each speaker an input.",
      },
    );

export type DecoderKeys = z.output<ReturnType<typeof decoderKeys>>;
/** Of a rig that plays B-format. */
export type DecoderFile = DecoderKeys & { format: Format };
