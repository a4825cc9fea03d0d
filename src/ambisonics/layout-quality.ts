import { singularValues } from "../dsp/linalg.js";
import { encode } from "./conventions.js";
import { type Direction, horizontalDirections } from "./geometry.js";
import { gradeOf } from "./grade.js";
import { harmonicSn3d, horizonPeak } from "./harmonics.js";
import { atTerminals, type DecoderMatrix, hear } from "./vectors.js";
import { type Dimensions, dimensionsOf } from "./weights.js";

/**
 * The largest singular value over the smallest, with the harmonics made orthonormal on the circle or the
 * sphere: 1 for a regular layout, whatever the format.
 */
export function conditionNumber(speakers: readonly Direction[], acns: readonly number[]): number {
  const onCircle = (acn: number): number => (acn === 0 ? 1 : Math.SQRT2) / horizonPeak(acn);
  const flat = dimensionsOf(acns) === 2;
  const values = singularValues(
    speakers.map((speaker) =>
      flat ? acns.map((acn) => onCircle(acn) * harmonicSn3d(acn, speaker)) : encode("n3d", acns, speaker),
    ),
  );
  return values[0] / values[values.length - 1];
}

export interface Evenness {
  /** The largest angle between rE and the source. */
  directionErrorDeg: number;
  /** From the quietest source to the loudest, by the sum of squared gains. */
  loudnessRangeDb: number;
}

/** Over sources all round, from the lowest speaker's elevation to the highest's. */
export function evennessOf(
  speakers: readonly Direction[],
  decoder: DecoderMatrix,
  dimensions: Dimensions,
): Evenness {
  const sources = sourcesAround(dimensions === 2 ? [] : speakers).map((source) => ({ ...source, area: 1 }));
  const grade = gradeOf(hear(decoder, sources, atTerminals(speakers)), sources);
  return { directionErrorDeg: grade.worstDirectionErrorDeg, loudnessRangeDb: grade.energySpreadDb };
}

/** The horizon, and rings every 15° among the elevations of `speakers`. */
function sourcesAround(speakers: readonly Direction[]): Direction[] {
  const elevations = [0, ...speakers.map(({ elevationDeg }) => elevationDeg)];
  return Array.from({ length: 13 }, (_, ring) => 15 * ring - 90)
    .filter((ringDeg) => ringDeg >= Math.min(...elevations) && ringDeg <= Math.max(...elevations))
    .flatMap((elevationDeg) =>
      horizontalDirections(72).map(({ azimuthDeg }) => ({ azimuthDeg, elevationDeg })),
    );
}
