import { freeField } from "../../../ambisonics/free-field.js";
import type { Loudspeaker } from "../../../ambisonics/geometry.js";
import { atPoint, feedsFor, type Gains } from "../../../ambisonics/vectors.js";
import { nearestIndex } from "../../../dsp/grid.js";
import { round, wrapDegrees } from "../../../dsp/units.js";
import type { DecoderMeasurement } from "../../../measure/model/measurement.js";
import type { DecoderRig } from "../../../rig/rig.js";
import {
  accurateRadiusM,
  ERRORS,
  LIMIT_PERCENT,
  type Mismatch,
  mismatchAgainst,
  rmsErrorPercent,
  ruleOrder,
  ZONE_FREQUENCIES_HZ,
} from "../../field/errors.js";
import { placedSpeakers } from "../scene/scene.js";
import type { SoundFieldMap, SoundFieldPrediction } from "./prediction.js";

const BASIS =
  "A prediction from the measured gains, for ideal loudspeakers in free field. " +
  "The wanted wave has the level and phase that the loudspeakers give at the centre.";

const CIRCLE = Array.from({ length: 36 }, (_, i) => (2 * Math.PI * i) / 36);
const MAP_STEPS_PER_SIDE = 15;
/** Of the nearest speaker's distance; nearer to it, its own field is all there is. */
const REACH = 0.8;
const PLANE_WAVE_REACH_M = 2;

type Comparison = (xM: number, yM: number) => Mismatch;

/** The reproduction at one frequency. */
interface Scene {
  frequencyHz: number;
  waveNumber: number;
  compare: Comparison;
  accurateRadiusM: number;
}

interface Source {
  azimuthDeg: number;
  gainsAt(index: number): Gains;
}

/**
 * Without distances in the rig, speakers stand at `nfcDistanceM`, the distance that the decoder's
 * own NFC is set for. Null when the gains for a source are not known, or give no pressure at the centre.
 */
export function predictSoundField(
  measurement: DecoderMeasurement,
  rig: DecoderRig,
  nfcDistanceM: number | null = null,
): SoundFieldPrediction | null {
  const source = sourceOf(measurement, rig.design.soundField.azimuthDeg);
  if (!source) return null;
  const speakers = placedSpeakers(rig, nfcDistanceM ?? undefined);
  const nearestM = Math.min(...speakers.map(({ distanceM }) => distanceM ?? Infinity));
  const maxRadiusM = nearestM === Infinity ? PLANE_WAVE_REACH_M : REACH * nearestM;
  const acns = measurement.components.map(({ acn }) => acn);
  const order = ruleOrder(speakers, acns);
  const { distanceM } = rig.design.soundField;

  const scenesAt = (wantedHz: readonly number[]): Scene[] =>
    gridIndices(measurement, wantedHz).flatMap((index) => {
      const frequencyHz = measurement.frequenciesHz[index];
      const waveNumber = (2 * Math.PI * frequencyHz) / rig.speedOfSoundMps;
      const compare = comparisonOf(speakers, source.gainsAt(index), waveNumber, { ...source, distanceM });
      if (!compare) return [];
      // Too small a step of kr to miss a crossing.
      const stepM = Math.min(0.4 / waveNumber, maxRadiusM / 4);
      const radiusM = accurateRadiusM((atM) => circleErrorPercent(compare, atM), stepM, maxRadiusM);
      return { frequencyHz, waveNumber, compare, accurateRadiusM: radiusM };
    });
  const zone = scenesAt(ZONE_FREQUENCIES_HZ);
  if (zone.length === 0) return null;
  return {
    basis: BASIS,
    sourceAzimuthDeg: round(wrapDegrees(source.azimuthDeg), 2),
    ...(distanceM && { sourceDistanceM: distanceM }),
    order,
    speakerModel: nearestM === Infinity ? "plane-wave" : "point",
    maps: scenesAt(rig.design.soundField.frequenciesHz).map((scene) => mapOf(scene, order, maxRadiusM)),
    accurateZone: {
      limitPercent: LIMIT_PERCENT,
      maxRadiusM: round(maxRadiusM, 4),
      frequenciesHz: zone.map(({ frequencyHz }) => round(frequencyHz, 1)),
      radiusM: zone.map(({ accurateRadiusM }) => round(accurateRadiusM, 4)),
      ruleRadiusM: zone.map(({ waveNumber }) => round(order / waveNumber, 4)),
    },
  };
}

