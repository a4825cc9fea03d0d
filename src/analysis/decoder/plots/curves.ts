import { dot } from "../../../ambisonics/geometry.js";
import { nfcResponse } from "../../../ambisonics/near-field.js";
import { magnitudeAt, phaseDegAt } from "../../../dsp/spectrum.js";
import { median, peakIndex } from "../../../dsp/statistics.js";
import { round, toDb, toDegrees, wrapDegrees } from "../../../dsp/units.js";
import { gainsAt } from "../scene/field.js";
import { figure, figures, type Figure } from "../../rounding.js";
import type { DirectionCurves, RatioCurves, Spread, VectorCurves } from "./plots.js";
import type { Position, Scene } from "../scene/scene.js";
import { type Grid, validIndices, Z_95 } from "../../uncertainty.js";
import type { OrderFit } from "../filters/order-fit.js";
import { judgedVectors } from "../scene/against-ideal.js";
import type { NoisyVectors } from "../scene/noisy-vectors.js";
import type { Later } from "../scene/walk.js";
import { shelfAt } from "../filters/shelf-fit.js";
import { vectorsOf } from "../../../ambisonics/vectors.js";
import type { DecoderMeasurement } from "../../../measure/model/measurement.js";

const PLOTTED_AZIMUTHS_DEG = [0, 45, 90, 135, 180, 225, 270, 315];

/** About six points an octave: decoders' filters are smooth, and the criteria use every point. */
export function plotIndices(grid: Grid): number[] {
  return validIndices(grid, 0, Infinity).filter((_, k, all) => k % 4 === 0 || k === all.length - 1);
}

export function commonDelaySeconds({ paths }: DecoderMeasurement): number {
  const arrivals = paths.flat().flatMap((path) => path.arrivalSeconds ?? []);
  return arrivals.length > 0 ? median(arrivals) : 0;
}

export function directionCurves(scene: Scene, indices: readonly number[]): DirectionCurves[] {
  const { measurement, horizontal } = scene;
  const delaySeconds = commonDelaySeconds(measurement);
  const nearest = PLOTTED_AZIMUTHS_DEG.map((wanted) =>
    peakIndex(horizontal.sources.map(({ azimuthDeg }) => 180 - Math.abs(wrapDegrees(azimuthDeg - wanted)))),
  );
  const sources = [...new Set(nearest)].map((d) => horizontal.sources[d]);
  const plotted = { ...horizontal, sources };
  const slices = indices.map((index) => {
    const frequencyHz = measurement.frequenciesHz[index];
    const propagation = scene.propagation("terminals", frequencyHz);
    const gains = gainsAt(plotted, index);
    return sources.map((source, d) => {
      const { pressureRe, pressureIm, rV, rVImaginary } = vectorsOf(gains[d], propagation);
      const [re, im] = [dot(rV, source.unit), dot(rVImaginary, source.unit)];
      return {
        db: toDb(Math.hypot(pressureRe, pressureIm)),
        deg: toDegrees(Math.atan2(pressureIm, pressureRe)) + 360 * frequencyHz * delaySeconds,
        ratioDb: toDb(Math.hypot(re, im)),
        ratioDeg: toDegrees(Math.atan2(im, re)),
      };
    });
  });
  return sources.map(({ azimuthDeg }, d) => ({
    azimuthDeg: round(azimuthDeg, 3),
    pressureDb: slices.map((slice) => figure(slice[d].db, 2)),
    pressurePhaseDeg: slices.map((slice) => figure(wrapDegrees(slice[d].deg), 1)),
    velocityDb: slices.map((slice) => figure(slice[d].db + slice[d].ratioDb, 2)),
    velocityPhaseDeg: slices.map((slice) => figure(wrapDegrees(slice[d].deg + slice[d].ratioDeg), 1)),
    mismatchDeg: slices.map((slice) => figure(slice[d].ratioDeg, 2)),
  }));
}

export function ratioCurves(
  grid: Grid,
  { ratio, nfc, k, shelf }: OrderFit,
  indices: readonly number[],
): RatioCurves {
  const filter = nfcResponse(1, nfc.present ? nfc.cornerHz : 0, grid.frequenciesHz);
  const curve = (of: (i: number) => number, decimals: number): Figure[] => figures(indices.map(of), decimals);
  return {
    magnitudeDb: curve((i) => toDb(magnitudeAt(ratio, i)), 3),
    phaseDeg: curve((i) => wrapDegrees(phaseDegAt(k, i) + phaseDegAt(filter, i)), 2),
    uncertaintyDb: curve((i) => toDb(1 + (Z_95 * Math.SQRT1_2 * ratio.sigma[i]) / magnitudeAt(ratio, i)), 3),
    fitDb: curve((i) => toDb(magnitudeAt(filter, i) * shelfAt(shelf, grid.frequenciesHz[i])), 3),
    fitPhaseDeg: curve((i) => phaseDegAt(filter, i), 2),
    k: curve((i) => magnitudeAt(k, i), 4),
    mismatchDeg: curve((i) => phaseDegAt(k, i), 2),
  };
}

/** Over direction, at one frequency. */
function summarise(scene: Scene, heard: NoisyVectors[], vector: "rV" | "rE") {
  const summary = { min: Infinity, mean: 0, max: -Infinity, sigma: 0, errorRad: 0, phasiness: 0 };
  let totalArea = 0;
  for (let d = 0; d < heard.length; d++) {
    const { length, sigma, errorRad } = heard[d][vector];
    const { area } = scene.judged.sources[d];
    summary.min = Math.min(summary.min, length);
    summary.max = Math.max(summary.max, length);
    summary.sigma = Math.max(summary.sigma, sigma);
    summary.errorRad = scene.panned ? NaN : Math.max(summary.errorRad, errorRad);
    summary.phasiness = Math.max(summary.phasiness, Math.abs(heard[d].vectors.rVImaginary[1]));
    summary.mean += area * length;
    totalArea += area;
  }
  summary.mean /= totalArea;
  return summary;
}

export function vectorCurves(
  scene: Scene,
  position: Position,
  indices: readonly number[],
): Later<VectorCurves> {
  const slices = scene.walk(indices, (index) => {
    const heard = judgedVectors(scene, position, index);
    return { rV: summarise(scene, heard, "rV"), rE: summarise(scene, heard, "rE") };
  });
  const spread = (vector: "rV" | "rE"): Spread => ({
    min: slices().map((slice) => figure(slice[vector].min, 3)),
    mean: slices().map((slice) => figure(slice[vector].mean, 3)),
    max: slices().map((slice) => figure(slice[vector].max, 3)),
    uncertainty: slices().map((slice) => figure(Z_95 * slice[vector].sigma, 4)),
  });
  return () => ({
    rV: spread("rV"),
    rE: spread("rE"),
    rVErrorDeg: slices().map(({ rV }) => figure(toDegrees(rV.errorRad), 2)),
    rEErrorDeg: slices().map(({ rE }) => figure(toDegrees(rE.errorRad), 2)),
    phasiness: slices().map(({ rV }) => figure(rV.phasiness, 3)),
  });
}
