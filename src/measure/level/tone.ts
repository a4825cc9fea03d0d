// One step of `level`: a burst of tone, and the part of its capture that is read.
import { type Audio, silence } from "../../dsp/audio.js";
import { median } from "../../dsp/statistics.js";
import { fade } from "../../dsp/taper.js";
import { phasorOf } from "../../dsp/tones.js";
import { fromDb } from "../../dsp/units.js";
import type { Rig } from "../../rig/rig.js";

export const TONE_HZ = 1000;
/** Whole cycles of this and of the tone fill a block, so that neither is taken for the other. */
const WAKING_HZ = 600;
const BLOCK_SECONDS = 0.01;
const BLOCKS = { idle: 10, read: 20 };
/** Before and after what is read. A room takes longer to fill, and blurs the end. */
const MARGINS = { cable: { before: 15, after: 4 }, room: { before: 60, after: 15 } };
/** Over the idle input, for a tone to count as heard. */
const LEAST_CONTRAST = 4;

/** What a tone of unit level puts on one output. `quadrature` leads by 90°. */
export interface Feed {
  output: number;
  gain: number;
  quadrature: number;
}

export interface Burst {
  drive: Feed[];
  levelDbfs: number;
  medium: keyof typeof MARGINS;
  /** A lower tone that comes first, for a path that sleeps or fades in. */
  waking: { seconds: number; levelDbfs: number };
}

export const mediumOf = (rig: Rig): Burst["medium"] =>
  rig.kind === "chain" && (rig.acoustic || rig.bFormatMicrophone) ? "room" : "cable";

const framesOf = (blocks: number, sampleRate: number): number =>
  blocks * Math.round(BLOCK_SECONDS * sampleRate);

/** An excerpt is the idle input, and then the steady tone. */
export const excerptLengths = (sampleRate: number) => ({
  idle: framesOf(BLOCKS.idle, sampleRate),
  whole: framesOf(BLOCKS.idle + BLOCKS.read, sampleRate),
});

export function renderBurst({ drive, levelDbfs, medium, waking }: Burst, sampleRate: number): Audio {
  const idle = framesOf(BLOCKS.idle, sampleRate);
  const wake = Math.round(waking.seconds * sampleRate);
  const tone = framesOf(MARGINS[medium].before + BLOCKS.read + MARGINS[medium].after, sampleRate);
  const edge = framesOf(1, sampleRate);
  const audio = silence(sampleRate, Math.max(...drive.map(({ output }) => output)), idle + wake + tone);
  for (const { output, gain, quadrature } of drive) {
    const sine = (hz: number, dbfs: number, frames: number): Float32Array => {
      const [size, phase] = [fromDb(dbfs) * Math.hypot(gain, quadrature), Math.atan2(quadrature, gain)];
      const step = (2 * Math.PI * hz) / sampleRate;
      return fade(
        new Float32Array(frames).map((_, n) => size * Math.sin(step * n + phase)),
        edge,
        edge,
      );
    };
    if (wake > 0) audio.channels[output - 1].set(sine(WAKING_HZ, waking.levelDbfs, wake), idle);
    audio.channels[output - 1].set(sine(TONE_HZ, levelDbfs, tone), idle + wake);
  }
  return audio;
}

/**
 * The first frame to read. It is found from the tone's end, which no latency, drift or slow start moves against it.
 * There is none unless a tone both sounds and ends in the capture.
 */
export function steadyFrom(
  samples: Float32Array,
  sampleRate: number,
  medium: Burst["medium"],
): number | undefined {
  const flat = new Float64Array(framesOf(1, sampleRate)).fill(1);
  const sizes = Array.from({ length: Math.floor(samples.length / flat.length) }, (_, block) => {
    const { re, im } = phasorOf(samples, block * flat.length, flat, TONE_HZ / sampleRate);
    return Math.hypot(re, im);
  });
  // A running median keeps the edges, and loses ticks and overshoots.
  const half = BLOCKS.read / 2;
  const smooth = sizes.map((_, block) => median(sizes.slice(Math.max(0, block - half), block + half + 1)));
  const plateau = Math.max(...smooth);
  const end = smooth.findLastIndex((size) => size > 0.7 * plateau) + 1;
  const first = end - MARGINS[medium].after - BLOCKS.read;
  const heard = plateau > LEAST_CONTRAST * median(sizes.slice(0, BLOCKS.idle));
  return heard && first >= BLOCKS.idle && end < sizes.length ? first * flat.length : undefined;
}

export function excerptOf(samples: Float32Array, sampleRate: number, first: number): Float32Array {
  const { idle, whole } = excerptLengths(sampleRate);
  const excerpt = new Float32Array(whole);
  excerpt.set(samples.subarray(0, idle));
  excerpt.set(samples.subarray(first, first + whole - idle), idle);
  return excerpt;
}
