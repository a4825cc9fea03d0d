import Delaunator from "delaunator";
import { cross, dot, lengthOf, type Vector } from "../geometry.js";

export interface Face {
  /** Indices of its three points. */
  corners: number[];
  /** Outwards, of unit length. */
  normal: Vector;
  /** The cosine of the angle from `normal` to each corner. No point lies nearer to `normal` than that. */
  height: number;
}

const scaled = (v: Vector, by: number): Vector => [v[0] * by, v[1] * by, v[2] * by];
const minus = (a: Vector, b: Vector): Vector => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const normalised = (v: Vector): Vector => scaled(v, 1 / lengthOf(v));

/**
 * The convex hull of distinct unit vectors that do not all lie in one plane. It is the Delaunay triangulation
 * of their stereographic projection from one of them, closed by a fan from that one (Brown, 1979).
 */
export function hullOf(points: readonly Vector[]): Face[] {
  const last = points.length - 1;
  const pole = points[last];
  const east = normalised(cross(pole, Math.abs(pole[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0]));
  const north = cross(pole, east);
  const plane = points
    .slice(0, last)
    .flatMap((point) => [east, north].map((axis) => dot(point, axis) / (1 - dot(point, pole))));
  const { triangles, hull } = new Delaunator(Float64Array.from(plane));
  const inside = scaled(
    points.reduce((total, point) => minus(total, point), [0, 0, 0]),
    -1 / points.length,
  );
  return [
    ...Array.from({ length: triangles.length / 3 }, (_, t) => [...triangles.slice(3 * t, 3 * t + 3)]),
    ...Array.from(hull, (index, i) => [index, hull[(i + 1) % hull.length], last]),
  ].map((corners) => {
    const [a, b, c] = corners.map((index) => points[index]);
    const across = normalised(cross(minus(b, a), minus(c, a)));
    const normal = scaled(across, dot(across, minus(a, inside)) < 0 ? -1 : 1);
    return { corners, normal, height: dot(normal, a) };
  });
}
