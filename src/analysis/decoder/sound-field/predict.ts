import { reproducibleAcns } from "../../../ambisonics/decoder.js";
import { freeField } from "../../../ambisonics/free-field.js";
import type { Loudspeaker } from "../../../ambisonics/geometry.js";
import { orderOf } from "../../../ambisonics/harmonics.js";
import { nearestIndex } from "../../../dsp/grid.js";
import { round, toDegrees, toFiniteDb, toRadians, wrapDegrees } from "../../../dsp/units.js";
import type { DecoderMeasurement } from "../../../measure/model/measurement.js";
import type { DecoderRig } from "../../../rig/rig.js";
import { atPoint, feedsFor, type Gains } from "../../../ambisonics/vectors.js";
import type { SoundFieldMap, SoundFieldPrediction } from "./prediction.js";

const BASIS =
  "A prediction from the measured gains, for ideal loudspeakers in free field. " +
  "The wanted wave has the level and phase that the loudspeakers give at the centre.";

/** About what cutting a plane wave off at order N leaves at kr = N, so the rule and the zone compare. */
const LIMIT_PERCENT = 20;
const POINTS_PER_CIRCLE = 36;
const MAP_STEPS_PER_SIDE = 15;
/** Of the nearest speaker's distance; nearer to it, its own field is all there is. */
const REACH = 0.8;
const PLANE_WAVE_REACH_M = 2;
/** Thirds of an octave, 50 Hz to 8 kHz. */
const ZONE_FREQUENCIES_HZ = Array.from({ length: 23 }, (_, i) => 1000 * 2 ** ((i - 13) / 3));

/** The reproduced pressure over the wanted one, and the angle between their intensities. */
type Comparison = (xM: number, yM: number) => { re: number; im: number; directionRad: number };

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
 * The errors of Murillo et al., Eq. 9 to 11, for a plane wave, in decibels of pressure (20 log) and as an
 * angle. Without distances in the rig, speakers stand at `nfcDistanceM`, the distance that the decoder's
 * own NFC is set for. Null when the gains for a source are not known, or give no pressure at the centre.
 */
export function predictSoundField(
  measurement: DecoderMeasurement,
  rig: DecoderRig,
  nfcDistanceM: number | null = null,
): SoundFieldPrediction | null {
  const source = sourceOf(measurement, rig.design.soundField.azimuthDeg);
  if (!source) return null;
  const hasDistances = rig.speakers.every(({ distanceM }) => distanceM !== undefined);
  const speakers: Loudspeaker[] = hasDistances
    ? rig.speakers
    : rig.speakers.map((speaker) => ({ ...speaker, distanceM: nfcDistanceM ?? undefined }));
  const nearestM = Math.min(...speakers.map(({ distanceM }) => distanceM ?? Infinity));
  const maxRadiusM = nearestM === Infinity ? PLANE_WAVE_REACH_M : REACH * nearestM;
  const acns = measurement.components.map(({ acn }) => acn);
  const order = Math.max(0, ...reproducibleAcns(speakers, acns).map(orderOf));

  const scenesAt = (wantedHz: readonly number[]): Scene[] =>
    gridIndices(measurement, wantedHz).flatMap((index) => {
      const frequencyHz = measurement.frequenciesHz[index];
      const waveNumber = (2 * Math.PI * frequencyHz) / rig.speedOfSoundMps;
      const compare = comparisonOf(speakers, source.gainsAt(index), waveNumber, source.azimuthDeg);
      if (!compare) return [];
      return [
        {
          frequencyHz,
          waveNumber,
          compare,
          accurateRadiusM: accurateRadius(compare, waveNumber, maxRadiusM),
        },
      ];
    });
  const zone = scenesAt(ZONE_FREQUENCIES_HZ);
  if (zone.length === 0) return null;
  return {
    basis: BASIS,
    sourceAzimuthDeg: round(wrapDegrees(source.azimuthDeg), 2),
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
  azimuthDeg: number,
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
  const centrePhase = Math.atan2(centre.im, centre.re);
  const scale = 1 / Math.sqrt(centrePower);
  const [sourceX, sourceY] = [Math.cos(toRadians(azimuthDeg)), Math.sin(toRadians(azimuthDeg))];
  return (x, y) => {
    const { re, im, fromX, fromY } = field(x, y);
    const phase = centrePhase + waveNumber * (x * sourceX + y * sourceY);
    const cos = scale * Math.cos(phase);
    const sin = scale * Math.sin(phase);
    return {
      re: re * cos + im * sin,
      im: im * cos - re * sin,
      directionRad: Math.atan2(
        Math.abs(fromX * sourceY - fromY * sourceX),
        fromX * sourceX + fromY * sourceY,
      ),
    };
  };
}

function circleErrorPercent(compare: Comparison, radiusM: number): number {
  let total = 0;
  for (let i = 0; i < POINTS_PER_CIRCLE; i++) {
    const angle = (2 * Math.PI * i) / POINTS_PER_CIRCLE;
    const { re, im } = compare(radiusM * Math.cos(angle), radiusM * Math.sin(angle));
    total += (re - 1) ** 2 + im ** 2;
  }
  return 100 * Math.sqrt(total / POINTS_PER_CIRCLE);
}

/** Outwards in steps of kr that are too small to miss a crossing, then closing in on it. */
function accurateRadius(compare: Comparison, waveNumber: number, maxRadiusM: number): number {
  const stepM = Math.min(0.4 / waveNumber, maxRadiusM / 4);
  const probe = (radiusM: number): { radiusM: number; excess: number } => ({
    radiusM,
    excess: circleErrorPercent(compare, radiusM) - LIMIT_PERCENT,
  });
  let inside = { radiusM: 0, excess: -LIMIT_PERCENT };
  let outside = inside;
  while (outside.excess <= 0) {
    if (outside.radiusM === maxRadiusM) return maxRadiusM;
    [inside, outside] = [outside, probe(Math.min(outside.radiusM + stepM, maxRadiusM))];
  }
  const crossingM = (): number =>
    inside.radiusM + ((outside.radiusM - inside.radiusM) * inside.excess) / (inside.excess - outside.excess);
  for (let step = 0; step < 2; step++) {
    const between = probe(crossingM());
    if (between.excess <= 0) inside = between;
    else outside = between;
  }
  return crossingM();
}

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
  const tenths = (valueOf: (point: ReturnType<Comparison>) => number): (number | null)[][] =>
    points.map((row) => row.map((point) => point && Math.round(10 * valueOf(point)) / 10 + 0));
  return {
    frequencyHz: round(frequencyHz, 1),
    axisM,
    amplitudeErrorDb: tenths(({ re, im }) => toFiniteDb(Math.sqrt(re * re + im * im))),
    phaseErrorDeg: tenths(({ re, im }) => toDegrees(Math.atan2(-im, re))),
    directionErrorDeg: tenths(({ directionRad }) => toDegrees(directionRad)),
    accurateRadiusM: round(scene.accurateRadiusM, 4),
    ruleRadiusM: round(order / waveNumber, 4),
  };
}
