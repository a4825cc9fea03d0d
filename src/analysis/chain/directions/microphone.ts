// One wave has as much velocity as pressure, wherever it comes from. That tests the microphone without the layout.
import { angleBetweenDeg, lengthOf, type Vector } from "../../../ambisonics/geometry.js";
import { cholesky, normalEquations } from "../../../dsp/cholesky.js";
import { inner, median, rms } from "../../../dsp/statistics.js";
import { toDb, toDegrees } from "../../../dsp/units.js";
import { caution, fault, type Finding } from "../../../findings.js";
import type { Path } from "../../../measure/model/measurement.js";
import { levelIn } from "../../../measure/response/silence.js";
import { axisChannels, type BFormatMicrophone } from "../../../rig/microphone.js";
import { listOf } from "../../../text/lists.js";
import { either, fixed } from "../../../text/plain.js";
import type { Bearing } from "./bearing.js";
import { mix, unit } from "./pose.js";

const SILENT_DB = -45;
/** Real microphones keep their patterns and their balance within this. */
const USUAL_DB = 1.5;
const MOST_MISMATCH_DB = 7;
const SAME_GAIN = "Give its four inputs one gain, or run `ambirig calibrate`.";

export const otherFormatOf = ({ format }: BFormatMicrophone) => (format === "fuma" ? "ambix" : "fuma");

/** Which of X, Y and Z bring nothing, not even a reflection. Each list of paths is to W, X, Y and Z. */
export function silentAxes(heard: Path[][]): number[] {
  const [w, ...axes] = [0, 1, 2, 3].map((k) =>
    rms(heard.map((paths) => levelIn(paths[k].response, 200, 5000))),
  );
  return [0, 1, 2].filter((axis) => toDb(axes[axis] / w) < SILENT_DB);
}

/** Without reflections, an axis on which no speaker stands is silent too. It `matters` otherwise. */
export function silentFinding(microphone: BFormatMicrophone, axes: number[], matters: boolean): Finding {
  const named = axes.map(
    (axis) => `${"XYZ"[axis]} (input ${microphone.inputs[axisChannels(microphone)[axis]]})`,
  );
  const effect = matters ? "no direction can be found" : "nothing could be seen off its axis";
  const message = `The microphone's ${listOf(named)} ${axes.length > 1 ? "are" : "is"} silent, so ${effect}. Check the cable, the phantom power and bFormatMicrophone.inputs.`;
  return (matters ? fault : caution)("microphone-silent", [], message);
}

const scaled = (vector: Vector, gains: number[]): Vector =>
  vector.map((v, axis) => v / gains[axis]) as Vector;
const misfitOf = (vectors: Vector[]): number => rms(vectors.map((vector) => lengthOf(vector) - 1));

/** The gains of X, Y and Z that would give vectors of about length 1 these lengths, if any do. */
function axisGains(vectors: Vector[]): number[] | undefined {
  const { gram, moments } = normalEquations(
    [0, 1, 2].map((axis) => vectors.map((vector) => vector[axis] ** 2)),
    vectors.map((vector) => 1 - lengthOf(vector) ** 2),
    vectors.map(() => 1),
  );
  // An axis that no speaker tries keeps its gain.
  gram.forEach((row, axis) => (row[axis] += 0.01));
  const gains = cholesky(gram)
    .solve(moments)
    .map((excess) => (1 + excess) ** -0.5);
  const before = misfitOf(vectors);
  const explains = before > 0.005 && misfitOf(vectors.map((vector) => scaled(vector, gains))) < 0.4 * before;
  return explains && gains.every((gain) => Math.abs(toDb(gain)) < MOST_MISMATCH_DB) ? gains : undefined;
}

/**
 * In a rectangle, one axis's gain changes all lengths alike, as W's does. Only the layout tells them apart: that gain
 * must mend both the lengths and the directions, which no misplaced speaker's does.
 */
