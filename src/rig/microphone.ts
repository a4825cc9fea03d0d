import * as z from "zod";
import type { Loudspeaker } from "../ambisonics/geometry.js";
import type { MatrixRig, Receiver } from "./base.js";
import type { DesignConfig } from "./design-schema.js";
import { channel } from "./schema.js";

export const bFormatMicrophoneSchema = z
  .strictObject({
    format: z.enum(["fuma", "ambix"]).describe("What it gives: fuma is W X Y Z, and ambix is W Y Z X."),
    inputs: z.array(channel).length(4).describe("The interface inputs of its channels, in that order."),
  })
  .optional()
  .describe("A first-order microphone at the centre, which stands in for the speakers' inputs.");

export interface HeardAtSeat {
  bFormatMicrophone: NonNullable<z.output<typeof bFormatMicrophoneSchema>>;
  /** Its channels, W first, once for each group of a chain. */
  receivers: Receiver[];
}

/** A decoder with its loudspeakers, heard through a B-format microphone. */
export interface SeatRig extends MatrixRig, HeardAtSeat {
  kind: "seat";
  speakers: Loudspeaker[];
  design: DesignConfig;
}
