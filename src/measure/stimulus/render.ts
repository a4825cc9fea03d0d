import { encode } from "../../ambisonics/conventions.js";
import type { Direction } from "../../ambisonics/geometry.js";
import type { AudioSource, Samples } from "../../dsp/audio.js";
import { renderMls } from "../../dsp/mls.js";
import { peak } from "../../dsp/statistics.js";
import { renderSweep } from "../../dsp/sweep.js";
import { fade } from "../../dsp/taper.js";
import { fromDb } from "../../dsp/units.js";
import { outputMarker, timingMarker } from "./marker.js";
import { waveformFrames, type Source, type StimulusPlan } from "./plan.js";

const MARKER_DIRECTION: Direction = { azimuthDeg: 23, elevationDeg: 11 };

/** What a source puts on each of the plan's outputs, at unit amplitude. */
export function sourceGains(plan: StimulusPlan, source: Source): number[] {
  if (source.role === "sync") return plan.outputs.map(() => 0);
  if (source.role === "output") return plan.outputs.map((_, index) => (index === source.index ? 1 : 0));
  const acns = plan.outputs.map(({ acn }) => acn ?? 0);
  return encode(plan.format ?? "ambix", acns, source);
}

/** Below 1 where an N3D plane wave would exceed the peak level. */
export const sourceAmplitude = (gains: number[]): number => 1 / Math.max(1, peak(gains));

/** The gains as they are played. */
export function playedGains(plan: StimulusPlan, source: Source): number[] {
  const gains = sourceGains(plan, source);
  const amplitude = sourceAmplitude(gains);
  return gains.map((gain) => gain * amplitude);
}

/** One mix for all markers, so that no marker follows the channel under test. */
function markerGains(plan: StimulusPlan): number[] {
  return plan.format
    ? playedGains(plan, { role: "check", ...MARKER_DIRECTION })
    : plan.outputs.map(() => 1 / Math.sqrt(plan.outputs.length));
}

function renderWaveform({ waveform, sampleRate }: StimulusPlan): Float64Array {
  if (waveform.type === "impulse") return Float64Array.of(1);
  if (waveform.type === "sweep") return renderSweep(waveform, sampleRate);
  const sequence = renderMls(waveform.order);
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
}

/** Mixes sounds onto the plan's channels at its level, a piece at a time. */
export function mixSounds(plan: StimulusPlan, sounds: Sound[], frameCount: number): AudioSource {
  const level = fromDb(plan.levelDbfs);
  const readChannel = (channel: number, startFrame: number, count: number): Float32Array => {
    const piece = new Float32Array(count);
    const output = plan.outputs.findIndex((candidate) => candidate.channel === channel);
    for (const { startFrame: at, samples, gains, loopbackGain } of sounds) {
      const gain = level * (channel === plan.loopbackOutput ? loopbackGain : (gains[output] ?? 0));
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
  const samples = renderWaveform(plan);
  const sounds = plan.segments.map(({ startFrame, source }): Sound => ({
    startFrame,
    samples,
    gains: playedGains(plan, plan.sources[source]),
    loopbackGain: 1,
  }));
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
