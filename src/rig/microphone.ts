import * as z from "zod";
import { channelOrder, componentName } from "../ambisonics/conventions.js";
import type { Receiver } from "./base.js";
import type { DecoderRig } from "./decoder.js";
import { channel } from "./schema.js";
import { type KeyPath, RigProblem } from "./yaml/problem.js";

export const bFormatMicrophoneSchema = z
  .strictObject({
    format: z.enum(["fuma", "ambix"]).describe("What it gives: fuma is W X Y Z, and ambix is W Y Z X."),
    inputs: z
      .array(channel)
      .length(4, "Give the four inputs of a first-order microphone, as in [1, 2, 3, 4].")
      .describe("The interface inputs of its channels, in that order."),
  })
  .optional()
  .describe("A first-order microphone at the centre, which stands in for the speakers' inputs.");

export type BFormatMicrophone = NonNullable<z.output<typeof bFormatMicrophoneSchema>>;

export interface HeardAtSeat {
  bFormatMicrophone: BFormatMicrophone;
  /** Its channels, W first, once for each group of a chain. */
  receivers: Receiver[];
}

/** A decoder with its loudspeakers, heard through a B-format microphone. A speaker's `input` only numbers its feed. */
export interface SeatRig extends Omit<DecoderRig, "kind">, HeardAtSeat {
  kind: "seat";
}

const acnsOf = ({ format }: BFormatMicrophone): number[] => channelOrder(format, [0, 1, 2, 3]);

/** Where X, Y and Z are among the microphone's channels. */
export const axisChannels = (microphone: BFormatMicrophone): number[] =>
  [3, 1, 2].map((acn) => acnsOf(microphone).indexOf(acn));

export const microphoneInputKey = (receiver: number): KeyPath => [
  "bFormatMicrophone",
  "inputs",
  receiver % 4,
];

/** `file` may name no input besides the microphone's. */
export function heardAtSeat(
  microphone: BFormatMicrophone,
  file: { inputs?: unknown; speakers?: { input?: number }[] },
  groups = [1],
): HeardAtSeat {
  const cabled = file.speakers?.findIndex(({ input }) => input !== undefined) ?? -1;
  if (cabled >= 0 || file.inputs !== undefined) {
    throw new RigProblem(
      cabled >= 0 ? ["speakers", cabled, "input"] : ["inputs"],
      "bFormatMicrophone stands in for the speakers' inputs. Remove them, or the microphone.",
    );
  }
  const { inputs } = microphone;
  const repeat = inputs.findIndex((input, i) => inputs.indexOf(input) < i);
  if (repeat >= 0)
    throw new RigProblem(microphoneInputKey(repeat), "It is there twice. Give each channel its own input.");
  const names = acnsOf(microphone).map((acn) => `microphone ${componentName("fuma", acn)}`);
  return {
    bFormatMicrophone: microphone,
    receivers: [...new Set(groups)].flatMap((group) =>
      inputs.map((input, i) => ({ name: names[i], input, group })),
    ),
  };
}
