import { rowSums } from "../../dsp/engines/row-sums.js";
import { type Matrix, transpose } from "../../dsp/linalg.js";
import { sum } from "../../dsp/statistics.js";
import { encode } from "../conventions.js";
import { type Direction, dot, unitVector, type Vector } from "../geometry.js";
import {
  type Grade,
  gradeOf,
  horizonSources,
  leadOf,
  MEASURABLE,
  type Source,
  sourcesOver,
} from "../grade.js";
import { orderOf } from "../harmonics.js";
import { hasHeight, inAzimuthRange, type Region, regionOf, ringsOver } from "../region.js";
import { atTerminals, hear } from "../vectors.js";
import { dimensionsOf } from "../weights.js";
import { designUnits } from "./allrad.js";
import { minimise, type Objective } from "./minimise.js";

// The costs of one radian of mean direction error, of a mean rE lower by 1, and of unit variance of ln(energy).
const DIRECTION = 1;
const LENGTH = 1;
const LOUDNESS = 0.7;
/** Of the square of what mean rE or direction falls short of its aim, so that neither is sold for the rest. */
const SHORTFALL = 200;
/** The aims: the rE of the start, and this share of its direction error. */
const ERROR_AIM = 0.8;
/** Of the squared change in the matrix. It keeps the gains tame where no source holds them. */
const CHANGE = 0.1;
/** Below this many radians a direction error costs by its square, so that the cost is smooth. */
const SOFT_ERROR = 0.02;
/** The horizon's share of the cost, where the layout has height. */
const HORIZON_SHARE = 0.3;
const EVALUATIONS = 100;

/** Sources, with areas that add up to 1. A matrix is [component][speaker], and gains are [source][speaker]. */
interface Sources {
  units: Vector[];
  areas: number[];
  /** Lent until the next call. */
  gainsOf: (matrix: Float64Array) => Float64Array;
  /** Adds the slopes of the cost by the matrix, given those by the gains. */
  addGradient(gradient: Float64Array, byGains: Float64Array): void;
}

function prepared(sources: Source[], acns: readonly number[], speakerCount: number): Sources {
  const total = sum(sources.map(({ area }) => area));
  const harmonics = sources.map((source) => encode("n3d", acns, source));
  const [forwards, back] = [harmonics, acns.map((_, c) => harmonics.map((row) => row[c]))].map((rows) =>
    rowSums(
      rows.map((weights) => ({ weights })),
      speakerCount,
    ),
  );
  return {
    units: sources.map(unitVector),
    areas: sources.map(({ area }) => area / total),
    gainsOf: forwards,
    addGradient: (gradient, byGains) => back(byGains).forEach((slope, i) => (gradient[i] += slope)),
  };
}

/** What one source gives. `level` is ln(energy). */
interface Rendering {
  power: number;
  level: number;
  rE: Vector;
  length: number;
}

function render(gains: Float64Array, speakers: Vector[]): Rendering[] {
  const all: Rendering[] = [];
  for (let i = 0; i < gains.length;) {
    let power = 0,
      x = 0,
      y = 0,
      z = 0;
    for (let s = 0; s < speakers.length; s++, i++) {
      const own = gains[i] * gains[i];
      power += own;
      x += own * speakers[s][0];
      y += own * speakers[s][1];
      z += own * speakers[s][2];
    }
    const length = Math.sqrt(x * x + y * y + z * z) / power;
    all.push({ power, level: Math.log(power), rE: [x / power, y / power, z / power], length });
  }
  return all;
}

/** Turns the gains of source `q` into the cost's slopes by them, given its slopes by rE and by the level. */
function toSlopes(
  gains: Float64Array,
  q: number,
  { power, rE }: Rendering,
  speakers: Vector[],
  byRE: Vector,
  byLevel: number,
): void {
  const common = byLevel - dot(byRE, rE);
  for (let s = 0; s < speakers.length; s++)
    gains[q * speakers.length + s] *= (2 / power) * (common + dot(byRE, speakers[s]));
}

interface Survey {
  gains: Float64Array;
  all: Rendering[];
  /** Of each direction error, and its smoothed size in radians. */
  cosines: number[];
  errors: number[];
  meanLength: number;
  meanError: number;
}

