import { encode, type Format } from "../../ambisonics/conventions.js";
import type { Direction } from "../../ambisonics/geometry.js";
import type { AudioSource, Samples } from "../../dsp/audio.js";
import { rememberedFor } from "../../dsp/engines/remember.js";
import { quadratureOfPeriod, renderMls } from "../../dsp/mls.js";
import { peak } from "../../dsp/statistics.js";
import { renderSweep } from "../../dsp/sweep.js";
import { fade, rise } from "../../dsp/taper.js";
import { fromDb } from "../../dsp/units.js";
import { outputMarker, timingMarker } from "./marker.js";
import {
  hasQuadrature,
  loopbackShareOf,
  waveformFrames,
  type PlayedSource,
  type Source,
  type StimulusPlan,
} from "./plan.js";
import { renderChirp, renderKeepAwake } from "./waking.js";
import { renderWitness } from "./witness.js";

const MARKER_DIRECTION: Direction = { azimuthDeg: 23, elevationDeg: 11 };
const MOST_MARKER_SPEAKERS = 4;
const WAKING_SHARE = 0.5;
const KEEP_AWAKE_FADE_SECONDS = 0.005;

const QUARTER_TURN = Math.PI / 2;

/** What a source puts on each of the plan's outputs, at unit amplitude. */
function unitGains({ outputs, format }: StimulusPlan, source: Source): number[] {
  if (source.role === "sync") return outputs.map(() => 0);
  if (source.role === "output") return outputs.map((_, index) => (index === source.index ? 1 : 0));
  return (
    source.gains ??
    encode(
      format as Format,
      outputs.map(({ acn }) => acn ?? 0),
      source,
    )
  );
}

const shiftedPeakOf = rememberedFor((plan: StimulusPlan) => peak(renderWaveform(plan, QUARTER_TURN)));

/** A source with its gains as they are played: turned down where they would exceed the peak level. */
export function played(plan: StimulusPlan, source: Source): PlayedSource {
  const gains = unitGains(plan, source);
  const quadrature = "quadrature" in source ? source.quadrature : undefined;
  // A shifted sweep is a sweep, but a shifted MLS has peaks of its own.
  const crest = quadrature && plan.waveform.type === "mls" && shiftedPeakOf(plan);
  const peaks = gains.map((gain, o) => {
    const shifted = quadrature?.[o] ?? 0;
    return crest ? Math.abs(gain) + crest * Math.abs(shifted) : Math.hypot(gain, shifted);
  });
  const amplitude = 1 / Math.max(1, ...peaks);
  const scaled = (values: number[]): number[] => values.map((gain) => gain * amplitude);
  return { ...source, amplitude, gains: scaled(gains), quadrature: quadrature && scaled(quadrature) };
}

/** Something on every output at once, as loud in all as one output alone. */
export function everyOutputGains(plan: StimulusPlan): number[] {
  return plan.format && !hasQuadrature(plan.format)
    ? played(plan, { role: "check", ...MARKER_DIRECTION }).gains
    : plan.outputs.map(() => 1 / Math.sqrt(plan.outputs.length));
}

/** One mix for all markers, so that no marker follows the channel under test. */
function markerGains(plan: StimulusPlan): number[] {
  // A room has the long markers. From more speakers than these, no one arrival would stand out.
  const step =
    plan.markerSeconds > 0.02 && !plan.format ? Math.ceil(plan.outputs.length / MOST_MARKER_SPEAKERS) : 1;
  return everyOutputGains(plan).map((gain, index) => (index % step ? 0 : gain * Math.sqrt(step)));
}

function renderWaveform({ waveform, sampleRate }: StimulusPlan, phase = 0): Float64Array {
  if (waveform.type === "impulse") return Float64Array.of(1);
  if (waveform.type === "sweep") return renderSweep(waveform, sampleRate, phase);
  const sequence = phase ? quadratureOfPeriod(renderMls(waveform.order)) : renderMls(waveform.order);
  const offset = sequence.length - (waveform.leadFrames % sequence.length);
  const samples = new Float64Array(waveformFrames(waveform)).map(
    (_, i) => sequence[(i + offset) % sequence.length],
  );
  return fade(samples, Math.round(0.01 * sampleRate), Math.round(0.01 * sampleRate));
}

/** Samples that start at a frame, on some outputs and perhaps the loopback. */
export interface Sound {
  startFrame: number;
  samples: Samples;
  gains: number[];
  loopbackGain: number;
  /** Its samples peak at a half or less. */
  quiet?: boolean;
}

