import { fixed } from "../../../text/plain.js";
import type { Bound, Rule } from "./rule.js";
import { worstCase } from "./worst-case.js";

const lengthOfRV =
  (sign: 1 | -1): Bound["estimate"] =>
  (hearing, bandHz) =>
    worstCase(hearing, bandHz, ({ rV }) => [rV.length, rV.sigma], { sign });

export const lfVelocity: Rule = {
  name: "LF velocity",
  measure: "rV, 50 to 100 Hz",
  bandHz: [50, 100],
  unit: "ratio",
  bounds: [
    {
      key: "lfVelocityMin",
      comparison: "at-least",
      estimate: lengthOfRV(-1),
      says: (value, place) => `In the bass, rV is down to ${value} (${place})`,
    },
    {
      key: "lfVelocityMax",
      comparison: "at-most",
      estimate: lengthOfRV(1),
      says: (value, place) => `In the bass, rV reaches ${value} (${place})`,
    },
  ],
  explainedBy: ["wrong-matrix", "other-design", "not-surround", "single-band"],
  advice: ({ shelf: { kLow } }) =>
    kLow !== null && Math.abs(kLow - 1) > 0.05
      ? `In the bass k is ${fixed(kLow, 2)}, not 1. That takes basic (velocity) decoding below the crossover, if the decoder offers it.`
      : "Between 50 and 100 Hz rV strays from 1. Check the speaker positions in the rig file, and those that the decoder is made for.",
};
