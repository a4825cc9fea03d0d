// From pressures at the microphones' places, measured or predicted, to errors and the accurate zone.
import { interpolate } from "../../dsp/grid.js";
import { type Response } from "../../dsp/spectrum.js";
import { rms } from "../../dsp/statistics.js";
import { round, toDb } from "../../dsp/units.js";
import { apartM, type FieldRig } from "../../rig/field.js";
import { INTERVAL_PER_SIGMA } from "../limits.js";
import {
  accurateRadiusM,
  ERRORS,
  LIMIT_PERCENT,
  mismatchAgainst,
  rmsErrorPercent,
  type Mismatch,
} from "./errors.js";
import { flowAt, NO_FLOW } from "./intensity.js";
import type { Sampling } from "./places.js";
import type { ErrorPoint, FieldErrors } from "./result.js";

/** Of the pressure at the centre, which scales all else. */
const MOST_CENTRE_NOISE = 0.2;

export interface SampledField {
  sampling: Sampling;
  frequenciesHz: Float64Array;
  /** One per place. */
  pressures: Response[];
  /** Within this distance of the centre microphone, the figures are those of the direct sound. */
  trustedRadiusM(frequencyHz: number): number;
}

/** `noise` is half the 95 % interval of each part of the ratio. */
type Reading = Mismatch & { noise: number };

export function errorsOf(field: SampledField, rig: FieldRig, order: number): Omit<FieldErrors, "basis"> {
  const { places, centre, rings } = field.sampling;
  const scenes = [...field.frequenciesHz].flatMap((frequencyHz, i) => {
    const waveNumber = (2 * Math.PI * frequencyHz) / rig.speedOfSoundMps;
    const readings = readingsOf(field, i, rig, waveNumber);
    if (!readings) return [];
    const isTrusted = (m: number): boolean =>
      apartM(places[m], places[centre]) <= field.trustedRadiusM(frequencyHz);
    const zone = zoneOf(field.sampling, readings, waveNumber);
    const decisive = rings.slice(0, 1 + rings.filter(({ radiusM }) => radiusM < (zone?.radiusM ?? 0)).length);
    const trusted = decisive.every(({ members }) => members.every(isTrusted));
    return { frequencyHz, waveNumber, readings, isTrusted, zone, trusted };
  });
  const mapped = scenes.filter(({ frequencyHz }) =>
    rig.design.soundField.frequenciesHz.includes(frequencyHz),
  );
  return {
    frequenciesHz: mapped.map(({ frequencyHz }) => frequencyHz),
    points: mapped.flatMap(({ frequencyHz, readings, isTrusted }) =>
      readings.map((reading, m): ErrorPoint => ({
        xM: places[m].xM,
        yM: places[m].yM,
        frequencyHz,
        amplitudeErrorDb: round(ERRORS.amplitudeErrorDb(reading), 3),
        phaseErrorDeg: round(ERRORS.phaseErrorDeg(reading), 2),
        directionErrorDeg: Number.isNaN(reading.directionRad)
          ? null
          : round(ERRORS.directionErrorDeg(reading), 1),
        uncertaintyDb: round((toDb(Math.E) * reading.noise) / (Math.hypot(reading.re, reading.im) || 1), 4),
        trusted: isTrusted(m),
      })),
    ),
    accurateZone: {
      limitPercent: LIMIT_PERCENT,
      maxRadiusM: round(rings.at(-1)?.radiusM ?? 0, 4),
      frequenciesHz: scenes.map((scene) =>
        mapped.includes(scene) ? scene.frequencyHz : round(scene.frequencyHz, 1),
      ),
      radiusM: scenes.map(({ zone }) => zone && round(zone.radiusM, 4)),
      uncertaintyM: scenes.map(({ zone }) => zone && round(zone.uncertaintyM, 4)),
      trusted: scenes.map(({ trusted }) => trusted),
      ruleRadiusM: scenes.map(({ waveNumber }) => round(order / waveNumber, 4)),
    },
  };
}

function readingsOf(
  field: SampledField,
  i: number,
  rig: FieldRig,
  waveNumber: number,
): Reading[] | undefined {
  const { places, centre, neighbours } = field.sampling;
  const pressures = field.pressures.map(({ re, im, sigma }, m) => ({
    xM: places[m].xM,
    yM: places[m].yM,
    re: re[i],
    im: im[i],
    sigma: sigma[i],
  }));
  const noises = pressures.map(({ re, im, sigma }) => (INTERVAL_PER_SIGMA * sigma) / Math.hypot(re, im));
  if (!(noises[centre] < MOST_CENTRE_NOISE)) return undefined;
  const { soundField } = rig.design;
  const mismatch = mismatchAgainst(soundField, waveNumber, pressures[centre]);
  const isMapped = soundField.frequenciesHz.includes(field.frequenciesHz[i]);
  return pressures.map(({ xM, yM, re, im }, m) => {
    const near = isMapped ? neighbours[m].map((n) => pressures[n]) : undefined;
    const found = mismatch(xM, yM, { re, im, ...(near ? flowAt(near, waveNumber) : NO_FLOW) });
    const share = m === centre ? 0 : Math.hypot(noises[m], noises[centre]);
    return { ...found, noise: share * Math.hypot(found.re, found.im) || 0 };
  });
}

function zoneOf({ places, centre, rings }: Sampling, readings: Reading[], waveNumber: number) {
  // Further out, the field at the centre microphone says little of the field at the centre.
  if (rings.length === 0 || waveNumber * apartM(places[centre]) > 1) return null;
  const circles = rings.map(({ radiusM, members }) => ({
    radiusM,
    errorPercent: rmsErrorPercent(members.map((m) => readings[m])),
    noisePercent: 100 * rms(members.map((m) => readings[m].noise)),
  }));
  const [low, radiusM, high] = [1, 0, -1].map((side) => {
    const errors = circles.map((circle) => Math.max(1e-3, circle.errorPercent + side * circle.noisePercent));
    if (errors[0] > LIMIT_PERCENT) return NaN;
    // Errors grow as a power of the radius.
    const [x, y] = [circles.map((circle) => Math.log(circle.radiusM)), errors.map(Math.log)];
    const outermostM = circles.at(-1)!.radiusM;
    return accurateRadiusM((r) => Math.exp(interpolate(x, y, Math.log(r))), outermostM / 200, outermostM);
  });
  // Half a wavelength between two rings could hide anything.
  const hasGap = circles.some(({ radiusM: outerM }, k) => {
    const innerM = k === 0 ? 0 : circles[k - 1].radiusM;
    return innerM < radiusM && waveNumber * (outerM - innerM) > Math.PI;
  });
  return hasGap || Number.isNaN(low)
    ? null
    : { radiusM, uncertaintyM: Math.max(high - radiusM, radiusM - low) };
}
