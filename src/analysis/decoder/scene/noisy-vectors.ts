import { dot, lengthOf, type Vector } from "../../../ambisonics/geometry.js";
import { type Field, gainsAt, type NoisyGains } from "./field.js";
import type { Position, Scene } from "./scene.js";
import { type Propagation, type Vectors, vectorsOf } from "../../../ambisonics/vectors.js";

/** Below this, a vector has no direction, and a pressure (against the root of the energy) is cancelled. */
const VANISHING = 0.02;

/** One of the two vectors for one source. Sigmas are standard deviations; infinite when noise hides it. */
export interface NoisyVector {
  length: number;
  sigma: number;
  /** The angle to the source; infinite when the vector surely has no direction. */
  errorRad: number;
  errorSigmaRad: number;
}

export interface NoisyVectors {
  vectors: Vectors;
  /** Its length is infinite when the pressure surely cancels. */
  rV: NoisyVector;
  rE: NoisyVector;
  /** Of the imaginary part of rV along the ear axis. */
  phasinessSigma: number;
  /** Of velocity over pressure against an ideal's, where there is one. */
  velocityPhaseRad?: number;
}

/**
 * Linear propagation understates the error of a ratio whose divisor is noisy, and fails when it may be
 * zero.
 */
function widened(sigma: number, divisorNoise: number): number {
  return 3 * divisorNoise < 1 ? sigma / (1 - 3 * divisorNoise) : Infinity;
}

function vectorOf(vector: Vector, target: Vector, sigma: number, acrossSigma: number): NoisyVector {
  const length = lengthOf(vector);
  if (length + 4 * (sigma + acrossSigma) < VANISHING)
    return { length, sigma, errorRad: Infinity, errorSigmaRad: 0 };
  const errorRad = Math.acos(Math.max(-1, Math.min(1, dot(vector, target) / length)));
  return { length, sigma, errorRad, errorSigmaRad: widened(acrossSigma / length, acrossSigma / length) };
}

/**
 * An error δ in one feed moves the complex rV by δ (u·near − rV) / p, and rE by 2 Re(feed* δ) (u − rE) / E.
 * `nearSigma` is the relative error of the near-field term itself.
 */
function withNoise(
  gains: NoisyGains,
  propagation: Propagation,
  target: Vector,
  nearSigma: number,
): NoisyVectors {
  const vectors = vectorsOf(gains, propagation);
  const { rV, rVImaginary, rE, energy } = vectors;
  const rVLength = lengthOf(rV) || 1;
  const rELength = lengthOf(rE) || 1;
  let noise = 0;
  let rVAlong = 0;
  let rVTotal = 0;
  let rVSideways = 0;
  let rEAlong = 0;
  let rETotal = 0;
  const { units, re, im, reactive } = propagation;
  const vX = rV[0],
    vY = rV[1],
    vZ = rV[2];
  const iX = rVImaginary[0],
    iY = rVImaginary[1],
    iZ = rVImaginary[2];
  const eX = rE[0],
    eY = rE[1],
    eZ = rE[2];
  for (let s = 0; s < units.length; s++) {
    const x = units[s][0],
      y = units[s][1],
      z = units[s][2];
    const factor = re[s] * re[s] + im[s] * im[s];
    const variance = gains.variance[s] * factor;
    noise += variance;

    const reX = x - vX,
      reY = y - vY,
      reZ = z - vZ;
    const imX = x * reactive[s] + iX,
      imY = y * reactive[s] + iY,
      imZ = z * reactive[s] + iZ;
    const alongRe = reX * vX + reY * vY + reZ * vZ;
    const alongIm = imX * vX + imY * vY + imZ * vZ;
    const sideways = reY * reY + imY * imY;
    rVAlong += variance * (alongRe * alongRe + alongIm * alongIm);
    rVTotal += variance * (reX * reX + imX * imX + sideways + reZ * reZ + imZ * imZ);
    rVSideways += variance * sideways;

    const powerVariance = 2 * variance * factor * (gains.re[s] * gains.re[s] + gains.im[s] * gains.im[s]);
    const offX = x - eX,
      offY = y - eY,
      offZ = z - eZ;
    const alongE = offX * eX + offY * eY + offZ * eZ;
    rEAlong += powerVariance * alongE * alongE;
    rETotal += powerVariance * (offX * offX + offY * offY + offZ * offZ);
  }
  rVAlong /= rVLength * rVLength;
  rEAlong /= rELength * rELength;

  const pressure = Math.sqrt(
    vectors.pressureRe * vectors.pressureRe + vectors.pressureIm * vectors.pressureIm,
  );
  const rVScale = widened(Math.SQRT1_2 / pressure, Math.sqrt(noise) / pressure);
  const near = nearSigma * rVLength;
  // Noise adds its own power to every feed, which pulls rE by up to twice its share of the energy.
  const pull = noise / energy < 0.1 ? noise / energy : Infinity;
  const cancelled = pressure + 4 * Math.sqrt(noise) < VANISHING * Math.sqrt(energy);
  return {
    vectors,
    rV: cancelled
      ? { length: Infinity, sigma: 0, errorRad: Infinity, errorSigmaRad: 0 }
      : vectorOf(
          rV,
          target,
          rVScale * Math.sqrt(rVAlong) + near,
          rVScale * Math.sqrt(Math.abs(rVTotal - rVAlong)),
        ),
    rE: vectorOf(
      rE,
      target,
      Math.sqrt(rEAlong) / energy + pull,
      Math.sqrt(Math.abs(rETotal - rEAlong)) / energy + pull,
    ),
    phasinessSigma: cancelled ? Infinity : rVScale * Math.sqrt(rVSideways) + near,
  };
}

/** Every source of `field` at one grid point. */
export function noisyVectors(scene: Scene, field: Field, position: Position, index: number): NoisyVectors[] {
  const frequencyHz = scene.measurement.frequenciesHz[index];
  const propagation = scene.propagation(position, frequencyHz);
  const nearSigma = position === "listener" ? scene.cornerSigmaHz / frequencyHz : 0;
  return gainsAt(field, index).map((gains, d) =>
    withNoise(gains, propagation, field.sources[d].unit, nearSigma),
  );
}
