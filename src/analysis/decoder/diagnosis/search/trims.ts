import { toDb } from "../../../../dsp/units.js";
import type { DecoderRig } from "../../../../rig/rig.js";
import type { Delay } from "../evidence/delays.js";
import type { Evidence } from "../evidence/evidence.js";
import type { Account, Fault, Offset, Trial } from "./fault.js";
import { likenessOf, allAlike } from "../../../../ambisonics/likeness.js";
import { type ChannelValue, outliersOf } from "./outliers.js";
import { mirrorsItsTwin } from "./plausibility.js";

/** Midway between what 1 % parts do and the 1 dB that must be found. */
export const GAIN_TOLERANCE_DB = 0.7;
/** Against a design that the decoder only resembles. */
const ROUGH_TOLERANCE_DB = 2;
const DELAY_TOLERANCE_SAMPLES = 0.7;
/** A decoder that compensates distances rounds its delays, and has its own speed of sound and tape measure. */
const ROUNDING_SAMPLES = 1.2;
const TAPE_M = 0.01;
const TAPE_SECONDS = 30e-6;
const SPEED_TOLERANCE = 0.015;

/** Many levels apart are one story, that of a design or an interface. */
const MOST_GAIN_COST = 3;

const countOf = (offsets: Offset[]): number => offsets.flatMap(({ channels }) => channels).length;

/** The distance that each speaker's feed was meant for; null when they are unknown or all the same. */
function unequalDistancesM(rig: DecoderRig, feeds: number[]): number[] | null {
  const distances = feeds.map((feed) => rig.speakers[feed].distanceM ?? NaN);
  return Math.max(...distances) > Math.min(...distances) ? distances : null;
}

const shifted = (readings: ChannelValue[], by: (channel: number) => number): ChannelValue[] =>
  readings.map((reading) => ({ ...reading, value: reading.value + by(reading.channel) }));

/** `spread` counts the speakers that stand apart from the common level, be it meant or not. */
function gainOffsets(trial: Trial, readings: ChannelValue[]): { offsets: Offset[]; spread: number } {
  const { rig, wiring, close, reference } = trial;
  const likeness = likenessOf(rig.speakers);
  const classes = [...new Set(likeness)].map((id) =>
    readings.filter(({ channel }) => likeness[wiring.feeds[channel]] === id),
  );
  const overall = outliersOf("speakers", readings, GAIN_TOLERANCE_DB);
  const apart = overall.flatMap(({ channels }) => channels);
  // A whole ring or pair at another level, or levels all over the place, is how some designs work.
  const wholeClass = classes.some(
    (members) => members.length > 1 && members.every(({ channel }) => apart.includes(channel)),
  );
  if (
    close &&
    reference.kind !== "sampling" &&
    !wholeClass &&
    apart.length <= Math.max(3, readings.length / 4)
  )
    return { offsets: overall, spread: apart.length };
  const within = classes.flatMap((members) => outliersOf("speakers", members, GAIN_TOLERANCE_DB));
  const elevationOf = (s: number): number => Math.round(rig.speakers[s].elevationDeg / 5);
  const isWholeRing = ({ channels, against }: Offset): boolean =>
    channels.length > 1 &&
    channels.every((s) => against.every((other) => elevationOf(other) !== elevationOf(s)));
  // No design gives two like speakers feeds of one shape at two levels, but one that treats them
  // differently, as a lopsided triangulation does, changes their levels too.
  const alike = close
    ? !within.some(isWholeRing) &&
      (within.length === 1 || (reference.kind === "exact" && allAlike(rig.speakers)))
    : within.length === 1 && within[0].channels.every((s) => mirrorsItsTwin(trial, s));
  const lone =
    reference.kind === "allrad" && within.length === 0
      ? outliersOf("speakers", readings, ROUGH_TOLERANCE_DB)
      : [];
  const offsets = [...within, ...(lone.length === 1 ? lone : [])];
  return {
    offsets: offsets.map((offset) => ({ ...offset, doubt: alike ? "trim" : "design" })),
    spread: apart.length,
  };
}