/** Mixes sounds onto the plan's channels at its level, a piece at a time. */
export function mixSounds(plan: StimulusPlan, sounds: Sound[], frameCount: number): AudioSource {
  const level = fromDb(plan.levelDbfs);
  const tones = [0, QUARTER_TURN].map((phase) =>
    renderKeepAwake(plan.sampleRate, phase).map((x) => x * fromDb(plan.keepAwakeDbfs ?? -Infinity)),
  );
  const edge = Math.round(KEEP_AWAKE_FADE_SECONDS * plan.sampleRate);

  const readChannel = (channel: number, startFrame: number, count: number): Float32Array => {
    const piece = new Float32Array(count);
    const output = plan.outputs.findIndex((candidate) => candidate.channel === channel);
    if (output < 0 && channel !== plan.loopbackOutput) return piece;
    const gainOf = ({ gains, loopbackGain }: Sound): number =>
      output < 0 ? loopbackGain : (gains[output] ?? 0);
    if (plan.keepAwakeDbfs !== null) {
      // With W a quarter turn from the rest, it cancels in no feed.
      const tone = tones[plan.outputs[output]?.acn ? 1 : 0];
      for (let i = Math.max(0, -startFrame); i < count; i++) piece[i] = tone[(startFrame + i) % tone.length];
      const pause = (from: number, to: number): void => {
        for (let n = Math.max(startFrame, from - edge); n < Math.min(startFrame + count, to + edge); n++)
          piece[n - startFrame] *= rise(Math.max(from - n, n - to) / edge);
      };
      // It gives way to whatever is loud, to which it would add level and intermodulation.
      for (const sound of sounds)
        if (Math.abs(gainOf(sound)) > 0.5 && !sound.quiet)
          pause(sound.startFrame, sound.startFrame + sound.samples.length);
      pause(-Infinity, 0);
      pause(frameCount - 1, Infinity);
    }
    for (const sound of sounds) {
      const { startFrame: at, samples } = sound;
      const gain = level * gainOf(sound);
      const to = gain === 0 ? 0 : Math.min(count, at + samples.length - startFrame);
      for (let i = Math.max(0, at - startFrame); i < to; i++) piece[i] += gain * samples[startFrame + i - at];
    }
    return piece;
  };
  return {
    sampleRate: plan.sampleRate,
    channelCount: plan.channelCount,
    frameCount,
    read: (indices, startFrame, count) => indices.map((index) => readChannel(index + 1, startFrame, count)),
  };
}

export function renderStimulus(plan: StimulusPlan): AudioSource {
  const sources = plan.sources.map((source) => played(plan, source));
  const phases = sources.some(({ quadrature }) => quadrature) ? [0, QUARTER_TURN] : [0];
  const sounds = phases.flatMap((phase) => {
    const samples = renderWaveform(plan, phase);
    const witness = renderWitness(plan.sampleRate, phase);
    return plan.segments.flatMap(({ startFrame, source }): Sound[] => {
      const gains = (phase ? sources[source].quadrature : sources[source].gains) ?? [];
      const loopbackGain = phase ? 0 : loopbackShareOf(plan, sources[source]);
      const sound = { startFrame, samples, gains, loopbackGain };
      if (plan.witnessLeadFrames === 0) return [sound];
      return [
        sound,
        { ...sound, startFrame: startFrame - plan.witnessLeadFrames, samples: witness, quiet: true },
      ];
    });
  });
  const chirp = renderChirp(plan.sampleRate, 40);
  const gains = everyOutputGains(plan).map((gain) => WAKING_SHARE * gain);
  for (let startFrame = 0; startFrame + chirp.length <= plan.wakeFrames; startFrame += chirp.length)
    sounds.push({ startFrame, samples: chirp, gains, loopbackGain: WAKING_SHARE });
  if (plan.waveform.type !== "impulse") {
    const marker = timingMarker(plan).samples;
    const gains = plan.loopbackOutput === null ? markerGains(plan) : [];
    for (const startFrame of plan.markerFrames)
      sounds.push({ startFrame, samples: marker, gains, loopbackGain: 1 });
  }
  for (const startFrame of plan.outputMarkerFrames) {
    sounds.push({
      startFrame,
      samples: outputMarker(plan).samples,
      gains: markerGains(plan),
      loopbackGain: 0,
    });
  }
  return mixSounds(plan, sounds, plan.frameCount);
}