/** Responses are not interpolated, since their phase may turn far between two points. */
function gridIndices(
  { frequenciesHz, validBandHz }: DecoderMeasurement,
  wantedHz: readonly number[],
): number[] {
  const valid = wantedHz.filter((hz) => hz >= validBandHz.lowHz && hz <= validBandHz.highHz);
  return [...new Set(valid.map((hz) => nearestIndex(frequenciesHz, hz)))];
}

/** By superposition where that holds; otherwise the nearest direction that was really measured. */
function sourceOf(measurement: DecoderMeasurement, azimuthDeg: number): Source | undefined {
  const { format, components, paths, directions, linearity } = measurement;
  if (linearity.linear) {
    const acns = components.map(({ acn }) => acn);
    const matrix = paths.map((row) => row.map(({ response }) => response));
    const rowsAt = (index: number): Gains[] => matrix.map((row) => atPoint(row, index));
    const source = { azimuthDeg, elevationDeg: 0 };
    return { azimuthDeg, gainsAt: (index) => feedsFor({ format, acns, rows: rowsAt(index) }, source) };
  }
  const offDeg = (direction: { azimuthDeg: number }): number =>
    Math.abs(wrapDegrees(direction.azimuthDeg - azimuthDeg));
  const nearest = directions.toSorted((a, b) => offDeg(a) - offDeg(b)).at(0);
  return nearest && { azimuthDeg: nearest.azimuthDeg, gainsAt: (index) => atPoint(nearest.gains, index) };
}

function comparisonOf(
  speakers: readonly Loudspeaker[],
  gains: Gains,
  waveNumber: number,
  wanted: { azimuthDeg: number; distanceM?: number },
): Comparison | undefined {
  const field = freeField(speakers, gains, waveNumber);
  const centre = field(0, 0);
  const centrePower = centre.re ** 2 + centre.im ** 2;
  const incoherentPower = speakers.reduce(
    (total, { distanceM = 1 }, s) => total + (gains.re[s] ** 2 + gains.im[s] ** 2) / distanceM ** 2,
    0,
  );
  // Feeds that cancel to -40 dB leave no wave at the centre to compare with.
  if (!(centrePower > 1e-4 * incoherentPower)) return undefined;
  const mismatch = mismatchAgainst(wanted, waveNumber, { xM: 0, yM: 0, ...centre });
  return (x, y) => mismatch(x, y, field(x, y));
}

const circleErrorPercent = (compare: Comparison, radiusM: number): number =>
  rmsErrorPercent(CIRCLE.map((angle) => compare(radiusM * Math.cos(angle), radiusM * Math.sin(angle))));

function mapOf(scene: Scene, order: number, maxRadiusM: number): SoundFieldMap {
  const { frequencyHz, waveNumber, compare } = scene;
  // Room for a head and its movements, unless the steps would then be over a quarter of a wavelength.
  const leastM = Math.min(0.3, (MAP_STEPS_PER_SIDE * Math.PI) / 2 / waveNumber);
  const halfWidthM = Math.min(maxRadiusM, Math.max(leastM, (3 * (order + 1)) / waveNumber));
  const stepM = Math.floor((1e4 * halfWidthM) / MAP_STEPS_PER_SIDE) / 1e4;
  const axisM = Array.from({ length: 2 * MAP_STEPS_PER_SIDE + 1 }, (_, i) =>
    round((i - MAP_STEPS_PER_SIDE) * stepM, 4),
  );
  const points = axisM.map((x) => axisM.map((y) => (x * x + y * y > maxRadiusM ** 2 ? null : compare(x, y))));
  const tenths = (valueOf: (point: Mismatch) => number): (number | null)[][] =>
    points.map((row) => row.map((point) => point && Math.round(10 * valueOf(point)) / 10 + 0));
  return {
    frequencyHz: round(frequencyHz, 1),
    axisM,
    amplitudeErrorDb: tenths(ERRORS.amplitudeErrorDb),
    phaseErrorDeg: tenths(ERRORS.phaseErrorDeg),
    directionErrorDeg: tenths(ERRORS.directionErrorDeg),
    accurateRadiusM: round(scene.accurateRadiusM, 4),
    ruleRadiusM: round(order / waveNumber, 4),
  };
}
