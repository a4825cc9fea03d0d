import type { Loudspeaker } from "../../ambisonics/geometry.js";
import { coversBand } from "../uncertainty.js";
import { CRITERIA, isWithheld, rulesFor } from "./criteria/criteria.js";
import type { Criterion } from "./criteria/criterion.js";
import type { AnalysedDecoder, Judgement } from "./result.js";

/** The speakers at the distances that the criteria took for them. */
export function listenerSpeakers({ result, rig }: AnalysedDecoder): Loudspeaker[] {
  const assumedM = result.scope.distances === "nfc" ? result.nfc.distanceM : null;
  return rig.speakers.map(({ name, azimuthDeg, elevationDeg, distanceM }) => ({
    name,
    azimuthDeg,
    elevationDeg,
    distanceM: result.scope.distances === "rig" ? distanceM : (assumedM ?? undefined),
  }));
}

/** Noise, or feeds of no known pattern, hid whether there are NFC and shelves. */
export const hasUnreadFilters = ({ nfc, shelf }: Pick<Judgement, "nfc" | "shelf">): boolean =>
  !nfc.present && shelf.kLow === null;

/** A wrong setting is the decoder's own; any other error puts the fitted figures in doubt. */
export const hasFaults = ({ result }: AnalysedDecoder): boolean =>
  result.findings.some(({ severity, code }) => severity === "error" && code !== "wrong-matrix");

/** Why the figures that are fits to the matrix are in doubt, if they are. `where` the faults are named. */
export function fitCaveat(run: AnalysedDecoder, where: string): string | false {
  if (!run.measurement.linearity.linear)
    return "The decoder is not linear, so these figures describe only its response to single components.";
  const { inputStage } = run.result;
  if (inputStage && inputStage.mode !== inputStage.format)
    return "NFC and shelves are read through a published decoder in the rig's format, which was not confirmed.";
  if (inputStage)
    return (
      hasFaults(run) &&
      `These figures allow for the faults named ${where}. Measure again once those are put right.`
    );
  return (
    hasFaults(run) &&
    `These figures include the faults named ${where}. Put those right before relying on them.`
  );
}

/** A few words on a value that is missing, or that looks too good to be true. */
export function valueNote(
  { id, value, status, worst, interval }: Criterion,
  run: AnalysedDecoder,
): string | false {
  if (value !== null) return rulesFor(run.rig)[id].remark?.(interval[0] ?? 0)?.brief ?? false;
  if (status === "skipped") return "no speaker distances";
  if (status === "fail") return `${worst?.vector ?? "a vector"} or the pressure vanishes`;
  if (isWithheld(run.measurement)) return "the decoder is not linear";
  return coversBand(run.measurement, ...CRITERIA[id].bandHz)
    ? "lost in the noise"
    : "outside the measured band";
}
