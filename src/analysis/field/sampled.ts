// From pressures at the microphones' places, measured or predicted, to errors and the accurate zone.
import type { FieldPoint } from "../../ambisonics/free-field.js";
import { interpolate } from "../../dsp/grid.js";
import { magnitudeAt, type Response } from "../../dsp/spectrum.js";
import { rms } from "../../dsp/statistics.js";
import { round, toDb, toRadians } from "../../dsp/units.js";
import { apartM, type FieldRig } from "../../rig/field.js";
import { INTERVAL_PER_SIGMA } from "../limits.js";
import {
  accurateRadiusM,
  ERRORS,
  LIMIT_PERCENT,
  mismatchAgainst,
  over,
  phaseOf,
  rmsErrorPercent,
  type Complex,
  type Mismatch,
} from "./errors.js";
import type { Sampling } from "./places.js";
import type { ErrorPoint, FieldErrors } from "./result.js";

/** The paper's 5 cm at 2 kHz is 0.29. */
export const GRADIENT_WAVELENGTHS = 1 / 3;
const MOST_DIRECTION_NOISE_RAD = toRadians(10);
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
  const { places, centre } = field.sampling;
  const pressures = field.pressures.map((pressure) => ({
    re: pressure.re[i],
    im: pressure.im[i],
    noise: (INTERVAL_PER_SIGMA * pressure.sigma[i]) / (magnitudeAt(pressure, i) || NaN),
  }));
  if (!(pressures[centre].noise < MOST_CENTRE_NOISE)) return undefined;
  const mismatch = mismatchAgainst(rig.design.soundField, waveNumber, {
    ...places[centre],
    ...pressures[centre],
  });
  return places.map(({ xM, yM }, m) => {
    const found = mismatch(xM, yM, { ...pressures[m], ...flowAt(m, field.sampling, pressures, waveNumber) });
    const share = m === centre ? 0 : Math.hypot(pressures[m].noise, pressures[centre].noise) || 0;
    return { ...found, noise: share * Math.hypot(found.re, found.im) };
  });
}

/**
 * Intensity flows against the gradient of the phase. Fitting that to the neighbours is exact for a plane wave
 * in any direction, which the pressure differences of Murillo et al., Eq. 8, are not. NaN where it cannot be had.
 */
function flowAt(
  m: number,
  { places, neighbours }: Sampling,
  pressures: (Complex & { noise: number })[],
  waveNumber: number,
): Pick<FieldPoint, "fromX" | "fromY"> {
  let [xx, xy, yy, alongX, alongY, noise] = [0, 0, 0, 0, 0, 0];
  for (const n of neighbours[m]) {
    const stepM = apartM(places[n], places[m]);
    if (waveNumber * stepM > 2 * Math.PI * GRADIENT_WAVELENGTHS) continue;
    const [x, y] = [(places[n].xM - places[m].xM) / stepM, (places[n].yM - places[m].yM) / stepM];
    const slope = phaseOf(over(pressures[n], pressures[m])) / stepM;
    [xx, xy, yy, alongX, alongY] = [
      xx + x * x,
      xy + x * y,
      yy + y * y,
      alongX + x * slope,
      alongY + y * slope,
    ];
    noise = Math.max(noise, Math.hypot(pressures[n].noise, pressures[m].noise) / stepM);
  }
  const determinant = xx * yy - xy * xy;
  const [fromX, fromY] = [
    (yy * alongX - xy * alongY) / determinant,
    (xx * alongY - xy * alongX) / determinant,
  ];
  const known = determinant > 0.2 && noise < MOST_DIRECTION_NOISE_RAD * Math.hypot(fromX, fromY);
  return known ? { fromX, fromY } : { fromX: NaN, fromY: NaN };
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
