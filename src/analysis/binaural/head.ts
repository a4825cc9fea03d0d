// From a head's impulse responses to its own cues, and those of the ideal decoder on it.
import { encode } from "../../ambisonics/conventions.js";
import { type Direction, directionOf, lengthOf, unitVector } from "../../ambisonics/geometry.js";
import { degreeOf, orderOf } from "../../ambisonics/harmonics.js";
import { dimensionsOf } from "../../ambisonics/weights.js";
import { cholesky, normalEquations } from "../../dsp/cholesky.js";
import { transpose } from "../../dsp/linalg.js";
import { combine, delayed } from "../../dsp/spectrum.js";
import { inner, peak, peakIndex } from "../../dsp/statistics.js";
import { toDegrees, toRadians, wrapDegrees } from "../../dsp/units.js";
import { windowedSpectrum } from "../../dsp/windowed-spectrum.js";
import type { HeadResponses } from "../../formats/sofa.js";
import type { Cue, Head } from "../../rig/binaural.js";
import { figure, type Figure } from "../rounding.js";
import type { Grid } from "../uncertainty.js";
import { bassOf } from "./bass.js";
import { cueReader } from "./cues.js";
import { fineGridHz } from "./fine-grid.js";
import { AZIMUTHS, type Ears, horizonOf } from "./horizon.js";

/** The ILD's octave must fit. */
const RATES_HZ = { least: 12_000, most: 768_000 };
const HORIZON_DEG = 3;
/** Cues are interpolated between measured azimuths that are no further apart. */
const WIDEST_STEP_DEG = 15.5;
/** A direction with no measurement this near lies in a hole, as below most heads. */
const NEAR_DEG = 23;
/** Holes are filled with the nearest measurement, just enough to keep the fit bounded there. */
const HOLE_WEIGHT = 0.003;
const LATTICE_POINTS = 1000;
/** The ITD at the side of a head far smaller than a child's. */
const LEAST_SIDE_US = 200;

interface Measured extends Direction {
  ears(): Ears;
}

/** Each direction once, at its greatest distance, through the window that a measured decoder gets. */
function directionsOf({ sampleRate, sources }: HeadResponses): { grid: Grid; directions: Measured[] } {
  const frequenciesHz = fineGridHz().filter((hz) => hz > 80 && hz < 0.49 * sampleRate);
  const reach = { beforeFrames: Math.round(0.05 * sampleRate), afterFrames: Math.round(0.2 * sampleRate) };
  const window = windowedSpectrum(frequenciesHz, sampleRate, reach);
  const sigma = new Float64Array(frequenciesHz.length);
  const byDirection = new Map<string, Measured>();
  for (const { position, ears } of sources.toSorted((a, b) => lengthOf(a.position) - lengthOf(b.position))) {
    if (ears.some(({ samples }) => peak(samples) === 0)) continue;
    const direction = directionOf(position);
    let spectra: Ears | undefined;
    const read = ({ samples, delayFrames }: (typeof ears)[0]): Ears[0] => {
      const centre = peakIndex(samples);
      return delayed(
        { ...window.of(samples, centre), sigma },
        frequenciesHz,
        (centre + delayFrames) / sampleRate,
      );
    };
    const key = unitVector(direction)
      .map((value) => Math.round(500 * value))
      .join();
    byDirection.set(key, { ...direction, ears: () => (spectra ??= ears.map(read)) });
  }
  const validBandHz = { lowHz: frequenciesHz[0], highHz: frequenciesHz.at(-1)! };
  return {
    grid: { frequenciesHz, resolutionHz: window.resolutionHz, validBandHz },
    directions: [...byDirection.values()],
  };
}

function nearestTo(targets: Direction[], among: Measured[]): { nearest: Measured; isNear: boolean }[] {
  // Flat, since a dense set has tens of thousands.
  const all = Float64Array.from(among.flatMap(unitVector));
  return targets.map(unitVector).map(([x, y, z]) => {
    let best = 0;
    let most = -Infinity;
    for (let i = 0; i < all.length; i += 3) {
      const cosine = x * all[i] + y * all[i + 1] + z * all[i + 2];
      if (cosine <= most) continue;
      best = i / 3;
      most = cosine;
    }
    return { nearest: among[best], isNear: most > Math.cos(toRadians(NEAR_DEG)) };
  });
}

/**
 * The filters [ear][component], for SN3D, that come closest to the head over `targets`. Each of these even
 * directions stands for the measurement nearest to it, so that a densely measured region counts no more.
 */
