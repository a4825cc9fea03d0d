import { angleBetweenDeg, type Direction, unitVector, type Vector } from "./geometry.js";

const SAME_DEG = 2;

const classesByLayout = new WeakMap<readonly Direction[], number[]>();

/**
 * For each speaker, the first one that stands as it does among the rest. However a decoder was designed,
 * it has no reason to treat two such speakers differently.
 */
export function likenessOf(speakers: readonly Direction[]): number[] {
  let classes = classesByLayout.get(speakers);
  if (!classes) {
    const vectors = speakers.map(unitVector);
    const views = vectors.map((from, s) => [
      Math.abs(speakers[s].elevationDeg),
      ...vectors.map((to) => angleBetweenDeg(from, to)).sort((a, b) => a - b),
    ]);
    classes = views.map((view) =>
      views.findIndex((other) => other.every((angle, i) => Math.abs(angle - view[i]) <= SAME_DEG)),
    );
    classesByLayout.set(speakers, classes);
  }
  return classes;
}

/** True of a regular polygon, a rectangle and a cuboid; not of 5.0 or a dome. */
export const allAlike = (speakers: readonly Direction[]): boolean =>
  likenessOf(speakers).every((first) => first === 0);

/** Each speaker's image in the median plane, or null unless all have one. */
export function mirrorImagesOf(speakers: readonly Direction[]): number[] | null {
  const vectors = speakers.map(unitVector);
  const images = vectors.map(([x, y, z], s) => {
    const isImage = (other: Vector): boolean => angleBetweenDeg([x, -y, z], other) <= SAME_DEG;
    return isImage(vectors[s]) ? s : vectors.findIndex(isImage);
  });
  return images.every((image, s) => images[image] === s) ? images : null;
}
