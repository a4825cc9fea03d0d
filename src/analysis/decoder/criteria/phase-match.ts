import type { Rule } from "./rule.js";
import { worstCase } from "./worst-case.js";

export const phaseMatch: Rule = {
  name: "Phase match",
  measure: "phasiness, 300 Hz to 1.5 kHz",
  bandHz: [300, 1500],
  unit: "ratio",
  bounds: [
    {
      key: "phaseMatch",
      comparison: "at-most",
      estimate: (hearing, bandHz) =>
        worstCase(hearing, bandHz, ({ vectors, phasinessSigma }) => [
          Math.abs(vectors.rVImaginary[1]),
          phasinessSigma,
        ]),
      says: (value, place) => `The imaginary part of rV along the ear axis reaches ${value} (${place})`,
    },
  ],
  explainedBy: ["shelf-phase", "nfc-missing", "nfc-distance", "phase-network"],
  advice: () =>
    "Pressure and velocity are out of phase in the midrange. Check that the speakers' delays suit their distances in the rig file, and that any shelf filters are matched in phase.",
};
