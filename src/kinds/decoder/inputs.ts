// A decoder that takes UHJ or stereo: its inputs, and what is played into them.
import { type Encoding, INPUT_NAMES, inputGains, panDirections } from "../../ambisonics/uhj.js";
import type { Programme } from "../../measure/stimulus/planner.js";
import type { Component, DecoderRig } from "../../rig/rig.js";
import type { Grouping } from "../../rig/wiring.js";
import { fold, RigProblem } from "../../rig/yaml/problem.js";
import { listOf } from "../../text/lists.js";
import { matrixProgramme } from "../kind/matrix.js";
import type { DecoderKeys } from "./keys.js";

/** In the order L, R, T, Q. */
export function inputsOf(file: DecoderKeys, encoding: Encoding): Component[] {
  const usual = `Use outputs: { L: 1, R: 2 }${encoding === "uhj" ? ", with T for three channels and Q for four" : ""}.`;
  if (file.order) throw new RigProblem(["order"], `Format ${encoding} has no orders. ${usual}`);
  if (file.reference !== undefined)
    throw new RigProblem(
      ["reference"],
      `Such files describe B-format decoders. Remove it for format ${encoding}.`,
    );
  if (encoding === "uhj" && file.excitation.type === "impulse")
    throw new RigProblem(
      ["excitation", "type"],
      "UHJ needs a 90° shift, which a single sample cannot have. Use sweep or mls.",
    );
  const names = INPUT_NAMES.slice(0, encoding === "uhj" ? 4 : 2);
  const inputs: (Component | undefined)[] = [];
  for (const [key, value] of Object.entries(file.outputs ?? {})) {
    const index = names.indexOf(fold(key).toUpperCase());
    if (index < 0) throw new RigProblem(["outputs", key], `Format ${encoding} has no such channel. ${usual}`);
    if (inputs[index]) throw new RigProblem(["outputs", key], `It names ${names[index]} again. Keep one.`);
    inputs[index] = {
      name: names[index],
      acn: -1,
      ...(typeof value === "number" ? { output: value, group: 1 } : value),
    };
  }
  const missing = names.slice(0, Math.max(2, inputs.length)).filter((_, index) => !inputs[index]);
  if (missing.length > 0) throw new RigProblem(["outputs"], `It has no ${listOf(missing, "or")}. ${usual}`);
  return inputs as Component[];
}

export function decoderProgramme(rig: DecoderRig, grouping: Grouping): Programme {
  const programme = matrixProgramme("decoder")(rig, grouping);
  const { encoding, components, excitation } = rig;
  if (!encoding) return programme;
  const cabled = (gains: ArrayLike<number>): number[] =>
    programme.outputs.map(({ name }) => gains[INPUT_NAMES.indexOf(name)]);
  const pans = encoding === "stereo" ? panDirections(excitation.directions ?? 0) : [];
  return {
    ...programme,
    format: encoding,
    outputs: programme.outputs.map((output) => ({ ...output, acn: null })),
    encoded: programme.encoded.map((given, i) => {
      if (given.role !== "check" && given.role !== "direction") return given;
      const source = { ...given, ...(components.length < 4 && { elevationDeg: 0 }), ...pans[i] };
      const { re, im } = inputGains({ encoding, components }, source);
      return { ...source, gains: cabled(re), ...(encoding === "uhj" && { quadrature: cabled(im) }) };
    }),
  };
}
