import { dot } from "../../../ambisonics/geometry.js";
import { toDegrees } from "../../../dsp/units.js";
import type { Source } from "../scene/field.js";
import { coversBand, largest, validIndices } from "../../uncertainty.js";
import { type Probe, probeAll } from "../scene/noisy-vectors.js";
import type { Scene } from "../scene/scene.js";

type Band = readonly [lowHz: number, highHz: number];

export const BANDS = {
  direction: [50, 4000],
  "lf-velocity": [50, 100],
  "hf-energy": [700, 4000],
  "phase-match": [300, 1500],
  nfc: [50, 50],
} as const satisfies Record<string, Band>;

/** A value with its 95 % interval. It is NaN when noise hides it, and infinite when a vector vanishes. */
export interface Estimate {
  value: number;
  low: number;
  high: number;
  where?: { frequencyHz: number; source: Source; vector: "rV" | "rE" };
}

interface WorstCases {
  directionDeg: Estimate;
  longestRV: Estimate;
  shortestRV: Estimate;
  phasiness: Estimate;
  phaseDeg: Estimate;
}

/** One quantity for every judged source and every frequency of a band. */
class Survey {
  readonly indices: number[];
  private readonly values: Float64Array;
  private readonly sigmas: Float64Array;
  private count = 0;

  constructor(
    private readonly scene: Scene,
    private readonly band: Band,
    private readonly vectors: readonly ("rV" | "rE")[] = ["rV"],
  ) {
    this.indices = validIndices(scene.measurement, ...band);
    this.values = new Float64Array(this.indices.length * scene.judged.sources.length * vectors.length);
    this.sigmas = new Float64Array(this.values.length);
  }

  /** In the order frequency, source, vector. */
  add(value: number, sigma: number): void {
    this.values[this.count] = value;
    this.sigmas[this.count++] = sigma;
  }

  /** The largest value, or with `sign` -1 the smallest. */
  extreme(sign: 1 | -1 = 1): Estimate {
    const { measurement, judged } = this.scene;
    const { index, low, high } = largest(
      sign > 0 ? this.values : this.values.map((value) => -value),
      this.sigmas,
    );
    const top = coversBand(measurement, ...this.band) ? high : Infinity;
    const interval = sign > 0 ? { low: Math.max(0, low), high: top } : { low: Math.max(0, -top), high: -low };
    if (index < 0) return { value: NaN, ...interval };
    const point = Math.floor(index / this.vectors.length);
    const where = {
      frequencyHz: measurement.frequenciesHz[this.indices[Math.floor(point / judged.sources.length)]],
      source: judged.sources[point % judged.sources.length],
      vector: this.vectors[index % this.vectors.length],
    };
    return { value: this.values[index], ...interval, where };
  }
}

/** Between the pressure and the velocity along rV. Without either there is no phase. */
function addPhase(survey: Survey, { vectors, rV }: Probe): void {
  const reactive = Math.abs(dot(vectors.rVImaginary, vectors.rV)) / rV.length;
  const sigma = rV.sigma / Math.hypot(rV.length, reactive);
  const defined = Number.isFinite(rV.errorRad + rV.errorSigmaRad);
  survey.add(toDegrees(Math.atan2(reactive, rV.length)), defined ? toDegrees(sigma) : Infinity);
}

/** The worst cases at the listener, over the judged directions and each criterion's band. */
export function worstCases(scene: Scene): WorstCases {
  const direction = new Survey(scene, BANDS.direction, ["rV", "rE"]);
  const length = new Survey(scene, BANDS["lf-velocity"]);
  const phasiness = new Survey(scene, BANDS["phase-match"]);
  const phase = new Survey(scene, BANDS.nfc);
  for (const index of direction.indices) {
    const [withLength, withPhasiness, withPhase] = [length, phasiness, phase].map(({ indices }) =>
      indices.includes(index),
    );
    for (const probe of probeAll(scene, scene.judged, "listener", index)) {
      direction.add(toDegrees(probe.rV.errorRad), toDegrees(probe.rV.errorSigmaRad));
      direction.add(toDegrees(probe.rE.errorRad), toDegrees(probe.rE.errorSigmaRad));
      if (withLength) length.add(probe.rV.length, probe.rV.sigma);
      if (withPhasiness) phasiness.add(Math.abs(probe.vectors.rVImaginary[1]), probe.phasinessSigma);
      if (withPhase) addPhase(phase, probe);
    }
  }
  return {
    directionDeg: direction.extreme(),
    longestRV: length.extreme(),
    shortestRV: length.extreme(-1),
    phasiness: phasiness.extreme(),
    phaseDeg: phase.extreme(),
  };
}
