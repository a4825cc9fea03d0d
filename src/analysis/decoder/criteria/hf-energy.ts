import type { Rule } from "./rule.js";
import { UNKNOWN } from "./worst-case.js";

/** Beyond this, the value is over 100 % by more than the tolerance of parts, which needs explaining. */
const ABOVE_BEST_PERCENT = 101;

export const hfEnergy: Rule = {
  name: "HF energy",
  measure: "mean rE over the best, 0.7 to 4 kHz",
  bandHz: [700, 4000],
  unit: "percent",
  bounds: [
    {
      key: "hfEnergyPercent",
      comparison: "at-least",
      estimate:
        ({ energy, bestRE }) =>
        () => {
          const { meanRE, uncertainty, lowest } = energy();
          if (uncertainty === Infinity || !(bestRE > 0)) return UNKNOWN;
          const [value, low, high] = [0, -1, 1].map(
            (side) => (100 * Math.max(0, meanRE + side * uncertainty)) / bestRE,
          );
          return { value, low, high, where: lowest && { ...lowest, vector: "rE" } };
        },
      says: (value) =>
        `From 700 Hz to 4 kHz, mean rE is ${value} of the best that this layout's exact decoder reaches`,
    },
  ],
  remark: (low) =>
    low > ABOVE_BEST_PERCENT
      ? {
          brief: "above the exact decoder's best",
          sentence: "Another matrix can exceed 100 %, usually at the cost of direction.",
        }
      : undefined,
  explainedBy: ["wrong-matrix", "other-design", "not-surround", "single-band", "component-ignored"],
  advice: () =>
    "Above 700 Hz the energy is spread more widely than it need be. Max-rE weights there would narrow it, if the decoder offers them.",
};
