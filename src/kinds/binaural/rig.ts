import * as z from "zod";
import { summariseHead } from "../../analysis/binaural/head.js";
import { readSofa, sofaError } from "../../formats/sofa.js";
import type { RigBase } from "../../rig/base.js";
import type { BinauralRig } from "../../rig/binaural.js";
import type { Attach } from "../../rig/build.js";
import { checkWiring } from "../../rig/checks.js";
import { channel, type CommonShape } from "../../rig/schema.js";
import { RigProblem } from "../../rig/yaml/problem.js";
import { headText, parseHead } from "../../store/head-file.js";
import { componentShape, componentsOf } from "../kind/components.js";
import { checkDirections } from "../kind/matrix.js";

export const binauralKeys = (common: CommonShape) =>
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
    hrtf: z.string().min(1).optional().describe("A SOFA file of the head to set the decoder's cues beside."),
  });

export type BinauralFile = z.output<ReturnType<typeof binauralKeys>>;

const SIDES = ["left", "right"] as const;

export function binauralRig(file: BinauralFile, common: RigBase, attach: Attach): BinauralRig {
  const { format, hrtf } = file;
  const components = componentsOf(file);
  const acns = components.map(({ acn }) => acn);
  if (!acns.includes(1) || !acns.includes(3))
    throw new RigProblem(
      ["outputs"],
      "It needs X and Y (acn3 and acn1) to move a source around the head. Add them.",
    );
  const receivers = SIDES.map((name) => ({ name, input: file.ears[name], group: 1 }));
  const rig: BinauralRig = { kind: "binaural", ...common, format, components, receivers };
  checkWiring(rig, file, { inputKey: (i) => ["ears", SIDES[i]] });
  checkDirections(rig);
  if (hrtf === undefined) return rig;

  const summarise = (path: string): string =>
    headText(
      summariseHead(readSofa(path), acns, (problem) => {
        throw sofaError(path, problem);
      }),
    );
  return { ...rig, hrtf: { name: hrtf, ...parseHead(attach(hrtf, "SOFA file", ["hrtf"], summarise), hrtf) } };
}
