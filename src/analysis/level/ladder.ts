// The steps of one channel: where it clips, and which level to try next.
import { toDb } from "../../dsp/units.js";
import type { Reading } from "../../measure/level/reading.js";
import type { Estimate } from "../limits.js";

/** A level that was played. It has no reading when no tone came back. */
export interface Attempt {
  levelDbfs: number;
  reading?: Reading;
  /** Another feed of the decoder, which this level drove far into clipping. */
  overdrives?: string;
}

export interface Step extends Reading {
  levelDbfs: number;
  gainDb: number;
  gainUncertaintyDb: number;
  thdPercent: number;
  thdFloorPercent: number;
}

export const CLIP_PERCENT = 1;
/** Noise alone reaches this many times its RMS in four harmonics once in millions of steps. */
const SURE_OVER_FLOOR = 2.5;
const RISE_DB = 3;
const FALL_DB = 10;
/** Noise is read under a tone this quiet, which keeps mutes open and adds no distortion (as in AES17). */
const NOISE_DBFS = -60;
const LOWEST_DBFS = -100;
const BRACKET_DB = 0.1;
/** A limiter clips without harmonics. */
const MOST_COMPRESSION_DB = 3;
/** The slowest that THD rises, at 1 %: in proportion to the level. */
const LEAST_PERCENT_PER_DB = 0.115;

/** Those that can be trusted, from the quietest up. */
export function stepsOf(attempts: Attempt[]): Step[] {
  return attempts
    .flatMap(({ levelDbfs, reading }) => (reading && !reading.unsteady ? [{ levelDbfs, ...reading }] : []))
    .map((step) => ({
      ...step,
      gainDb: toDb(step.fundamental) - step.levelDbfs,
      gainUncertaintyDb: toDb(1 + (2 * step.fundamentalFloor) / step.fundamental),
      thdPercent: (100 * step.harmonics) / step.fundamental,
      thdFloorPercent: (100 * step.harmonicsFloor) / step.fundamental,
    }))
    .sort((a, b) => a.levelDbfs - b.levelDbfs);
}

export const distorts = ({ thdPercent, thdFloorPercent }: Step): boolean =>
  thdPercent >= CLIP_PERCENT && thdPercent > SURE_OVER_FLOOR * thdFloorPercent;

/** The last step that is below 1 % with `side` times its floor added, and the level at which the curve then crosses. */
function crossing(steps: Step[], side: number): { below: Step; above?: Step; levelDbfs: number } | undefined {
  const thdOf = (step: Step): number => step.thdPercent + side * step.thdFloorPercent;
  const index = steps.findLastIndex((step) => thdOf(step) < CLIP_PERCENT);
  if (index < 0) return undefined;
  const [below, above] = [steps[index], steps.at(index + 1)];
  const perDb = above
    ? (thdOf(above) - thdOf(below)) / (above.levelDbfs - below.levelDbfs)
    : LEAST_PERCENT_PER_DB;
  return { below, above, levelDbfs: below.levelDbfs + (CLIP_PERCENT - thdOf(below)) / perDb };
}

/** The highest step that is surely below 1 %. */
export const lastClean = (steps: Step[]): Step | undefined => crossing(steps, 1)?.below;

/** Where THD rises through 1 % for good, between the steps `below` and `above`. */
export function clipOf(steps: Step[]): (Estimate & { below: Step; above: Step }) | undefined {
  const [early, found, late] = [1, 0, -1].map((side) => crossing(steps, side));
  if (!early || !found?.above || !late || !distorts(steps.at(-1)!)) return undefined;
  const { below, above, levelDbfs } = found;
  const noiseDb = Math.max(levelDbfs - early.levelDbfs, late.levelDbfs - levelDbfs);
  return { value: levelDbfs, uncertainty: noiseDb + (above.levelDbfs - below.levelDbfs) / 2, below, above };
}

const greatestGainDb = (steps: Step[]): number =>
  Math.max(...steps.map((step) => step.gainDb - step.gainUncertaintyDb));

/** From the greatest gain to the least, beyond what noise explains. */
export const gainChangeDb = (steps: Step[]): number =>
  Math.max(0, greatestGainDb(steps) - Math.min(...steps.map((step) => step.gainDb + step.gainUncertaintyDb)));

export function isCompressed(steps: Step[]): boolean {
  const top = steps.at(-1)!;
  return top.gainDb + top.gainUncertaintyDb < greatestGainDb(steps) - MOST_COMPRESSION_DB;
}

/** Crossover and quantisation distortion fall as the level rises, and are no reason to stop. */
function clearlyClips(steps: Step[]): boolean {
  const [top, before] = [steps.at(-1)!, steps.at(-2)];
  return distorts(top) && !(before && distorts(before) && before.thdPercent > 1.1 * top.thdPercent);
}

/** By the loudest step. */
export const overdrivenBy = (attempts: Attempt[]): string | undefined =>
  attempts.toSorted((a, b) => a.levelDbfs - b.levelDbfs).at(-1)?.overdrives;

/** Down from the start to read the noise, up until it clips, and then by halves to the level of 1 %. */
export function nextLevelDbfs(attempts: Attempt[], startDbfs: number, topDbfs: number): number | undefined {
  if (attempts.length === 0) return startDbfs;
  const steps = stepsOf(attempts);
  if (steps.length === 0) return undefined;
  const levels = attempts.map(({ levelDbfs }) => levelDbfs);
  const [lowest, highest] = [steps[0], steps.at(-1)!];

  const lowEnough = lowest.levelDbfs <= Math.min(NOISE_DBFS, startDbfs - FALL_DB) && !distorts(lowest);
  if (lowest.levelDbfs === Math.min(...levels) && !lowEnough && lowest.levelDbfs > LOWEST_DBFS)
    return lowest.levelDbfs - FALL_DB;
  // After a step that could not be read, nothing louder is played.
  const mayRise =
    highest.levelDbfs === Math.max(...levels) &&
    !clearlyClips(steps) &&
    !isCompressed(steps) &&
    !overdrivenBy(attempts);
  if (mayRise && highest.levelDbfs < topDbfs) return Math.min(topDbfs, highest.levelDbfs + RISE_DB);

  const clip = clipOf(steps);
  if (!clip || clip.above.levelDbfs - clip.below.levelDbfs <= BRACKET_DB) return undefined;
  const middle = (clip.below.levelDbfs + clip.above.levelDbfs) / 2;
  return levels.includes(middle) ? undefined : middle;
}
