import { INVERTS, type Symmetry } from "../../../../ambisonics/harmonics.js";
import { type Account, type Fault, likeliest, type Trial, type Side } from "./fault.js";
import { acnsOf } from "./wiring.js";
import { alignmentOf } from "./plausibility.js";
import { isModern } from "./references.js";

const REFLECTIONS: Symmetry[][] = (
  [[], ["left-right"], ["front-back"], ["half-turn"]] as Symmetry[][]
).flatMap((level) => [level, [...level, "up-down"]]);

/** A little over one cable, which is the plainer account where both fit. */
const REFLECTION_COST = 1.05;
/** A decoder that inverts all its outputs is no fault, but it is the rarer kind. */
const ALL_INVERTED_COST = 0.25;
/** A channel that is further than this from the model has no polarity to speak of. */
const MOST_MISFIT = 0.6;
/** Nor has one, in a design that is not a classic one, that hardly follows the layout either way. */
const LEAST_ALIGNMENT = 0.4;

/** A turn by θ with half a turn is one turn by θ + 180°. */
function fieldFaults(symmetries: Symmetry[], rotationDeg: number): Fault[] {
  const reflected = (symmetry: Symmetry): Fault => ({ kind: "reflected", symmetry });
  if (rotationDeg === 0) return symmetries.map(reflected);
  const degrees = symmetries.includes("half-turn") ? rotationDeg - 180 * Math.sign(rotationDeg) : rotationDeg;
  return [{ kind: "rotated", degrees }, ...symmetries.filter((s) => s !== "half-turn").map(reflected)];
}

/** The simplest accounts of the fitted signs, and of the wiring's rotation. */
export function polarityAccounts(trial: Trial): Account[] {
  const { fit, wiring, evidence, close } = trial;
  const alignment = close && !isModern(trial.reference) ? null : alignmentOf(trial);
  const clear = (side: Side, i: number): boolean => !alignment || alignment[side][i] > LEAST_ALIGNMENT;
  const acns = acnsOf(wiring);
  const rows = [...fit.speakerGains.keys()].filter(
    (s) => evidence.liveSpeakers[s] && fit.speakerMisfits[s] < MOST_MISFIT && clear("speakers", s),
  );
  const columns = fit.columns.filter((c) => fit.componentMisfits[c] < MOST_MISFIT && clear("components", c));
  const accounts: Account[] = [];
  for (const symmetries of REFLECTIONS) {
    const field = fieldFaults(symmetries, wiring.rotationDeg);
    const signOf = (c: number): number =>
      symmetries.reduce((sign, s) => (INVERTS[s](acns[c]) ? -sign : sign), Math.sign(fit.componentGains[c]));
    for (const rowSign of [1, -1]) {
      for (const columnSign of [1, -1]) {
        const faults: Fault[] = [
          ...rows
            .filter((s) => fit.speakerGains[s] * rowSign < 0)
            .map((s): Fault => ({ kind: "inverted", side: "speakers", channels: [s] })),
          ...columns
            .filter((c) => signOf(c) * columnSign < 0)
            .map((c): Fault => ({ kind: "inverted", side: "components", channels: [c] })),
        ];
        const cost =
          faults.length + REFLECTION_COST * field.length + (rowSign === columnSign ? 0 : ALL_INVERTED_COST);
        accounts.push({ faults: [...field, ...faults], cost });
      }
    }
  }
  return likeliest(accounts);
}
