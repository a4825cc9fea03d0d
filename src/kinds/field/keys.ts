import * as z from "zod";
import { designSchema } from "../../rig/design-schema.js";
import {
  azimuth,
  between,
  channel,
  group,
  speakerShape,
  speakersOf,
  text,
  type CommonShape,
} from "../../rig/schema.js";
import { componentShape } from "../kind/components.js";

export const MAX_PLACES = 4096;

const metres = between(-50, 50);

const microphone = z.strictObject({
  x: metres.describe("Metres to the front."),
  y: metres.describe("Metres to the left."),
  input: channel.describe("The interface input that captures it."),
  group: group.describe("Groups are measured in turn, so they may share inputs."),
  calibration: text.optional().describe("Its calibration file, as its maker ships it."),
  sensitivityDb: between(-100, 100)
    .optional()
    .describe("Its level on a calibrator, on any scale that all share. The file's own figure is not read."),
});

const traverse = z.strictObject({
  axis: z.enum(["x", "y"]).default("x").describe("Along which the microphones move."),
  from: metres.describe("The first shift from their listed places, in metres."),
  to: metres.describe("The last shift."),
  step: between(0.001, 10).describe("Metres from each position to the next."),
});

const { name, elevation, distance, role } = speakerShape;

export const fieldKeys = (common: CommonShape) =>
  z.strictObject({
    kind: z.literal("field").describe("A sound field, measured with microphones."),
    ...common,
    ...componentShape,
    microphones: z.array(microphone).min(1).max(MAX_PLACES).describe("Where the microphones stand."),
    traverse: traverse
      .optional()
      .describe("Moves all microphones in steps: by hand, or by the motor under `knob`, in millimetres."),
    acoustic: z
      .strictObject({
        windowMs: between(1, 250)
          .optional()
          .describe(
            "How much of the sound after its arrival is analysed. By default, up to the first reflection.",
          ),
      })
      .optional()
      .describe("How reflections are left out."),
    speakers: speakersOf(z.strictObject({ name, azimuth, elevation, distance, role })),
    design: designSchema
      .prefault({})
      .describe("The source and the frequencies that are mapped, and the decoder of the prediction."),
    reference: text.optional().describe("The decoder's own file, to predict from instead of the design."),
  });

export type FieldFile = z.output<ReturnType<typeof fieldKeys>>;