/** For a `start` whose mean level over the covered sources is 0, where the cost then holds it. */
function objectiveOf(
  start: Float64Array,
  speakers: Vector[],
  covered: { sources: Sources; share: number }[],
  elsewhere: Sources,
): Objective {
  function survey(matrix: Float64Array, sources: Sources): Survey {
    const gains = sources.gainsOf(matrix);
    const all = render(gains, speakers);
    const cosines = all.map(({ rE, length }, q) => dot(rE, sources.units[q]) / length);
    const errors = cosines.map((cos) => Math.sqrt(2 - 2 * cos + SOFT_ERROR ** 2));
    const average = (values: number[]): number => sum(values.map((value, q) => value * sources.areas[q]));
    const [meanLength, meanError] = [all.map(({ length }) => length), errors].map(average);
    return { gains, all, cosines, errors, meanLength, meanError: meanError - SOFT_ERROR };
  }
  const first = covered.map(({ sources }) => survey(start, sources));

  return (matrix, gradient) => {
    let cost = 0;
    for (let i = 0; i < matrix.length; i++) {
      cost += CHANGE * (matrix[i] - start[i]) ** 2;
      gradient[i] = 2 * CHANGE * (matrix[i] - start[i]);
    }
    covered.forEach(({ sources, share }, k) => {
      const { gains, all, cosines, errors, meanLength, meanError } = survey(matrix, sources);
      const short = Math.max(0, first[k].meanLength - meanLength);
      const astray = Math.max(0, meanError - ERROR_AIM * first[k].meanError);
      cost += share * (DIRECTION * meanError - LENGTH * meanLength) + SHORTFALL * (short ** 2 + astray ** 2);
      const [byLength, byError] = [
        share * LENGTH + 2 * SHORTFALL * short,
        share * DIRECTION + 2 * SHORTFALL * astray,
      ];
      all.forEach((heard, q) => {
        const { rE, length, level } = heard;
        const [unit, area] = [sources.units[q], sources.areas[q]];
        cost += share * area * LOUDNESS * level ** 2;
        const toward = (area * byError) / (errors[q] * length);
        const along = (toward * cosines[q] - area * byLength) / length;
        const byRE = rE.map((part, axis) => along * part - toward * unit[axis]) as Vector;
        toSlopes(gains, q, heard, speakers, byRE, 2 * share * area * LOUDNESS * level);
      });
      sources.addGradient(gradient, gains);
    });
    // A source that the layout does not cover may fade, but must not stand out.
    const gains = elsewhere.gainsOf(matrix);
    render(gains, speakers).forEach((heard, q) => {
      const weight = elsewhere.areas[q] * LOUDNESS;
      if (heard.level > 0) {
        cost += weight * heard.level ** 2;
        toSlopes(gains, q, heard, speakers, [0, 0, 0], 2 * weight * heard.level);
      } else gains.fill(0, q * speakers.length, (q + 1) * speakers.length);
    });
    elsewhere.addGradient(gradient, gains);
    return cost;
  };
}

function uncovered(region: Region, withHeight: boolean): Source[] {
  const [low, high] = region.elevationDeg;
  return (withHeight ? ringsOver({ ...region, elevationDeg: [-90, 90] }, 1) : horizonSources()).filter(
    ({ azimuthDeg, elevationDeg }) =>
      !inAzimuthRange(region, azimuthDeg) || elevationDeg < low || elevationDeg > high,
  );
}

/** What a design is judged on: the directions that the layout covers, and with height, the horizon as well. */
function targetsOf(
  speakers: readonly Direction[],
  acns: readonly number[],
): { region: Region; sets: Source[][] } {
  const region = regionOf(speakers, dimensionsOf(acns) === 3);
  const order = Math.min(4, orderOf(Math.max(...acns)));
  const horizon = sourcesOver({ ...region, elevationDeg: [0, 0] }, order);
  return { region, sets: hasHeight(region) ? [sourcesOver(region, order), horizon] : [horizon] };
}

/** Of an N3D matrix, for each set of targets. */
export function gradesOf(speakers: readonly Direction[], acns: readonly number[], rows: Matrix): Grade[] {
  const propagation = { ...atTerminals(speakers), units: designUnits(speakers) };
  return targetsOf(speakers, acns).sets.map((sources) =>
    gradeOf(hear({ format: "n3d", acns, rows }, sources, propagation), sources),
  );
}

/**
 * Moves an N3D matrix towards truer direction, longer rE and more even loudness, with unit mean energy.
 * The result is never worse in direction than `plain`, nor measurably worse in the other two.
 */
export function refined(speakers: readonly Direction[], acns: readonly number[], plain: Matrix): Matrix {
  const units = designUnits(speakers);
  const { region, sets } = targetsOf(speakers, acns);
  const covered = sets.map((sources, k) => ({
    sources: prepared(sources, acns, units.length),
    share: sets.length === 1 ? 1 : [1 - HORIZON_SHARE, HORIZON_SHARE][k],
  }));
  const flat = Float64Array.from(transpose(plain).flat());
  const { gainsOf, areas } = covered[0].sources;
  const level = sum(render(gainsOf(flat), units).map((heard, q) => areas[q] * heard.level));
  const start = flat.map((gain) => gain * Math.exp(-level / 2));
  const elsewhere = prepared(uncovered(region, dimensionsOf(acns) === 3), acns, units.length);
  const end = minimise(objectiveOf(start, units, covered, elsewhere), start, EVALUATIONS);

  const between = (share: number): Matrix =>
    plain.map((row, s) =>
      row.map((_, c) => share * end[c * plain.length + s] + (1 - share) * start[c * plain.length + s]),
    );
  const before = gradesOf(speakers, acns, plain);
  const isSafe = (matrix: Matrix): boolean =>
    gradesOf(speakers, acns, matrix).every((grade, k) => {
      const { directionDeg, rE, spreadDb } = leadOf(grade, before[k]);
      return directionDeg > -0.01 && rE > -MEASURABLE.rE && spreadDb > -MEASURABLE.spreadDb;
    });
  return [1, 0.75, 0.5, 0.25].map(between).find(isSafe) ?? between(0);
}
