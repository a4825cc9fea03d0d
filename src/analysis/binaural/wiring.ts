// Ears and components that are not where the rig says.
import { orderOf } from "../../ambisonics/harmonics.js";
import { magnitudeAt, type Response } from "../../dsp/spectrum.js";
import { peakIndex, sum } from "../../dsp/statistics.js";
import { toDegrees } from "../../dsp/units.js";
import { caution, fault, type Finding, remark } from "../../findings.js";
import type { Matrix, Path } from "../../measure/model/measurement.js";
import type { BinauralRig } from "../../rig/binaural.js";
import { either, fixed } from "../../text/plain.js";
import { validIndices } from "../uncertainty.js";
import type { EarMatch } from "./bass.js";

const EARS = ["left", "right"];
/** Measured heads differ between their ears by about half of these. */
const MOST_LEVEL_DB = 2;
const MOST_LEAD_US = 80;
/** Reverberation can leave the ears with less in common. */
export const LEAST_LIKENESS = 0.6;
const SILENT_SHARE = 1e-4;

/** The power that stands clear of the noise. */
function clearPower(measurement: Matrix, paths: Path[]): number {
  const band = validIndices(measurement, 100, 10_000);
  const of = (response: Response): number =>
    sum(band.map((i) => magnitudeAt(response, i) ** 2 - 2 * response.sigma[i] ** 2));
  return sum(paths.map(({ response }) => Math.max(0, of(response))));
}

export function deadEarFindings(measurement: Matrix, { receivers }: BinauralRig): Finding[] {
  const powers = measurement.paths.map((row) => clearPower(measurement, row));
  return receivers
    .filter((_, ear) => powers[ear] < 10 * SILENT_SHARE * powers[1 - ear])
    .map(({ name, input }) =>
      fault(
        "dead-channel",
        [name],
        `The ${name} ear (input ${input}) is silent, or 30 dB below the other. Check its cable, and the rig's ears.`,
      ),
    );
}

/** The highest order that reaches the ears. Single components may rightly be silent, as X is on a sphere. */
export function heardOrder(measurement: Matrix): { order: number; findings: Finding[] } {
  const { components, paths } = measurement;
  const powers = components.map((_, c) =>
    clearPower(
      measurement,
      paths.map((row) => row[c]),
    ),
  );
  const heard = components.filter((_, c) => powers[c] > 0.01 * SILENT_SHARE * Math.max(...powers));
  const order = Math.max(1, ...heard.map(({ acn }) => orderOf(acn)));
  const ignored = components.filter(({ acn }) => orderOf(acn) > order).map(({ name }) => name);
  const message = `Nothing above order ${order} reaches the ears. Set the decoder to the rig's order, or lower the rig's.`;
  return { order, findings: ignored.length > 0 ? [caution("component-ignored", ignored, message)] : [] };
}

/** Every cue is read against W, so without it none can be judged. */
export function deadPressureFindings(measurement: Matrix, { components }: BinauralRig): Finding[] {
  const c = components.findIndex(({ acn }) => acn === 0);
  const loudest = Math.max(...measurement.paths.flat().map((path) => clearPower(measurement, [path])));
  const band = validIndices(measurement, 100, 10_000);
  const own = sum(measurement.paths.flatMap((row) => band.map((i) => magnitudeAt(row[c].response, i) ** 2)));
  const { name, output } = components[c];
  const message = `${name} (output ${output}) reaches neither ear. Check its cable, and the decoder's channel order.`;
  return own < 10 * SILENT_SHARE * loudest ? [fault("component-ignored", [name], message)] : [];
}

