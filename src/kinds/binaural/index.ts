import * as z from "zod";
import { InputError } from "../../errors.js";
import { assembleMatrix } from "../../measure/assemble/matrix.js";
import type { Matrix } from "../../measure/model/measurement.js";
import type { BinauralRig } from "../../rig/binaural.js";
import { checkWiring } from "../../rig/checks.js";
import { channel, type CommonShape } from "../../rig/schema.js";
import { componentShape, componentsOf } from "../kind/components.js";
import type { Kind } from "../kind/kind.js";
import { checkDirections, matrixPaths, matrixProgramme } from "../kind/matrix.js";

const keys = (common: CommonShape) =>
  z.strictObject({
    kind: z.literal("binaural").describe("A decoder for headphones."),
    ...common,
    ...componentShape,
    ears: z
      .strictObject({
        left: channel.describe("The left ear's input."),
        right: channel.describe("The right ear's input."),
      })
      .describe("The inputs that capture the two ear signals."),
  });

function unavailable(): never {
  throw new InputError("wrong-kind", "This kind of rig cannot be analysed yet.");
}

/** A matrix of transfer functions from B-format components to two ears. */
export const binaural: Kind<z.output<ReturnType<typeof keys>>, BinauralRig, Matrix, unknown> = {
  name: "binaural",
  command: "measure",
  keys,
  rigOf(file, common) {
    const sides = ["left", "right"] as const;
    const receivers = sides.map((name) => ({ name, input: file.ears[name], group: 1 }));
    const rig: BinauralRig = {
      kind: "binaural",
      ...common,
      format: file.format,
      components: componentsOf(file),
      receivers,
    };
    checkWiring(rig, file, { inputKey: (i) => ["ears", sides[i]] });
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
