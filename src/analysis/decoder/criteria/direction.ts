import { toDegrees } from "../../../dsp/units.js";
import type { Rule } from "./rule.js";
import { worstCase } from "./worst-case.js";

/** Within this matching error, the decoder is the exact one but for its weights. */
const EXACT_PERCENT = 2;

export const direction: Rule = {
  name: "Direction",
  measure: "rV and rE error, 50 Hz to 4 kHz",
  bandHz: [50, 4000],
  unit: "deg",
  bounds: [
    {
      key: "directionDeg",
      comparison: "at-most",
      estimate: (hearing, bandHz) =>
        worstCase(
          hearing,
          bandHz,
          (heard, v) => [toDegrees(heard[v].errorRad), toDegrees(heard[v].errorSigmaRad)],
          { vectors: ["rV", "rE"] },
        ),
      says: (value, place, vector) => `${vector} points up to ${value} away from the source (${place})`,
    },
  ],
  explainedBy: ["wrong-matrix", "other-design", "not-surround", "phase-network"],
  advice({ layout, identity, inputStage }, { worst }, rig) {
    const exact = identity.bands.every(
      (band) => (band.weightedMatchingErrorPercent ?? Infinity) < EXACT_PERCENT,
    );
    if (identity.bands.length > 0 && exact && worst?.vector === "rE") {
      const lower = identity.bands.some(({ order }) => order > 1) ? " lower the order," : "";
      return (
        "The matrix is the exact one for these speakers, but they are spaced too unevenly for rE to follow rV. " +
        `Space them more evenly,${lower} or use a decoder that is optimised for irregular layouts.`
      );
    }
    const input = inputStage
      ? " A UHJ input also turns them by about as much as its 90° shifts, or its NFC in the bass, are off."
      : "";
    return (layout.directionErrorDeg ?? 0) > rig.criteria.directionDeg / 2
      ? `${layout.summary} \`ambirig knob\` shows the setting while you change it.`
      : `Sources are heard from the wrong direction. Check the speaker angles in the rig file, and those that the decoder is made for.${input}`;
  },
};
