import { lengthOf } from "../../ambisonics/geometry.js";
import { toDb } from "../../dsp/units.js";
import { caution, fault, type Finding, remark } from "../../findings.js";
import type { SeatRig } from "../../rig/microphone.js";
import { either, fixed, hertz, withUncertainty } from "../../text/plain.js";
import { explain } from "../chain/directions/explain.js";
import { otherFormatOf, silentFinding } from "../chain/directions/microphone.js";
import { unit } from "../chain/directions/pose.js";
import { aimText, stanceOf } from "../chain/directions/stance.js";
import type { SeatBand, SeatResult } from "./result.js";
import type { Arriving } from "./vectors.js";

const VERIFY = "`ambirig verify` with this microphone tells which";
/** Two sound decoders for one layout, or two sound microphones, are seldom further apart. */
const MOST_RATIO_DB = 2;

/** A decoder's speakers play together, so they can cancel an axis that each alone would show. */
export function silenceFinding({ bFormatMicrophone }: SeatRig, axes: number[], matters: boolean): Finding {
  const finding = silentFinding(bFormatMicrophone, axes, matters);
  const message = `${finding.message} Swapped speakers, or a dead component, can cancel an axis too: ${VERIFY}.`;
  return matters ? { ...finding, message } : finding;
}

export const leakFinding = (): Finding =>
  caution(
    "leak",
    [],
    "Something reaches the microphone's inputs ahead of the sound, most likely by wire from the speakers' feeds. It is left out of the direct sound, but not of the figures that hold the room's reflections. Keep the microphone's cable away from the others.",
  );

export function reflectionFinding({ firstMs, limitHz }: SeatResult["reflections"], judged: boolean): Finding {
  if (firstMs === null && limitHz === null) {
    const message =
      "The direct sound cannot be set apart, so the figures hold the room's reflections at every frequency, and are not judged. That takes a decoder that does not steer, treble that stands out of the noise, and no leak or near speaker ahead of the rest: `ambirig verify` shows those.";
    return caution("room-limited", [], message);
  }
  const first =
    firstMs === null
      ? "No reflection follows the direct sound closely"
      : `The first reflection comes ${fixed(Math.max(0, firstMs), 1, "ms")} after the direct sound`;
  const limit =
    limitHz === null
      ? "The figures hold the room's reflections at every frequency"
      : `Below ${hertz(limitHz)} the figures hold the room's reflections; above it they are of the direct sound`;
  if (judged) return remark("room-limited", [], `${first}. ${limit}.`);
  const fix =
    "Clear the space around the microphone and the speakers. A speaker that is late reads as a reflection too: `ambirig verify` gives its distance.";
  return caution("room-limited", [], `${first}. ${limit}, and rV cannot be judged. ${fix}`);
}

/** One turn or mirror that takes the prediction to what arrives, for every source. */
function commonCause(arriving: Arriving[], rig: SeatRig, limitDeg: number): string | undefined {
  const witnesses = arriving
    .filter(
      ({ measured, predicted }, k) =>
        k % Math.ceil(arriving.length / 12) === 0 && lengthOf(measured) * lengthOf(predicted) > 0,
    )
    .map(({ measured, predicted }) => ({
      heard: unit(measured),
      placeM: unit(predicted),
      toleranceDeg: limitDeg,
    }));
  const other = otherFormatOf(rig.bFormatMicrophone);
  const { best } = explain(witnesses, { speakers: false, otherFormat: other });
  const aim = aimText(stanceOf(best));
  if (!aim || best.places.includes(-1)) return undefined;
  return best.setup.mounting === "other-format"
    ? `All fit a microphone that gives ${other}. Check bFormatMicrophone.format.`
    : `All fit a microphone that ${aim}, and so would a turned or mirrored layout or decoder. Look at the microphone first.`;
}

export function bandFindings(band: SeatBand, arriving: Arriving[], rig: SeatRig): Finding[] {
  const { status, azimuthDeg, errorDeg, uncertaintyDeg, limitDeg } = band.direction;
  const found = `From ${hertz(band.lowHz)} to ${hertz(band.highHz)}, a source at ${fixed(azimuthDeg, 0, "°")} arrives ${withUncertainty(errorDeg, uncertaintyDeg, 1, "°")} from the prediction (limit ${limitDeg}°).`;
  const unknown = rig.reference
    ? ""
    : " If the decoder is not the one that `design` gives, name its file under `reference`.";
  if (status === "fail") {
    const cause =
      commonCause(arriving, rig, limitDeg) ??
      `A speaker may be swapped, misplaced, late or at another level, or the microphone off centre: ${VERIFY}.${unknown}`;
    return [fault("direction-mismatch", [], `${found} ${cause}`)];
  }
  const fix = "Reduce the noise, clear the space around the microphone, or widen criteria.directionDeg.";
  const doubts =
    status === "pass" ? [] : [caution("inconclusive", [], `${found} That cannot be judged. ${fix}`)];
  const excessDb = toDb((band.meanRV ?? NaN) / (band.predictedMeanRV ?? NaN));
  if (!(Math.abs(excessDb) > MOST_RATIO_DB)) return doubts;
  const message = `rV averages ${fixed(band.meanRV, 2)}, ${either(excessDb, 1, "dB", "more", "less")} than predicted. A W in the wrong format makes 3 dB, at the decoder or at the microphone: ${VERIFY}.${unknown}`;
  return [...doubts, caution("velocity-mismatch", [], message)];
}
