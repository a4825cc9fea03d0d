import { inPieces, isLong } from "./engines/loops.js";
import { clamp } from "./statistics.js";

export type Samples = Float32Array | Float64Array;

/** Samples with their rate. Full scale is ±1; all channels have the same length. */
export interface Audio {
  sampleRate: number;
  channels: Float32Array[];
}

/** Audio that is read a piece at a time, so that a long recording never has to fit in memory. */
export interface AudioSource {
  sampleRate: number;
  channelCount: number;
  frameCount: number;
  /**
   * Channel indices count from 0. Frames before the start or past the end read as zero. `spare` is an
   * earlier result that is done with, which a source may fill again: fresh memory costs more than decoding.
   */
  read(
    channelIndices: readonly number[],
    startFrame: number,
    frameCount: number,
    spare?: Float32Array[],
  ): Float32Array[];
}

export function frameCountOf(audio: Audio): number {
  return audio.channels[0]?.length ?? 0;
}

export function silence(sampleRate: number, channelCount: number, frameCount: number): Audio {
  return { sampleRate, channels: Array.from({ length: channelCount }, () => new Float32Array(frameCount)) };
}

export function sourceOf(audio: Audio): AudioSource {
  return {
    sampleRate: audio.sampleRate,
    channelCount: audio.channels.length,
    frameCount: frameCountOf(audio),
    read: (channelIndices, startFrame, frameCount, spare) =>
      channelIndices.map((index, i) =>
        copyAround(audio.channels[index], startFrame, reused(spare?.[i], frameCount)),
      ),
  };
}

/** Room for one channel of a `read`. It may hold old samples. */
export const reused = (spare: Samples | undefined, frameCount: number): Float32Array =>
  spare instanceof Float32Array && spare.length === frameCount ? spare : new Float32Array(frameCount);

/** Fills `into` from `source`, starting at `first`, with zeros where the source has nothing. */
export function copyAround<T extends Samples>(source: Samples, first: number, into: T): T {
  const from = clamp(-first, 0, into.length);
  const to = clamp(source.length - first, from, into.length);
  into.fill(0, 0, from).fill(0, to);
  if (to > from) into.set(source.subarray(first + from, first + to), from);
  return into;
}

/** Multiplies and then adds, in place. */
export function rescale<T extends Samples>(samples: T, gain: number, offset = 0): T {
  if (isLong(samples)) {
    inPieces(samples, (loops, count, piece) => {
      loops.rescale(0, count, gain, offset);
      piece.set(loops.heap.subarray(0, piece.length));
    });
  } else for (let i = 0; i < samples.length; i++) samples[i] = samples[i] * gain + offset;
  return samples;
}

/** The whole source, in memory. */
export function readAll(source: AudioSource): Audio {
  const indices = Array.from({ length: source.channelCount }, (_, index) => index);
  return { sampleRate: source.sampleRate, channels: source.read(indices, 0, source.frameCount) };
}