function leastSquares(acns: number[], targets: Direction[], among: Measured[]): Ears[] {
  const rows = nearestTo(targets, among).flatMap(({ nearest, isNear }, i) => [
    { nearest, gains: encode("ambix", acns, nearest), weight: Number(isNear) },
    { nearest, gains: encode("ambix", acns, targets[i]), weight: HOLE_WEIGHT },
  ]);
  const weights = rows.map(({ weight }) => weight);
  const factored = cholesky(
    normalEquations(transpose(rows.map(({ gains }) => gains)), weights, weights).gram,
  );
  const shares = new Map<Measured, number[]>();
  for (const { nearest, gains, weight } of rows) {
    const before = shares.get(nearest);
    shares.set(
      nearest,
      gains.map((gain, c) => weight * gain + (before?.[c] ?? 0)),
    );
  }
  const mixes = transpose([...shares.values()].map((share) => factored.solve(share)));
  return [0, 1].map((ear) => {
    const responses = [...shares.keys()].map((direction) => direction.ears()[ear]);
    return mixes.map((mix) => combine(responses, mix));
  });
}

function ownCues(grid: Grid, ring: Measured[]): Cue[] {
  const read = cueReader(grid);
  return AZIMUTHS.flatMap(({ azimuthDeg }) => {
    const [from, to] = [-1, 1].map((side) =>
      ring
        .map((one) => ({ one, apartDeg: (side * wrapDegrees(one.azimuthDeg - azimuthDeg) + 360.1) % 360 }))
        .reduce((a, b) => (b.apartDeg < a.apartDeg ? b : a)),
    );
    const spanDeg = from.apartDeg + to.apartDeg;
    if (spanDeg > WIDEST_STEP_DEG) return [];
    const [a, b] = [from, to].map(({ one }) => read({ azimuthDeg, ears: one.ears() }));
    const mix = (x: Figure, y: Figure): Figure =>
      figure(inner([x ?? NaN, y ?? NaN], [to.apartDeg, from.apartDeg]) / spanDeg, 2);
    const levels = (ear: "leftDb" | "rightDb"): Figure[] => a[ear].map((db, band) => mix(db, b[ear][band]));
    return {
      azimuthDeg,
      itdUs: mix(a.itdUs, b.itdUs),
      ildDb: mix(a.ildDb, b.ildDb),
      leftDb: levels("leftDb"),
      rightDb: levels("rightDb"),
    };
  });
}

/** `refuse` is given what follows the file's name in the message. */
export function summariseHead(file: HeadResponses, acns: number[], refuse: (problem: string) => never): Head {
  const { sampleRate } = file;
  if (!(sampleRate >= RATES_HZ.least && sampleRate <= RATES_HZ.most))
    refuse(`has a sample rate of ${sampleRate} Hz. Use a set at ${RATES_HZ.least} to ${RATES_HZ.most} Hz.`);
  const { grid, directions } = directionsOf(file);
  const covered = (targets: Direction[], among: Measured[]): number =>
    nearestTo(targets, among).filter(({ isNear }) => isNear).length / targets.length;
  const ring = directions.filter(({ elevationDeg }) => Math.abs(elevationDeg) <= HORIZON_DEG);
  if (covered(AZIMUTHS, directions) < 1)
    refuse("has no responses for part of the horizon. Use a set that goes all round the head.");

  // A Fibonacci lattice and its mirror image, so that a symmetric head gets a symmetric decoder.
  const sphere = Array.from({ length: LATTICE_POINTS }, (_, i) =>
    [1, -1].map((side) => ({
      azimuthDeg: side * 180 * (3 - Math.sqrt(5)) * (i + 0.5),
      elevationDeg: toDegrees(Math.asin(1 - (2 * i + 1) / LATTICE_POINTS)),
    })),
  ).flat();
  const dimensions = dimensionsOf(acns) === 3 && covered(sphere, directions) > 0.6 ? 3 : 2;
  const fitted = acns.filter((acn) => dimensions === 3 || Math.abs(degreeOf(acn)) === orderOf(acn));
  const rows = leastSquares(
    fitted,
    dimensions === 3 ? sphere : AZIMUTHS,
    dimensions === 2 && covered(AZIMUTHS, ring) === 1 ? ring : directions,
  );
  const ideal = horizonOf(grid, "ambix", fitted, rows);
  const { axisUs, orders, match } = bassOf(ideal);

  // Old exporters misplaced the receivers, so their positions count only where the responses agree.
  if (axisUs[1].value < -LEAST_SIDE_US && file.rightFirst) {
    const sources = file.sources.map((source) => ({ ...source, ears: source.ears.toReversed() }));
    return summariseHead({ sampleRate, sources, rightFirst: false }, acns, refuse);
  }
  if (!(axisUs[1].value > LEAST_SIDE_US) || match.inverted) {
    refuse(
      "is no head to judge by: sound from the left does not reach its left ear well before its right, in the same " +
        "polarity. Its ears or azimuths may be reversed, or its delays left out. Use another set, or remove hrtf.",
    );
  }
  return {
    sampleRate,
    directionCount: directions.length,
    cues: ring.length > 0 ? ownCues(grid, ring) : [],
    ideal: { dimensions, cues: ideal.sources.map(cueReader(grid)), orders: orders.map(({ value }) => value) },
  };
}