/** Speakers at the wrong level, whether or not the decoder makes up for their distances. */
export function speakerGainAccount(trial: Trial): Account {
  const { fit, evidence, rig, wiring, close } = trial;
  const readings = fit.speakerGains
    .map((gain, channel) => ({
      channel,
      value: toDb(Math.abs(gain)),
      sigma: toDb(1 + fit.speakerNoise[channel] / Math.sqrt(fit.columns.length)),
    }))
    .filter(({ channel }) => evidence.liveSpeakers[channel]);
  let best = gainOffsets(trial, readings);
  const distancesM = unequalDistancesM(rig, wiring.feeds);
  if (distancesM) {
    const compensated = gainOffsets(
      trial,
      shifted(readings, (s) => -toDb(distancesM[s])),
    );
    const gained = best.spread + countOf(best.offsets) - compensated.spread - countOf(compensated.offsets);
    if (gained > 0 || (gained === 0 && delaysDiffer(evidence))) best = compensated;
  }
  const faults = best.offsets.map((offset): Fault => ({ kind: "gain", ...offset }));
  return { faults, cost: close ? Math.min(MOST_GAIN_COST, best.spread) : 0 };
}

export function delaysDiffer({ speakerDelays, liveSpeakers }: Evidence): boolean {
  const seconds = speakerDelays.filter((_, s) => liveSpeakers[s]).map((delay) => delay.seconds);
  return Math.max(...seconds) - Math.min(...seconds) > TAPE_SECONDS;
}

function delayReadings(delays: Delay[], live: boolean[], sampleRate: number): ChannelValue[] {
  return delays
    .map(({ seconds, sigmaSeconds }, channel) => ({
      channel,
      value: seconds * sampleRate,
      sigma: sigmaSeconds * sampleRate,
    }))
    .filter(({ channel }) => live[channel]);
}

function speakerDelayOffsets(
  rig: DecoderRig,
  readings: ChannelValue[],
  feeds: number[],
  sampleRate: number,
): Offset[] {
  const plain = outliersOf("speakers", readings, DELAY_TOLERANCE_SAMPLES);
  const distancesM = unequalDistancesM(rig, feeds);
  if (!distancesM || plain.length === 0) return plain;

  const samplesPerM = sampleRate / rig.speedOfSoundMps;
  const compensated = [0, -1, 1, -0.5, 0.5]
    .map((step) => shifted(readings, (s) => distancesM[s] * samplesPerM * (1 + step * SPEED_TOLERANCE)))
    .map((candidate) => outliersOf("speakers", candidate, ROUNDING_SAMPLES))
    .reduce((a, b) => (countOf(b) < countOf(a) ? b : a));
  if (countOf(plain) < countOf(compensated)) return plain;
  const spreadM = Math.max(...distancesM) - Math.min(...distancesM);
  const doubtful = ROUNDING_SAMPLES + (TAPE_M + SPEED_TOLERANCE * spreadM) * samplesPerM;
  return compensated.map((offset) =>
    Math.abs(offset.by) < doubtful ? { ...offset, doubt: "distance" } : offset,
  );
}

/** Speakers and components that are early or late, whether or not the decoder makes up for distances. */
export function delayFaults(
  rig: DecoderRig,
  evidence: Evidence,
  feeds: number[],
  sampleRate: number,
): Fault[] {
  const speakers = delayReadings(evidence.speakerDelays, evidence.liveSpeakers, sampleRate);
  const components = delayReadings(evidence.componentDelays, evidence.liveComponents, sampleRate);
  return [
    ...speakerDelayOffsets(rig, speakers, feeds, sampleRate),
    ...outliersOf("components", components, DELAY_TOLERANCE_SAMPLES),
  ].map((offset) => ({ kind: "delay", ...offset }));
}

/**
 * Without distances in the rig, a decoder that makes up for them looks faulty. It delays several speakers,
 * or delays one and turns it down.
 */
export function allowingForUnknownDistances(rig: DecoderRig, faults: Fault[]): Fault[] {
  if (rig.speakers.every(({ distanceM }) => distanceM !== undefined)) return faults;
  const trims = (kind: string) =>
    faults.filter(
      (fault): fault is Fault & Offset => fault.kind === kind && "by" in fault && fault.side === "speakers",
    );
  const [delays, gains] = [trims("delay"), trims("gain")];
  const paired = delays.some((d) => gains.some((g) => g.by * d.by < 0 && g.channels[0] === d.channels[0]));
  if (countOf(delays) < 2 && !paired) return faults;
  const doubted: Fault[] = [...delays, ...gains];
  return faults.map((fault) =>
    doubted.includes(fault) ? ({ ...fault, doubt: "distance" } as Fault) : fault,
  );
}
