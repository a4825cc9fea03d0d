import { remembered } from "../../dsp/engines/remember.js";
import type { Matrix } from "../../dsp/linalg.js";
import { energy } from "../../dsp/statistics.js";
import { toRadians } from "../../dsp/units.js";
import { encode } from "../conventions.js";
import { cross, type Direction, dot, horizontalDirections, unitVector, type Vector } from "../geometry.js";
import type { Source } from "../grade.js";
import { isFlat } from "../layouts.js";
import { dimensionsOf } from "../weights.js";
import { type Face, hullOf } from "./hull.js";

/** A hole is closed when its middle is further than this from every speaker: on a ring, a gap of 150°. */
const HOLE_HEIGHT = Math.cos(toRadians(75.5));
/** Speakers nearer together than this share one corner of the hull. */
const SAME_PLACE = Math.cos(toRadians(0.5));
const RING_SPACING_DEG = 4;

/** A corner of the hull, and the gain from it to each speaker. One that closes a hole feeds none. */
interface Corner {
  at: Vector;
  feeds: number[];
}

/** The speakers' directions as a design sees them: no decoder can raise or lower a ring. */
export function designUnits(speakers: readonly Direction[]): Vector[] {
  const flat = isFlat(speakers);
  return speakers.map((speaker) => unitVector(flat ? { ...speaker, elevationDeg: 0 } : speaker));
}

/** The speakers, an imaginary one in each hole, and one in each face that has more than three corners. */
function cornersOf(units: Vector[]): Corner[] {
  const corners: Corner[] = [];
  const places = units.map((unit) => units.findIndex((other) => dot(unit, other) > SAME_PLACE));
  for (const place of new Set(places)) {
    const share = places.filter((other) => other === place).length ** -0.5;
    corners.push({ at: units[place], feeds: places.map((other) => (other === place ? share : 0)) });
  }
  const close = (at: Vector): number => corners.push({ at, feeds: units.map(() => 0) });
  const faces = (): Face[] => hullOf(corners.map(({ at }) => at));
  if (units.every(([, , z]) => z === 0)) [1, -1].forEach((z) => close([0, 0, z]));
  for (;;) {
    const widest = faces().reduce((a, b) => (b.height < a.height ? b : a));
    if (!(widest.height < HOLE_HEIGHT)) break;
    close(widest.normal);
  }
  // Either diagonal of a flat quadrilateral would do, and either would make the decoder lopsided.
  const rim = [...corners];
  for (const { normal, height } of faces()) {
    const around = rim.filter(({ at }) => Math.abs(dot(at, normal) - height) < 1e-4);
    if (around.length < 4 || corners.some(({ at }) => dot(at, normal) > SAME_PLACE)) continue;
    const feeds = units.map((_, s) =>
      Math.sqrt(energy(around.map((corner) => corner.feeds[s])) / around.length),
    );
    corners.push({ at: normal, feeds });
  }
  return corners;
}

/** Vector-base amplitude panning (Pulkki, JAES 1997), at unit power but for what falls into a hole. */
function pannerOf(units: Vector[]): (source: Vector) => number[] {
  const corners = cornersOf(units);
  const faces = hullOf(corners.map(({ at }) => at)).map((face) => {
    const [a, b, c] = face.corners.map((index) => corners[index].at);
    return { ...face, duals: [cross(b, c), cross(c, a), cross(a, b)], volume: dot(a, cross(b, c)) };
  });
  return (source) => {
    // A ray leaves a convex solid through the face whose plane it meets first.
    let [face, nearest] = [faces[0], -Infinity];
    for (const other of faces) {
      const nearness = dot(other.normal, source) / other.height;
      if (nearness > nearest) [face, nearest] = [other, nearness];
    }
    const gains = units.map(() => 0);
    let lost = 0;
    face.corners.forEach((index, k) => {
      const gain = dot(face.duals[k], source) / face.volume;
      const { feeds } = corners[index];
      for (let s = 0; s < feeds.length; s++) gains[s] += gain * feeds[s];
      lost += gain ** 2 * Math.max(0, 1 - energy(feeds));
    });
    const size = Math.sqrt(energy(gains) + lost);
    return gains.map((gain) => gain / size);
  };
}

/** Rings of about equal spacing, each the mirror image of itself in both upright planes. */
function virtualSpeakers(withHeight: boolean): Source[] {
  const ring = (count: number, elevationDeg: number, area: number): Source[] =>
    horizontalDirections(count).map(({ azimuthDeg }) => ({ azimuthDeg, elevationDeg, area: area / count }));
  if (!withHeight) return ring(360, 0, 1);
  return Array.from({ length: 180 / RING_SPACING_DEG }, (_, r) => {
    const elevationDeg = (r + 0.5) * RING_SPACING_DEG - 90;
    const girth = Math.cos(toRadians(elevationDeg));
    return ring(4 * Math.ceil((90 * girth) / RING_SPACING_DEG), elevationDeg, girth);
  }).flat();
}

/**
 * All-round Ambisonic decoding (Zotter and Frank, JAES 2012): decodes to a dense, even grid, and pans each of
 * its points to the speakers. The matrix is for N3D, without weights. The speakers must be able to steer.
 */
export const allrad = (speakers: readonly Direction[], acns: readonly number[]): Matrix =>
  structuredClone(allradFor(designUnits(speakers), acns));

// The diagnosis and the grade both want it.
const allradFor = remembered(2, (units: Vector[], acns: readonly number[]): Matrix => {
  const pan = pannerOf(units);
  const matrix = units.map(() => acns.map(() => 0));
  const powers = acns.map(() => 0);
  for (const point of virtualSpeakers(dimensionsOf(acns) === 3)) {
    const harmonics = encode("n3d", acns, point);
    harmonics.forEach((value, c) => (powers[c] += point.area * value ** 2));
    pan(unitVector(point)).forEach((gain, s) => {
      if (gain !== 0) harmonics.forEach((value, c) => (matrix[s][c] += point.area * gain * value));
    });
  }
  return matrix.map((row) => row.map((gain, c) => gain / powers[c]));
});

/** Those of `acns` that AllRAD decodes: all of them, but on a flat layout only the horizontal ones. */
export function allradAcns(speakers: readonly Direction[], acns: readonly number[]): number[] {
  const flat = isFlat(speakers);
  return acns.filter((acn) => !flat || dimensionsOf([acn]) === 2);
}