function oneAxisGains(all: Sighted[]): number[] | undefined {
  const known = all.flatMap(({ vector, stated }) => (stated ? { vector, stated } : []));
  const missOf = (mend: (vector: Vector) => Vector): number =>
    rms(known.map(({ vector, stated }) => lengthOf(mix([mend(vector), stated], [1, -1]))));
  const candidates = [0, 1, 2].map((axis) => {
    const [heard, wanted] = [
      known.map(({ vector }) => vector[axis]),
      known.map(({ stated }) => stated[axis]),
    ];
    return [1, 1, 1].with(axis, inner(heard, wanted) / inner(wanted, wanted));
  });
  return candidates.find(
    (gains) =>
      known.length > 2 &&
      gains.every((gain) => gain > 0 && Math.abs(toDb(gain)) < MOST_MISMATCH_DB) &&
      missOf((vector) => scaled(vector, gains)) < 0.5 * missOf(unit),
  );
}

/** With the direction in which the rig has the speaker. */
type Sighted = Bearing & { stated: Vector | null };

export interface MicrophoneState {
  /** With intervals that also hold what is wrong with the lengths. Null if these are no B-format signals. */
  bearings: Bearing[] | null;
  /** Whether W is as much too loud or too quiet as the other format would make it. */
  mayBeOtherFormat: boolean;
  /** `level` is left out if the other format does explain it. */
  findings: { level: Finding[]; others: Finding[] };
}

export function judgeMicrophone(microphone: BFormatMicrophone, bearings: Sighted[]): MicrophoneState {
  const typical = median(bearings.map(({ vector }) => lengthOf(vector)));
  const vectors = bearings.map(({ vector }) => scaled(vector, [typical, typical, typical]));
  const gains = axisGains(vectors) ?? oneAxisGains(bearings)?.map((gain) => gain / typical) ?? [1, 1, 1];
  const lengths = vectors.map((vector) => lengthOf(scaled(vector, gains)));
  const odd = lengths.filter((length) => Math.abs(toDb(length)) > 2 * USUAL_DB).length;
  const excessDb = toDb(typical);
  if (odd > Math.max(1, lengths.length / 3) || !(Math.abs(excessDb) < 2 * MOST_MISMATCH_DB)) {
    const sizes = bearings.map(({ vector }) => lengthOf(vector));
    const message = `Inputs ${listOf(microphone.inputs.map(String))} do not carry B-format: a speaker's velocity is ${fixed(Math.min(...sizes), 2)} to ${fixed(Math.max(...sizes), 2)} times its pressure, where 1 is expected. Convert a microphone's capsule signals (A-format) first, and list W as the first input.`;
    const others = [fault("not-b-format", [], message)];
    return { bearings: null, mayBeOtherFormat: false, findings: { level: [], others } };
  }

  const turnsDeg = vectors.map((vector) => angleBetweenDeg(vector, scaled(vector, gains)));
  const [low, high] = [Math.min(...gains), Math.max(...gains)];
  const unequal = `The microphone's ${"XYZ"[gains.indexOf(high)]} is about ${fixed(toDb(high / low), 1, "dB")} louder than its ${"XYZ"[gains.indexOf(low)]}, which turns directions by up to ${fixed(Math.max(...turnsDeg), 1, "°")}; their intervals hold that. ${SAME_GAIN}`;
  const skewed = Math.max(...turnsDeg) > 1.5;
  const mayBeOtherFormat = !skewed && Math.abs(excessDb - (microphone.format === "fuma" ? -3 : 3)) < 1;
  const level = `The microphone's W is ${either(excessDb, 1, "dB", "quieter", "louder")} than in ${microphone.format}${mayBeOtherFormat ? `, about as in ${otherFormatOf(microphone)}, whose channels come in another order` : ""}. If one of X, Y and Z is the cause, directions are wrong too, so move no speaker yet. Check bFormatMicrophone.format. ${SAME_GAIN}`;
  return {
    bearings: bearings.map(({ vector, uncertaintyDeg }, k) => ({
      vector,
      // Whatever has changed a vector's length may have turned it too.
      uncertaintyDeg: turnsDeg[k] + Math.hypot(uncertaintyDeg, toDegrees(lengths[k] - 1)),
    })),
    mayBeOtherFormat,
    findings: {
      level: Math.abs(excessDb) > USUAL_DB && !skewed ? [caution("microphone-gain", [], level)] : [],
      others: skewed ? [caution("microphone-gain", [], unequal)] : [],
    },
  };
}
