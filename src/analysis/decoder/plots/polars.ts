import { type Direction, directionOf, dot, type Vector } from "../../../ambisonics/geometry.js";
import { orderOf } from "../../../ambisonics/harmonics.js";
import { nearestIndex } from "../../../dsp/grid.js";
import { sum } from "../../../dsp/statistics.js";
import { round, toDegrees, toRadians, wrapDegrees } from "../../../dsp/units.js";
import { type Field, superposedField } from "../scene/field.js";
import { figure, uncertaintyFigure, type Figure } from "../../rounding.js";
import type { Polar, SphereMap, VerticalPolar } from "./plots.js";
import type { Position, Scene } from "../scene/scene.js";
import { Z_95 } from "../../uncertainty.js";
import { hasHeight } from "../../../ambisonics/region.js";
import { type NoisyVector, type NoisyVectors, noisyVectors } from "../scene/noisy-vectors.js";

const POLAR_FREQUENCIES_HZ = [50, 150, 700, 3000];
const VIEWS = (["terminals", "listener"] as const).flatMap((position) =>
  [150, 3000].map((frequencyHz) => ({ position, frequencyHz })),
);
const FRONT: Vector = [1, 0, 0];
const LEFT: Vector = [0, 1, 0];
const UP: Vector = [0, 0, 1];

function heardAt(scene: Scene, field: Field, position: Position, frequencyHz: number): NoisyVectors[] {
  return noisyVectors(scene, field, position, nearestIndex(scene.measurement.frequenciesHz, frequencyHz));
}

/** The angle of a vector from `first` towards `second`, within 180° of the source's. */
function angleIn([first, second]: Vector[], vector: Vector, noisy: NoisyVector, sourceDeg: number): Figure {
  if (!Number.isFinite(noisy.errorRad)) return null;
  const angleDeg = toDegrees(Math.atan2(dot(vector, second), dot(vector, first)));
  return figure(sourceDeg + wrapDegrees(angleDeg - sourceDeg), 2);
}

export function horizontalPolars(scene: Scene, position: Position): Polar[] {
  return POLAR_FREQUENCIES_HZ.map((frequencyHz) => ({
    frequencyHz,
    points: heardAt(scene, scene.horizontal, position, frequencyHz).map(({ vectors, rV, rE }, d) => {
      const { azimuthDeg } = scene.horizontal.sources[d];
      return {
        azimuthDeg: round(azimuthDeg, 3),
        ...(scene.panned && { pan: round(-azimuthDeg / 45, 4) }),
        rV: figure(rV.length, 4),
        rVAzimuthDeg: angleIn([FRONT, LEFT], vectors.rV, rV, azimuthDeg),
        rE: figure(rE.length, 4),
        rEAzimuthDeg: angleIn([FRONT, LEFT], vectors.rE, rE, azimuthDeg),
        rVErrorDeg: scene.panned ? null : figure(toDegrees(rV.errorRad), 2),
        rEErrorDeg: scene.panned ? null : figure(toDegrees(rE.errorRad), 2),
        phasiness: figure(Number.isFinite(rV.length) ? vectors.rVImaginary[1] : NaN, 4),
        rVUncertainty: uncertaintyFigure(Z_95 * rV.sigma, 4),
        rEUncertainty: uncertaintyFigure(Z_95 * rE.sigma, 4),
      };
    }),
  }));
}

const stepped = (from: number, to: number, step: number): number[] =>
  Array.from({ length: (to - from) / step + 1 }, (_, i) => from + i * step);

export function verticalPolars(scene: Scene): VerticalPolar[] {
  if (!hasHeight(scene.region)) return [];
  const angleDeg = stepped(0, 355, 5);
  return (["median", "frontal"] as const).flatMap((plane) => {
    const axis = plane === "median" ? FRONT : LEFT;
    const directions = angleDeg
      .map(toRadians)
      .map((angle) => directionOf([axis[0] * Math.cos(angle), axis[1] * Math.cos(angle), Math.sin(angle)]));
    const field = superposedField(scene.measurement, directions);
    return VIEWS.map(({ position, frequencyHz }) => {
      const heard = heardAt(scene, field, position, frequencyHz);
      return {
        plane,
        position,
        frequencyHz,
        angleDeg,
        rV: heard.map(({ rV }) => figure(rV.length, 3)),
        rVAngleDeg: heard.map(({ vectors, rV }, d) => angleIn([axis, UP], vectors.rV, rV, angleDeg[d])),
        rE: heard.map(({ rE }) => figure(rE.length, 3)),
        rEAngleDeg: heard.map(({ vectors, rE }, d) => angleIn([axis, UP], vectors.rE, rE, angleDeg[d])),
      };
    });
  });
}

function meanPower(scene: Scene, position: Position, frequencyHz: number): number {
  const areas = scene.judged.sources.map(({ area }) => area);
  const heard = heardAt(scene, scene.judged, position, frequencyHz);
  return sum(heard.map(({ vectors }, d) => vectors.energy * areas[d])) / sum(areas);
}

export function sphereMaps(scene: Scene): SphereMap[] {
  if (!hasHeight(scene.region)) return [];
  const stepDeg = scene.measurement.components.some(({ acn }) => orderOf(acn) > 1) ? 10 : 15;
  const azimuths = stepped(-180, 180, stepDeg);
  const elevations = stepped(-90, 90, stepDeg);
  const directions = elevations.flatMap((elevationDeg) =>
    azimuths.map((azimuthDeg): Direction => ({ azimuthDeg, elevationDeg })),
  );
  const field = superposedField(scene.measurement, directions);
  return VIEWS.map(({ position, frequencyHz }) => {
    const heard = heardAt(scene, field, position, frequencyHz);
    const reference = meanPower(scene, position, frequencyHz);
    const rows = (of: (one: NoisyVectors) => number, decimals: number): Figure[][] =>
      elevations.map((_, row) =>
        azimuths.map((_, column) => figure(of(heard[row * azimuths.length + column]), decimals)),
      );
    return {
      position,
      frequencyHz,
      azimuthDeg: azimuths,
      elevationDeg: elevations,
      rV: rows(({ rV }) => rV.length, 3),
      rE: rows(({ rE }) => rE.length, 3),
      rVErrorDeg: rows(({ rV }) => toDegrees(rV.errorRad), 1),
      rEErrorDeg: rows(({ rE }) => toDegrees(rE.errorRad), 1),
      loudnessDb: rows(({ vectors }) => 10 * Math.log10(vectors.energy / reference), 2),
    };
  });
}
