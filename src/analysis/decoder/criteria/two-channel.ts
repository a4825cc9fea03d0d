import { fixed } from "../../../text/plain.js";
import type { CriterionId } from "./criterion.js";
import type { Bound, Rule } from "./rule.js";

const IDEAL = "the ideal UHJ decoder's";

/** `says` has an entry for each bound. Two-channel sources are phasy, so a wrong NFC moves them in the bass. */
const reworded = (rule: Rule, measure: string, says: Bound["says"][], advice?: Rule["advice"]): Rule => ({
  ...rule,
  measure,
  bounds: rule.bounds.map((bound, i) => ({ ...bound, says: says[i] })),
  remark: undefined,
  explainedBy: [...rule.explainedBy, "nfc-missing", "nfc-distance", "phase-network"],
  ...(advice && { advice }),
});

/** The same five, on figures that are relative to the ideal two-channel decoder for the layout. */
export const forTwoChannels = (rules: Record<CriterionId, Rule>): Record<CriterionId, Rule> => ({
  direction: reworded(rules.direction, "rV and rE against the ideal's, 50 Hz to 4 kHz", [
    (value, place, vector) => `${vector} points up to ${value} away from ${IDEAL} (${place})`,
  ]),
  "lf-velocity": reworded(
    rules["lf-velocity"],
    "rV over the ideal's, 50 to 100 Hz",
    ["is down to", "reaches"].map(
      (verb) => (value, place) => `In the bass, rV ${verb} ${value} of ${IDEAL} (${place})`,
    ),
    ({ shelf: { kLow } }) =>
      `In the bass k is ${fixed(kLow, 2)}, where two-channel UHJ takes 1.96. If that is near, check the speaker positions and the layout setting; if not, the shelves.`,
  ),
  "hf-energy": reworded(
    rules["hf-energy"],
    "mean rE over the ideal's, 0.7 to 4 kHz",
    [(value) => `From 700 Hz to 4 kHz, mean rE is ${value} of ${IDEAL}`],
    ({ shelf: { kHigh } }) =>
      `In the treble k is ${fixed(kHigh, 2)}, where two-channel UHJ takes 1. If that is near, check the layout setting; if not, the shelves.`,
  ),
  "phase-match": reworded(
    rules["phase-match"],
    "phasiness less the ideal's, 300 Hz to 1.5 kHz",
    [
      (value, place) =>
        `The imaginary part of rV along the ear axis is up to ${value} away from ${IDEAL} (${place})`,
    ],
    ({ layout }, _, rig) =>
      (layout.directionErrorDeg ?? 0) > rig.criteria.directionDeg / 2
        ? "Phasiness follows the layout setting. Put that right first."
        : "Phasiness differs from the published decoders'. Check that any shelf filters are matched in phase, any forward-preference control, and the speakers' distances.",
  ),
  nfc: reworded(rules.nfc, "velocity phase less the ideal's, at 50 Hz", [
    (value, place) => `The phase of velocity over pressure is up to ${value} away from ${IDEAL} (${place})`,
  ]),
});
