import * as z from "zod";
import { InputError } from "../../errors.js";
import { assembleMatrix } from "../../measure/assemble/matrix.js";
import type { Matrix } from "../../measure/model/measurement.js";
import { checkWiring } from "../../rig/checks.js";
import { designSchema } from "../../rig/design-schema.js";
import type { FieldRig } from "../../rig/field.js";
import { channel, group, type CommonShape } from "../../rig/schema.js";
import { layoutSpeakers } from "../../rig/speakers.js";
import { componentShape, componentsOf } from "../kind/components.js";
import type { Kind } from "../kind/kind.js";
import { checkDirections, matrixPaths, matrixProgramme } from "../kind/matrix.js";

const keys = (common: CommonShape) =>
  z.strictObject({
    kind: z.literal("field").describe("A sound field, measured with microphones."),
    ...common,
    ...componentShape,
    microphones: z
      .array(
        z.strictObject({
          x: z.number().describe("Metres to the front."),
          y: z.number().describe("Metres to the left."),
          input: channel.describe("The interface input that captures it."),
          group: group.describe("Groups are measured in turn."),
        }),
      )
      .min(1)
      .describe("Where the microphones stand."),
    design: designSchema.prefault({}).describe("The source and the frequencies that are mapped."),
  });

function unavailable(): never {
  throw new InputError("wrong-kind", "This kind of rig cannot be analysed yet.");
}

/** A matrix of transfer functions from B-format components to microphones in the room. */
export const field: Kind<z.output<ReturnType<typeof keys>>, FieldRig, Matrix, unknown> = {
  name: "field",
  command: "measure",
  keys,
  rigOf(file, common, attach) {
    const receivers = file.microphones.map(({ x, y, input, group }, i) => ({
      name: `M${i + 1}`,
      xM: x,
      yM: y,
      input,
      group,
    }));
    const speakers = file.layout ? layoutSpeakers(file, attach).map(({ speaker }) => speaker) : [];
    const rig: FieldRig = {
      kind: "field",
      ...common,
      format: file.format,
      components: componentsOf(file),
      receivers,
      speakers,
      design: file.design,
    };
    checkWiring(rig, file, { inputKey: (i) => ["microphones", i, "input"] });
    checkDirections(rig);
    return rig;
  },
  programme: matrixProgramme("field"),
  assemble: assembleMatrix,
  ...matrixPaths,
  analyse: unavailable,
  passed: unavailable,
  text: unavailable,
  page: unavailable,
  compare: unavailable,
};
