// The figures of one channel, and whose limit they show.
import { interpolate } from "../../dsp/grid.js";
import { median } from "../../dsp/statistics.js";
import { round, toDb, toFiniteDb, wrapDegrees } from "../../dsp/units.js";
import type { Channel } from "../../measure/level/channels.js";
import { figure, uncertaintyFigure } from "../rounding.js";
import {
  type Attempt,
  CLIP_PERCENT,
  clipOf,
  distorts,
  gainChangeDb,
  isCompressed,
  lastClean,
  overdrivenBy,
  type Step,
  stepsOf,
} from "./ladder.js";
import type { LevelChannel, LimitedBy } from "./result.js";

export interface SteppedChannel extends Channel {
  attempts: Attempt[];
}

/** What is known of the interface. */
export interface Interface {
  loopback: Step[];
  hasConverters: boolean;
}

const FULL_SCALE = 0.999;
/** -1 dBFS: many converters saturate a little below full scale. */
const NEARLY_FULL = 0.89;
/** A channel that stays clean this far past the loopback's clipping does not share the stage that clips there. */
const SHARED_DB = 1.5;

const atFullScale = ({ peak }: Step): boolean => peak >= FULL_SCALE && peak <= 1.0001;
const playedDbfs = ({ levelDbfs }: Step): number => levelDbfs;

/** Whether the loopback has half of the distortion, or more, at the same level on the scale `dbfsOf`. */
function loopbackShares(loopback: Step[], dbfs: number, dbfsOf: (step: Step) => number): boolean {
  const clip = clipOf(loopback);
  const levels = loopback.map(dbfsOf);
  if (levels.length === 0 || dbfs > (clip ? dbfsOf(clip.above) : levels.at(-1)!) + SHARED_DB) return false;
  const sure = loopback.map(({ thdPercent, thdFloorPercent }) => thdPercent - thdFloorPercent);
  return interpolate(levels, sure, dbfs) >= CLIP_PERCENT / 2;
}

function whoClips(
  { drive, type }: Channel,
  { below, above }: Record<"below" | "above", Step>,
  { loopback, hasConverters }: Interface,
): LimitedBy {
  if (atFullScale(above)) return "interface-input";
  if (type === "loopback") return "unit";
  // A loopback that overloads its own input says nothing of the outputs.
  const telling = loopback.filter((step) => !atFullScale(step));
  const loudestDb = toDb(Math.max(...drive.map(({ gain, quadrature }) => Math.hypot(gain, quadrature))));
  if (loopbackShares(telling, above.levelDbfs + loudestDb, playedDbfs)) return "interface-output";
  const loopbackGainDb = median(telling.filter((step) => !distorts(step)).map(({ gainDb }) => gainDb));
  const arrivingDbfs = above.levelDbfs + below.gainDb;
  if (loopbackShares(telling, arrivingDbfs, ({ levelDbfs }) => levelDbfs + loopbackGainDb))
    return "interface-input";
  const shownClean = (lastClean(loopback)?.peak ?? 0) > above.peak;
  return hasConverters && above.peak >= NEARLY_FULL && above.peak < 1 && !shownClean
    ? "interface-input"
    : "unit";
}

/** Why a channel that has no level of 1 % has none. */
function whyNoClip(steps: Step[], topDbfs: number, overdriven?: string): LimitedBy {
  const top = steps.at(-1)!;
  if (steps.every(distorts)) return "distortion";
  if (distorts(top) || top.thdFloorPercent > CLIP_PERCENT / 3)
    return isCompressed(steps) ? "compression" : "noise";
  if (top.levelDbfs >= topDbfs) return "level";
  return isCompressed(steps) ? "compression" : overdriven === undefined ? "unsteady" : "other-feed";
}

export function channelFigures(channel: SteppedChannel, topDbfs: number, bench: Interface): LevelChannel {
  const { name, type, input, heardAt, source, hum, attempts } = channel;
  const steps = stepsOf(attempts);
  const clip = clipOf(steps);
  const unheard = attempts.some(({ reading }) => reading) ? "unsteady" : "no-signal";
  const limitedBy = clip
    ? whoClips(channel, clip, bench)
    : steps.length
      ? whyNoClip(steps, topDbfs, overdrivenBy(attempts))
      : unheard;
  const own = limitedBy === "unit" ? clip : undefined;
  const clean = clip?.below ?? lastClean(steps);
  const cleanToDbfs = own?.value ?? clean?.levelDbfs ?? NaN;
  const linear = steps.filter(({ levelDbfs }) => levelDbfs <= (clip?.value ?? topDbfs));
  const quietest = steps.find(({ disturbed }) => !disturbed) ?? steps.at(0);
  const [noiseDbfs, noiseADbfs] = [quietest?.residual, quietest?.residualA].map((rms) =>
    toFiniteDb(rms ?? NaN),
  );
  const toneDbfs = cleanToDbfs + (clean?.gainDb ?? NaN) - toDb(Math.SQRT2);
  const percent = (value: number): number => Number(value.toPrecision(4));
  return {
    name,
    type,
    input,
    heardAt,
    source: source && {
      azimuthDeg: round(wrapDegrees(source.azimuthDeg), 1),
      elevationDeg: round(source.elevationDeg, 1),
    },
    clipDbfs: figure(own?.value ?? NaN, 2),
    clipUncertaintyDb: uncertaintyFigure(own?.uncertainty ?? NaN, 2),
    cleanToDbfs: figure(cleanToDbfs, 2),
    limitedBy,
    overdrives: limitedBy === "other-feed" ? overdrivenBy(attempts) : undefined,
    gainDb: linear.length ? figure(median(linear.map(({ gainDb }) => gainDb)), 2) : null,
    gainChangeDb: linear.length ? figure(gainChangeDb(linear), 2) : null,
    noiseDbfs: figure(noiseDbfs, 1),
    noiseADbfs: figure(noiseADbfs, 1),
    humDbfs: figure(toDb(hum), 1),
    dynamicRangeDb: figure(toneDbfs - noiseDbfs, 1),
    dynamicRangeADb: figure(toneDbfs - noiseADbfs, 1),
    checks: [],
    steps: steps.map((step) => ({
      levelDbfs: round(step.levelDbfs, 3),
      gainDb: round(step.gainDb, 3),
      thdPercent: percent(step.thdPercent),
      thdFloorPercent: percent(step.thdFloorPercent),
      thdnPercent: percent((100 * Math.SQRT2 * step.residual) / step.fundamental),
      capturedPeakDbfs: round(toDb(step.peak), 2),
    })),
  };
}
