import { WIDEST } from "../../ambisonics/uhj.js";
import * as z from "zod";
import { between } from "../../rig/schema.js";

/** The keys of the decoder on the simulated bench. */
export const unitKeys = {
  unit: z
    .enum([
      "minim",
      "designed",
      "reference",
      "regular-polygon",
      "single-band",
      "unmatched-shelves",
      "steering",
    ])
    .optional()
    .describe(
      "The decoder on the bench. By default minim where it fits the layout, otherwise designed. reference plays the rig's reference file.",
    ),
  knob: between(0, 1).optional().describe("The layout knob, from 0 (1:2, wide) to 1 (2:1, narrow)."),
  aspect: between(0.5, 2).optional().describe("Sets the knob for a rectangle of this length over width."),
  nfc: z.boolean().optional().describe("The near-field compensation switch. On by default."),
  nfcDistanceM: between(0.3, 50).optional().describe("What the NFC is built for. By default the speakers'."),
  mode: z
    .enum(["uhj", "stereo", "b-format"])
    .optional()
    .describe("The input switch, for format uhj or stereo. By default the rig's format."),
  uhjSet: z
    .enum(["two-channel", "general"])
    .optional()
    .describe("The Y of a two-channel UHJ unit. By default two-channel."),
  shelves: z
    .enum(["two-channel", "b-format"])
    .optional()
    .describe("The shelves behind a UHJ or stereo input. By default those that suit it."),
  width: between(0, WIDEST)
    .optional()
    .describe(
      "The Super Stereo width control, 0.5 by default. For format stereo, a scan's positions turn it.",
    ),
  agedPercent: between(0, 90)
    .optional()
    .describe("How much one capacitor of the phase-shift networks has lost."),
  tolerancePercent: between(0, 20).default(1).describe("Of the resistors and capacitors of an analog unit."),
  couplingHz: between(0, 100)
    .default(2)
    .describe("The corner of an analog unit's output capacitors; 0 for none."),
  thdPercent: between(0, 30).default(0.01).describe("An analog unit's distortion at the excitation level."),
};
