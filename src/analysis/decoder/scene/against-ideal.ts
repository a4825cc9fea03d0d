import { angleBetweenDeg, dot, lengthOf, type Vector } from "../../../ambisonics/geometry.js";
import { type Vectors, vectorsOf } from "../../../ambisonics/vectors.js";
import { remembered, rememberedFor } from "../../../dsp/engines/remember.js";
import { sum } from "../../../dsp/statistics.js";
import { toRadians } from "../../../dsp/units.js";
import { gainsAt } from "./field.js";
import { type NoisyVector, type NoisyVectors, noisyVectors } from "./noisy-vectors.js";
import type { Position, Scene } from "./scene.js";

const velocityPower = (all: Vectors[]): number =>
  sum(all.map(({ rV, rVImaginary }) => dot(rV, rV) + dot(rVImaginary, rVImaginary)));

/**
 * The judged sources at one grid point, as the criteria see them. Where the scene has an ideal, directions,
 * the length of rV, its phase and its imaginary part are all relative to the ideal's.
 */
export const judgedVectors = (scene: Scene, position: Position, index: number): NoisyVectors[] =>
  judgeOf(scene)(position, index);

const judgeOf = rememberedFor((scene: Scene) =>
  remembered(1, (position: Position, index: number) => judge(scene, position, index)),
);

function judge(scene: Scene, position: Position, index: number): NoisyVectors[] {
  const heard = noisyVectors(scene, scene.judged, position, index);
  if (!scene.ideal) return heard;
  const propagation = scene.propagation(position, scene.measurement.frequenciesHz[index]);
  const ideals = gainsAt(scene.ideal, index).map((gains) => vectorsOf(gains, propagation));
  // Phasiness grows with k, and where the shelf has its step is the maker's choice.
  const k = Math.sqrt(velocityPower(heard.map(({ vectors }) => vectors)) / velocityPower(ideals));
  return heard.map((own, d) => {
    const [{ vectors }, ideal] = [own, ideals[d]];
    const aimed = (name: "rV" | "rE"): NoisyVector =>
      Number.isFinite(own[name].errorRad)
        ? { ...own[name], errorRad: toRadians(angleBetweenDeg(vectors[name], ideal[name])) }
        : own[name];
    const length = lengthOf(ideal.rV);
    const rVImaginary = vectors.rVImaginary.map((part, axis) => part - k * ideal.rVImaginary[axis]) as Vector;
    return {
      ...own,
      vectors: { ...vectors, rVImaginary },
      rV: { ...aimed("rV"), length: own.rV.length / length, sigma: own.rV.sigma / length },
      rE: aimed("rE"),
      velocityPhaseRad: Math.atan2(
        dot(vectors.rVImaginary, ideal.rV) - dot(vectors.rV, ideal.rVImaginary),
        dot(vectors.rV, ideal.rV) + dot(vectors.rVImaginary, ideal.rVImaginary),
      ),
    };
  });
}