export function matchFindings({ inverted, leadUs, levelDb, likeness }: EarMatch): Finding[] {
  const all = "For sound from all around, the left ear is";
  const advice =
    "Check the two paths, and calibrate the interface; otherwise it is in the decoder's head data.";
  const alike = likeness >= LEAST_LIKENESS;
  return [
    likeness < 0.8 &&
      levelDb.uncertainty < 1 &&
      remark(
        "reverberant",
        EARS,
        "The ears have little in common in the bass, which blurs the cues. Switch off any room or reverberation to judge the decoder itself.",
      ),
    alike &&
      inverted &&
      fault(
        "polarity-inverted",
        EARS,
        "One ear is inverted against the other. Look for a polarity switch, or a balanced cable with its wires crossed; inverting either ear puts the cues right.",
      ),
    Math.abs(levelDb.value) - levelDb.uncertainty > MOST_LEVEL_DB &&
      caution(
        "gain-mismatch",
        EARS,
        `${all} ${either(levelDb.value, 1, "dB", "louder", "quieter")} than the right below 1 kHz. ${advice}`,
      ),
    alike &&
      Math.abs(leadUs) > MOST_LEAD_US &&
      levelDb.uncertainty < 1 &&
      caution(
        "delay-mismatch",
        EARS,
        `${all} ${either(leadUs, 0, "µs", "earlier", "later")} than the right. ${advice}`,
      ),
  ].filter((finding) => !!finding);
}

const nameOf = ({ components }: BinauralRig, acn: number): string =>
  components.find((one) => one.acn === acn)!.name;

const MIRRORED = "Left and right are exchanged: a source on the left reaches the right ear first.";

export const exchangedFinding = ({ receivers: [left, right] }: BinauralRig): Finding =>
  fault(
    "channels-swapped",
    EARS,
    `${MIRRORED} Check that input ${left.input} has the left ear and input ${right.input} the right. If so, the decoder inverts Y or W, or counts azimuth clockwise.`,
  );

export const backwardsFinding = (rig: BinauralRig): Finding =>
  caution(
    "polarity-inverted",
    [nameOf(rig, 3)],
    "Sources in front have the timbre that this head gives those behind, and the reverse. Check the polarity of X, and that hrtf is the decoder's head.",
  );

/** For an ear axis, as [x, y, z], that does not point left. */
export function axisFinding(rig: BinauralRig, axis: number[], backwards: boolean): Finding {
  const [x, y, z] = axis;
  const main = peakIndex(axis);
  const acn = [3, 1, 2][main];
  const turnDeg = toDegrees(Math.atan2(x, y));
  const tracker = "Switch off head tracking and scene rotation";
  if (Math.abs(axis[main]) < 0.94 * Math.hypot(...axis)) {
    const tilt = fixed(Math.abs(toDegrees(Math.atan2(z, Math.hypot(x, y)))), 0, "°");
    return fault(
      "scene-turned",
      [],
      `The scene is turned ${either(turnDeg, 0, "°", "to the left", "to the right")} and tilted by ${tilt}. ${tracker}, and check the components' cables.`,
    );
  }
  if (acn === 1 && !backwards) return exchangedFinding(rig);
  if (acn === 1)
    return fault(
      "convention-mismatch",
      [],
      `${MIRRORED} So are front and back, as when the decoder expects Condon-Shortley signs or is turned by 180°. Check its sign convention and rotation.`,
    );

  const outputOf = (wanted: number): number => rig.components.find((one) => one.acn === wanted)!.output;
  const found = `The difference between the ears comes from ${nameOf(rig, acn)} (output ${outputOf(acn)}), not from ${nameOf(rig, 1)}`;
  const otherwise = acn === 3 ? ` A scene turned by 90° measures the same. ${tracker}.` : "";
  // Y is the second channel in ACN order, and the third in FuMa's.
  const place = outputOf(acn) - outputOf(0);
  if (axis[main] > 0 && place === (rig.format === "fuma" ? 1 : 2)) {
    const expects = rig.format === "fuma" ? "ACN order (format: ambix or n3d)" : "FuMa order (format: fuma)";
    return fault(
      "convention-mismatch",
      [],
      `${found}: the decoder expects ${expects}. Set the decoder and the rig alike.${otherwise}`,
    );
  }
  return fault(
    "channels-swapped",
    [nameOf(rig, 1), nameOf(rig, acn)],
    `${found}. Check their cables, and the decoder's channel order.${otherwise}`,
  );
}
