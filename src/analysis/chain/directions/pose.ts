import { cross, dot, lengthOf, type Vector } from "../../../ambisonics/geometry.js";
import { cholesky, normalEquations } from "../../../dsp/cholesky.js";
import { toDegrees, toRadians } from "../../../dsp/units.js";

/** How the microphone stands in the room. */
export interface Pose {
  /** Where its X, Y and Z point. */
  axes: Vector[];
  offsetM: Vector;
}

/** A direction as the microphone hears it, and the point where the rig has its source. */
export interface Sighting {
  heard: Vector;
  placeM: Vector;
}

// prettier-ignore
export const ROOM_AXES: Vector[] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
export const AS_STATED: Pose = { axes: ROOM_AXES, offsetM: [0, 0, 0] };

export const mix = (vectors: Vector[], weights: number[]): Vector =>
  [0, 1, 2].map((k) => vectors.reduce((total, vector, i) => total + weights[i] * vector[k], 0)) as Vector;

export const unit = (vector: Vector): Vector => mix([vector], [1 / lengthOf(vector)]);

export const inRoom = ({ axes }: Pose, heard: Vector): Vector => mix(axes, heard);

/** Whether its top points down, within 45°. */
export const hangs = ({ axes }: Pose): boolean => axes[2][2] < -Math.SQRT1_2;

export const fromMicrophone = ({ offsetM }: Pose, placeM: Vector): Vector => mix([placeM, offsetM], [1, -1]);

/** About the direction of `turn`, by its length in radians (Rodrigues). */
export function turned(axes: Vector[], turn: Vector): Vector[] {
  const angle = lengthOf(turn);
  if (angle === 0) return axes;
  const [about, cos] = [unit(turn), Math.cos(angle)];
  return axes.map((v) => mix([v, cross(about, v), about], [cos, Math.sin(angle), dot(about, v) * (1 - cos)]));
}

/** How far `axes` are turned to the left of `from`, about the vertical. */
export function turnDeg(axes: Vector[], from: Vector[]): number {
  const total = (part: (a: Vector, b: Vector) => number): number =>
    from.reduce((sum, a, k) => sum + part(a, axes[k]), 0);
  return toDegrees(
    Math.atan2(
      total((a, b) => cross(a, b)[2]),
      total((a, b) => a[0] * b[0] + a[1] * b[1]),
    ),
  );
}

/** What a fit may change: turns about x, y and z, then moves along them. */
export const FREE = { turn: [2], tilt: [0, 1, 2], offset: [3, 4, 5] };

/** Each step heeds only the speakers that miss by about this much or less, so that stray ones do not pull. */
const REACH_DEG = [40, 20, 20, 10, 10, 5, 5];

/** The pose near `start` that fits most sightings, by Gauss–Newton steps with Geman–McClure weights. */
export function fitPose(sightings: Sighting[], start: Pose, free: number[], leastDeg: number): Pose {
  if (free.length === 0) return start;
  return REACH_DEG.reduce((pose, reachDeg): Pose => {
    const rows = sightings.map(({ heard, placeM }) => {
      const [is, towards] = [inRoom(pose, heard), fromMicrophone(pose, placeM)];
      const [wanted, perM] = [unit(towards), 1 / lengthOf(towards)];
      const miss = mix([wanted, is], [1, -1]);
      const weight = (1 + (lengthOf(miss) / toRadians(Math.max(reachDeg, leastDeg))) ** 2) ** -2;
      const slopes = free.map((k) =>
        k < 3 ? cross(ROOM_AXES[k], is) : mix([ROOM_AXES[k - 3], wanted], [perM, -perM * wanted[k - 3]]),
      );
      return { miss, slopes, weights: [weight, weight, weight] };
    });
    const { gram, moments } = normalEquations(
      free.map((_, j) => rows.flatMap(({ slopes }) => slopes[j])),
      rows.flatMap(({ miss }) => miss),
      rows.flatMap(({ weights }) => weights),
    );
    gram.forEach((row, j) => (row[j] += 1e-4));
    const steps = cholesky(gram).solve(moments);
    const [turn, move] = [FREE.tilt, FREE.offset].map(
      (keys) => keys.map((k) => steps[free.indexOf(k)] ?? 0) as Vector,
    );
    return { axes: turned(pose.axes, turn), offsetM: mix([pose.offsetM, move], [1, 1]) };
  }, start);
}
