import { createHash } from "node:crypto";
import { FUMA_CHANNEL_ORDER } from "../../ambisonics/conventions.js";
import { MLS_ORDERS, mlsPeriodFrames } from "../../dsp/mls.js";
import { clamp } from "../../dsp/statistics.js";
import type { Excitation, Rig } from "../../rig/rig.js";
import { isPaired, channelCounts } from "../../rig/wiring.js";
import {
  type Subject,
  PLAN_VERSION,
  waveformFrames,
  type Source,
  type StimulusPlan,
  type Waveform,
} from "./plan.js";

/** Seven segments (W, X, Y, Z and three checks) of the decoder's length fit in ten seconds. */
const DEFAULTS = {
  decoder: { seconds: 1.07, tailSeconds: 0.16, startHz: 5 },
  chain: { seconds: 1.8, tailSeconds: 0.35, startHz: 5 },
  room: { seconds: 1.6, tailSeconds: 0.6, startHz: 20 },
};
const BUDGET_SECONDS = 9.95;
const LEAD_SECONDS = 0.4;
const END_SECONDS = 0.2;
const MARKER_SLOT_SECONDS = 0.04;
const GUARD_SECONDS = 0.045;
/** Heller et al., Sec. 3. */
const IMPULSE_SPACING_FRAMES = 65_536;

type Outputs = StimulusPlan["outputs"];
type Timeline = Pick<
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

/** What a kind of measurement plays in one take. */
export interface Programme {
  subject: Subject;
  format: StimulusPlan["format"];
  /** Each is played alone. */
  outputs: Outputs;
  /** Played after them. */
  encoded: Source[];
}

export function planStimulus(rig: Rig, programme: Programme, excitation = rig.excitation): StimulusPlan {
  const { subject, format, outputs, encoded } = programme;
  const sources = [...outputs.map((_, index): Source => ({ role: "output", index })), ...encoded];
  const timeline =
    excitation.type === "impulse"
      ? impulseTimeline(rig, excitation, outputs, sources)
      : markedTimeline(rig, subject, excitation, sources);
  const plan = {
    ambirigStimulus: PLAN_VERSION,
    sampleRate: rig.sampleRate,
    levelDbfs: excitation.levelDbfs,
    format,
    outputs,
    loopbackOutput: rig.loopback?.output ?? null,
    channelCount: channelCounts(rig).outputCount,
    sources,
    ...timeline,
  } as const;
  // Names are left out: renaming a speaker must not orphan a recording.
  const identity = JSON.stringify({ ...plan, outputs: outputs.map(({ channel, acn }) => [channel, acn]) });
  return { ...plan, markerSeed: createHash("sha256").update(identity).digest().readInt32LE() >> 1 };
}

/** A calibration pass: sweeps on these outputs, twice over, because its noise enters every later result. */
export function planCalibration(rig: Rig, channels: number[]): StimulusPlan {
  const { levelDbfs, averages } = rig.excitation;
  const outputs = channels.map((channel) => ({ name: `output ${channel}`, channel, acn: null }));
  return planStimulus(
    rig,
    { subject: isPaired(rig) ? "chain" : "decoder", format: null, outputs, encoded: [] },
    { type: "sweep", levelDbfs, averages: 2 * averages, ...DEFAULTS.decoder },
  );
}

/** Silence, then a marker before and after each sweep or MLS. */
function markedTimeline(rig: Rig, subject: Subject, excitation: Excitation, sources: Source[]): Timeline {
  const toFrames = (seconds: number): number => Math.round(seconds * rig.sampleRate);
  const defaults = DEFAULTS[subject];
  const waveform = chooseWaveform(excitation, defaults, rig.sampleRate);
  const guardFrames = toFrames(GUARD_SECONDS);
  const tailFrames = toFrames(Math.max(0.08, excitation.tailSeconds ?? defaults.tailSeconds));
  const markerSlot = toFrames(MARKER_SLOT_SECONDS);
  const slot = markerSlot + guardFrames + waveformFrames(waveform) + tailFrames;
  const count = sources.length * excitation.averages;

  // Time that the budget has left makes for a better noise estimate, and room for a late recording.
  const least = toFrames(LEAD_SECONDS + END_SECONDS) + 3 * markerSlot + count * slot;
  const spare = clamp((toFrames(BUDGET_SECONDS) - least) >> 1, 0, toFrames(0.2));
  const leadFrames = toFrames(LEAD_SECONDS) + (subject === "decoder" ? spare : toFrames(0.6));
  const markerFrames = Array.from({ length: count + 1 }, (_, i) => leadFrames + markerSlot + i * slot);
  return {
    frameCount: markerFrames[count] + 2 * markerSlot + toFrames(END_SECONDS) + spare,
    waveform,
    guardFrames,
    tailFrames,
    segments: markerFrames
      .slice(0, count)
      .map((frame, i) => ({ startFrame: frame + markerSlot + guardFrames, source: i % sources.length })),
    silence: { startFrame: toFrames(0.02), frameCount: leadFrames - toFrames(0.05) },
    markerFrames,
    outputMarkerFrames: rig.loopback ? [leadFrames, markerFrames[count] + markerSlot] : [],
  };
}

function chooseWaveform(
  excitation: Excitation,
  defaults: typeof DEFAULTS.decoder,
  sampleRate: number,
): Waveform {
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
function impulseTimeline(rig: Rig, excitation: Excitation, outputs: Outputs, sources: Source[]): Timeline {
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
