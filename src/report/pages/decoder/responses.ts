import { note, type Section, section } from "../../kit/blocks.js";
import { decoderFigure, directionsTag, matrixTag } from "./run.js";
import { type AnalysedDecoder } from "../../../analysis/decoder/result.js";

export function responsesSection(run: AnalysedDecoder): Section {
  const origin = run.measurement.timing.origin === "loopback" ? "the loopback" : "the earliest response";
  return section(
    "Responses",
    decoderFigure("responses", {
      title: "Frequency and phase response",
      caption:
        "From one component to each speaker feed; shading is the 95 % interval, and dotted stretches are too noisy or out of band to be trusted.",
    }),
    note(
      `Equal curves hide each other: click a name to take one away, or choose one speaker to see it against the ideal decoder at the same overall level. Time zero is ${origin}.`,
    ),
    // These two are read against W.
    !run.rig.encoding &&
      decoderFigure("pressure-velocity", {
        title: "Pressure and velocity",
        caption:
          "At the terminals, for sources every 45°: all directions should coincide, and the mismatch should be zero but for the lead of near-field compensation in the bass.",
        tag: directionsTag(run),
      }),
    !run.rig.encoding &&
      decoderFigure("matrix", {
        title: "The decoding matrix",
        caption:
          "Red paths are in phase with the pressure and blue ones inverted; a row or column that differs from the ideal points to that speaker or component.",
        tag: matrixTag(run),
      }),
  );
}

export const impulsesSection = (): Section =>
  section(
    "Impulses",
    decoderFigure("impulses", {
      title: "Impulse responses",
      caption:
        "Speakers at one distance should peak together, and the envelope should fall smoothly into the noise, without echoes.",
    }),
  );
