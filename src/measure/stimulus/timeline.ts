import { FUMA_CHANNEL_ORDER } from "../../ambisonics/conventions.js";
import { mlsPeriodFrames, MLS_ORDERS } from "../../dsp/mls.js";
import { clamp } from "../../dsp/statistics.js";
import type { Excitation, Rig } from "../../rig/rig.js";
import { type Source, type Waveform, waveformFrames, type StimulusPlan } from "./plan.js";

/** Where everything lies in a stimulus. The order of the keys is part of a plan's identity. */
export type Timeline = Pick<
  StimulusPlan,
  | "frameCount"
  | "waveform"
  | "guardFrames"
  | "tailFrames"
  | "segments"
  | "silence"
  | "markerFrames"
  | "outputMarkerFrames"
>;

/** The lengths that a rig may leave out, and those that it cannot set. */
export interface Lengths {
  seconds: number;
  tailSeconds: number;
  startHz: number;
  leadSeconds: number;
  markerSeconds: number;
  /** From the end of a marker's slot to the guard, where the witness plays. */
  witnessSeconds: number;
  endSeconds: number;
  /** Time left under this goes to the end, and with `sparesLead` to the lead too. */
  budgetSeconds?: number;
  sparesLead?: boolean;
}

const AFTER_MARKER_SECONDS = 0.02;
const GUARD_SECONDS = 0.045;
/** Heller et al., Sec. 3. */
const IMPULSE_SPACING_FRAMES = 65_536;

/** Silence, then a marker before and after each sweep or MLS. */
export function markedTimeline(
  rig: Rig,
  excitation: Excitation,
  lengths: Lengths,
  sourceCount: number,
): Timeline {
  const toFrames = (seconds: number): number => Math.round(seconds * rig.sampleRate);
  const waveform = chooseWaveform(excitation, lengths, rig.sampleRate);
  const guardFrames = toFrames(GUARD_SECONDS);
  const tailFrames = toFrames(Math.max(0.08, excitation.tailSeconds ?? lengths.tailSeconds));
  const markerSlot = toFrames(lengths.markerSeconds + AFTER_MARKER_SECONDS);
  const toSegment = markerSlot + toFrames(lengths.witnessSeconds) + guardFrames;
  const slot = toSegment + waveformFrames(waveform) + tailFrames;
  const count = sourceCount * excitation.averages;

  const least = toFrames(0.4 + lengths.endSeconds) + 3 * markerSlot + count * slot;
  const spare = clamp((toFrames(lengths.budgetSeconds ?? 0) - least) >> 1, 0, toFrames(0.2));
  const leadFrames = toFrames(lengths.leadSeconds) + (lengths.sparesLead ? spare : 0);
  const markerFrames = Array.from({ length: count + 1 }, (_, i) => leadFrames + markerSlot + i * slot);
  return {
    frameCount: markerFrames[count] + 2 * markerSlot + toFrames(lengths.endSeconds) + spare,
    waveform,
    guardFrames,
    tailFrames,
    segments: markerFrames
      .slice(0, count)
      .map((frame, i) => ({ startFrame: frame + toSegment, source: i % sourceCount })),
    silence: { startFrame: toFrames(0.02), frameCount: leadFrames - toFrames(0.05) },
    markerFrames,
    outputMarkerFrames: rig.loopback ? [leadFrames, markerFrames[count] + markerSlot] : [],
  };
}

function chooseWaveform(excitation: Excitation, defaults: Lengths, sampleRate: number): Waveform {
  const frames = Math.round((excitation.seconds ?? defaults.seconds) * sampleRate);
  if (excitation.type === "sweep") {
    const endHz = Math.min(0.495 * sampleRate, 24_000);
    return { type: "sweep", frames, startHz: excitation.startHz ?? defaults.startHz, endHz };
  }
  const wanted = excitation.seconds ? Math.ceil(Math.log2(frames + 1)) : Math.floor(Math.log2(0.7 * frames));
  const order = clamp(wanted, MLS_ORDERS.min, MLS_ORDERS.max);
  const period = mlsPeriodFrames(order);
  const trailFrames = Math.round(0.035 * sampleRate);
  // The lead lets the unit settle into the periodic state that circular correlation assumes.
  const leadFrames = excitation.seconds ? period >> 1 : frames - period - trailFrames;
  return { type: "mls", order, leadFrames, trailFrames };
}

/** Heller et al., Fig. 1: W, X, Y and Z alone, the directions, and the four again. Adds to `sources`. */
export function impulseTimeline(
  rig: Rig,
  excitation: Excitation,
  outputs: StimulusPlan["outputs"],
  sources: Source[],
): Timeline {
  let alone = outputs.map((_, index) => index);
  const encoded = sources.map((_, index) => index).slice(outputs.length);
  if (outputs.every(({ acn }) => acn !== null && acn < 4)) {
    alone = FUMA_CHANNEL_ORDER.slice(0, 4).map((wanted) => {
      const index = outputs.findIndex(({ acn }) => acn === wanted);
      return index >= 0 ? index : sources.push({ role: "sync" }) - 1;
    });
  }
  const order = Array.from({ length: excitation.averages }, () => [...alone, ...encoded, ...alone]).flat();
  const guardFrames = IMPULSE_SPACING_FRAMES / 16;
  const segments = order.map((source, i) => ({
    startFrame: guardFrames + i * IMPULSE_SPACING_FRAMES,
    source,
  }));
  const markers = rig.loopback ? segments : segments.filter(({ source }) => source === order[0]);
  const tailFrames = (IMPULSE_SPACING_FRAMES * 7) / 16;
  return {
    frameCount: order.length * IMPULSE_SPACING_FRAMES,
    waveform: { type: "impulse" },
    guardFrames,
    tailFrames,
    segments,
    silence: {
      startFrame: guardFrames + tailFrames,
      frameCount: IMPULSE_SPACING_FRAMES - tailFrames - guardFrames,
    },
    markerFrames: markers.map(({ startFrame }) => startFrame),
    outputMarkerFrames: [],
  };
}

export function delayedTimeline(timeline: Timeline, frames: number): Timeline {
  const later = (frame: number): number => frame + frames;
  return {
    ...timeline,
    frameCount: later(timeline.frameCount),
    segments: timeline.segments.map(({ startFrame, source }) => ({ startFrame: later(startFrame), source })),
    silence: { ...timeline.silence, startFrame: later(timeline.silence.startFrame) },
    markerFrames: timeline.markerFrames.map(later),
    outputMarkerFrames: timeline.outputMarkerFrames.map(later),
  };
}
