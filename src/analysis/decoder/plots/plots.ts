import type { Position } from "../scene/scene.js";
import type { Figure } from "../../rounding.js";

export interface Polar {
  frequencyHz: number;
  points: PolarPoint[];
}

export interface PolarPoint {
  /** Of the source, from 0 to below 360. For stereo, the angle of the pan pot, from 45° (left) to −45°. */
  azimuthDeg: number;
  /** For stereo: from −1, left, to 1. */
  pan?: number;
  rV: Figure;
  /** Within 180° of `azimuthDeg`, so that their difference is the signed error. */
  rVAzimuthDeg: Figure;
  rE: Figure;
  rEAzimuthDeg: Figure;
  /** The angle to the source, elevation included. */
  rVErrorDeg: Figure;
  rEErrorDeg: Figure;
  /** The imaginary part of rV along the ear axis, to the left. */
  phasiness: Figure;
  rVUncertainty: Figure;
  rEUncertainty: Figure;
}

export interface Plots {
  /** Of every curve below. */
  frequenciesHz: number[];
  /** At the terminals, for horizontal sources every 45°. */
  responses: DirectionCurves[];
  ratio: RatioCurves;
  vectors: Record<Position, VectorCurves>;
  /** For two-channel UHJ: errors and phasiness less the ideal decoder's, and rV over its rV. */
  againstIdeal?: Record<Position, VectorCurves>;
  /** Empty unless the scope has height: 150 and 3000 Hz, both planes, both positions. */
  verticalPolars: VerticalPolar[];
  /** Empty unless the scope has height: 150 and 3000 Hz, both positions. */
  maps: SphereMap[];
}

/** Velocity is taken along the source's direction. The phases leave out the decoder's common delay. */
export interface DirectionCurves {
  azimuthDeg: number;
  pressureDb: Figure[];
  pressurePhaseDeg: Figure[];
  velocityDb: Figure[];
  velocityPhaseDeg: Figure[];
  mismatchDeg: Figure[];
}

/** Velocity over pressure, averaged over direction. */
export interface RatioCurves {
  magnitudeDb: Figure[];
  phaseDeg: Figure[];
  uncertaintyDb: Figure[];
  /** The fitted NFC times a phase-matched shelf. */
  fitDb: Figure[];
  fitPhaseDeg: Figure[];
  /** With the fitted NFC removed. */
  k: Figure[];
  mismatchDeg: Figure[];
}

export interface Spread {
  min: Figure[];
  mean: Figure[];
  max: Figure[];
  /** Of one direction: the largest. */
  uncertainty: Figure[];
}

/** Over the directions of the scope. */
export interface VectorCurves {
  rV: Spread;
  rE: Spread;
  /** The largest over direction. */
  rVErrorDeg: Figure[];
  rEErrorDeg: Figure[];
  phasiness: Figure[];
}

/** Angles run from the front (`median`) or the left (`frontal`) upwards, so 90° is overhead. */
export interface VerticalPolar {
  plane: "median" | "frontal";
  position: Position;
  frequencyHz: number;
  angleDeg: number[];
  rV: Figure[];
  rVAngleDeg: Figure[];
  rE: Figure[];
  rEAngleDeg: Figure[];
}

/** The whole sphere, whatever the scope. Values are [elevation][azimuth]. */
export interface SphereMap {
  position: Position;
  frequencyHz: number;
  azimuthDeg: number[];
  elevationDeg: number[];
  rV: Figure[][];
  rE: Figure[][];
  rVErrorDeg: Figure[][];
  rEErrorDeg: Figure[][];
  /** The sum of squared gains, against its mean over the scope. */
  loudnessDb: Figure[][];
}
