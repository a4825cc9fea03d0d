import { clamp, sum } from "../dsp/statistics.js";
import { round, toDegrees, toFiniteDb } from "../dsp/units.js";
import { type Direction, horizontalDirections, lengthOf, type Vector } from "./geometry.js";
import { hasHeight, HORIZONTAL_COUNT, inAzimuthRange, type Region, ringsOver } from "./region.js";

/** A direction, and the share of the sphere or the circle that it stands for. */
export type Source = Direction & { area: number };

/** How well a decoder's energy vector renders a set of sources. */
export interface Grade {
  meanRE: number;
  worstRE: number;
  /** The angle in space between rE and the source. */
  meanDirectionErrorDeg: number;
  worstDirectionErrorDeg: number;
  /** 2·acos(rE): the angle between two equal speakers that would give the same rE. */
  meanWidthDeg: number;
  worstWidthDeg: number;
  /** The loudest source less the quietest, by the sum of squared gains. */
  energySpreadDb: number;
}

export interface Grades {
  /** Over 72 sources on the horizon. */
  horizontal: Grade;
  /** Over the directions that the layout covers. */
  covered: Grade;
}

export const horizonSources = (): Source[] =>
  horizontalDirections(HORIZONTAL_COUNT).map((direction) => ({ ...direction, area: 1 }));

/** Close enough together for a decoder of this order. */
export function sourcesOver(region: Region, order: number): Source[] {
  const all = hasHeight(region) ? ringsOver(region, order) : horizonSources();
  return all.filter(({ azimuthDeg }) => inAzimuthRange(region, azimuthDeg));
}

/** A source that no speaker plays has an rE of 0, and points 90° wrong, as a guess would on average. */
export function gradeOf(
  heard: readonly { rE: Vector; rEErrorDeg: number; energy: number }[],
  sources: readonly { area: number }[],
): Grade {
  const area = sum(sources.map((source) => source.area));
  const average = (values: number[]): number => sum(values.map((value, i) => value * sources[i].area)) / area;
  const lengths = heard.map(({ rE, energy }) => (energy > 0 ? lengthOf(rE) : 0));
  const errors = heard.map(({ rEErrorDeg, energy }) => (energy > 0 ? rEErrorDeg : 90));
  const widths = lengths.map((length) => 2 * toDegrees(Math.acos(clamp(length, 0, 1))));
  const levelsDb = heard.map(({ energy }) => toFiniteDb(Math.sqrt(energy)));
  return {
    meanRE: average(lengths),
    worstRE: Math.min(...lengths),
    meanDirectionErrorDeg: average(errors),
    worstDirectionErrorDeg: Math.max(...errors),
    meanWidthDeg: average(widths),
    worstWidthDeg: Math.max(...widths),
    energySpreadDb: Math.max(...levelsDb) - Math.min(...levelsDb),
  };
}

/** How much better one grade is than another; a negative figure is a loss. */
export interface Lead {
  directionDeg: number;
  rE: number;
  spreadDb: number;
}

/** The least differences that count as better or worse. */
export const MEASURABLE: Lead = { directionDeg: 1, rE: 0.02, spreadDb: 0.5 };
export const LEAD_KEYS = ["directionDeg", "rE", "spreadDb"] as const;

export const leadOf = (grade: Grade, over: Grade): Lead => ({
  directionDeg: over.meanDirectionErrorDeg - grade.meanDirectionErrorDeg,
  rE: grade.meanRE - over.meanRE,
  spreadDb: over.energySpreadDb - grade.energySpreadDb,
});

/** Measurably better in something, and measurably worse in nothing. */
export const isClearLead = (lead: Lead): boolean =>
  LEAD_KEYS.some((key) => lead[key] >= MEASURABLE[key]) &&
  LEAD_KEYS.every((key) => lead[key] > -MEASURABLE[key]);

/** All three together, in measurable steps. */
export const totalLead = (lead: Lead): number => sum(LEAD_KEYS.map((key) => lead[key] / MEASURABLE[key]));

export function roundedGrade(grade: Grade): Grade {
  const rounded = { ...grade };
  for (const key of Object.keys(grade) as (keyof Grade)[])
    rounded[key] = round(grade[key], key.endsWith("RE") ? 4 : 2);
  return rounded;
}
