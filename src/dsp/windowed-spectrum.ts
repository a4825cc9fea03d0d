import { copyAround, type Samples } from "./audio.js";
import { inWholeSteps, LOOP_STEP, loopsFor } from "./engines/loops.js";
import { remembered } from "./engines/remember.js";
import { type Spectrum, zeroResponse } from "./spectrum.js";
import { clamp } from "./statistics.js";
import { rise } from "./taper.js";

/**
 * The spectrum of an impulse response through a window that shrinks with frequency: long enough for the
 * slow tails of the bass, and short enough in the treble to leave most of the noise out.
 */
export interface WindowedSpectrum {
  /** With time zero at `centreFrame`, which should be the peak. Samples beyond the ends count as zero. */
  of(response: Samples, centreFrame: number): Spectrum;
  /** Σw² per frequency: white noise of variance v leaves v times this in the spectrum. */
  noiseGain: Float64Array;
  /** The window's equivalent noise bandwidth. */
  resolutionHz: Float64Array;
}

const BEFORE = { cycles: 12, leastSeconds: 0.005 };
const AFTER = { cycles: 48, leastSeconds: 0.02 };
/** Of each side of the window; the rest is a raised cosine. */
const FLAT_SHARE = 0.4;
/** Low frequencies are read from a decimated copy with at least this many samples per cycle. */
const SAMPLES_PER_CYCLE = 12;

/** The window's reach in the treble, which is what any path must have to itself. */
export const SHORTEST_WINDOW_SECONDS = { before: BEFORE.leastSeconds, after: AFTER.leastSeconds };

interface Kernel {
  level: number;
  /** Samples of that level before the centre. */
  before: number;
  re: Float32Array;
  im: Float32Array;
}

/** A `lengthShare` below 1 trades resolution for less noise. */
export function windowedSpectrum(
  frequenciesHz: ArrayLike<number>,
  sampleRate: number,
  limits: { beforeFrames: number; afterFrames: number },
  lengthShare = 1,
): WindowedSpectrum {
  const { beforeFrames, afterFrames } = limits;
  const kept = windowFor(Array.from(frequenciesHz), sampleRate, { beforeFrames, afterFrames }, lengthShare);
  return { ...kept, noiseGain: kept.noiseGain.slice(), resolutionHz: kept.resolutionHz.slice() };
}

const windowFor = remembered(12, buildWindow);

function buildWindow(
  frequenciesHz: number[],
  sampleRate: number,
  limits: { beforeFrames: number; afterFrames: number },
  lengthShare: number,
): WindowedSpectrum {
  const count = frequenciesHz.length;
  const noiseGain = new Float64Array(count);
  const resolutionHz = new Float64Array(count);
  const reach = (side: typeof BEFORE, hz: number, mostFrames: number): number =>
    Math.min(mostFrames, lengthShare * sampleRate * Math.max(side.cycles / hz, side.leastSeconds));

  const kernels = frequenciesHz.map((hz, index): Kernel => {
    const beforeFrames = reach(BEFORE, hz, limits.beforeFrames);
    const afterFrames = reach(AFTER, hz, limits.afterFrames);
    // Decimation spreads the peak over ±3 of its samples, which must stay in the flat part.
    const coarsest = Math.min(sampleRate / (SAMPLES_PER_CYCLE * hz), (FLAT_SHARE * beforeFrames) / 3);
    const level = clamp(Math.floor(Math.log2(coarsest)), 0, 12);
    const step = 2 ** level;
    const omega = (2 * Math.PI * hz) / sampleRate;
    let droop = 1;
    for (let l = 0; l < level; l++) droop *= Math.cos((omega * 2 ** l) / 2) ** 6;

    const before = Math.floor(beforeFrames / step);
    const re = new Float32Array(inWholeSteps(before + Math.floor(afterFrames / step) + 1));
    const im = new Float32Array(re.length);
    const [turnCos, turnSin] = [Math.cos(omega * step), Math.sin(omega * step)];
    let cos = (step * Math.cos(omega * step * before)) / droop;
    let sin = (-step * Math.sin(omega * step * before)) / droop;
    let weightSum = 0;
    for (let i = 0; i < re.length; i++) {
      const frame = (i - before) * step;
      const weight = rise((1 - (frame < 0 ? -frame / beforeFrames : frame / afterFrames)) / (1 - FLAT_SHARE));
      re[i] = weight * cos;
      im[i] = -weight * sin;
      const next = cos * turnCos - sin * turnSin;
      sin = sin * turnCos + cos * turnSin;
      cos = next;
      weightSum += weight * step;
      noiseGain[index] += weight * weight * step;
    }
    resolutionHz[index] = (sampleRate * noiseGain[index]) / weightSum ** 2;
    return { level, before, re, im };
  });

  const levels = 1 + Math.max(0, ...kernels.map(({ level }) => level));
  const blocks = (frames: number): number => 2 ** (levels - 1) * (Math.ceil(frames / 2 ** (levels - 1)) + 2);
  const centre = blocks(limits.beforeFrames);
  const length = centre + blocks(limits.afterFrames);

  // Zeros lie between the levels, for the loops that read or write a little past the end of one.
  let size = LOOP_STEP;
  const allot = (floats: number): number => (size += floats) - floats;
  const pyramid = Array.from({ length: levels }, (_, level) =>
    allot(inWholeSteps(length >> level) + 3 * LOOP_STEP),
  );
  const places = kernels.map(({ level, before, re }) => ({
    x: pyramid[level] + (centre >> level) - before,
    re: allot(re.length),
    im: allot(re.length),
    count: re.length,
  }));
  const sums = allot(2 * count);
  const loops = loopsFor(size);
  const { heap } = loops;
  kernels.forEach(({ re, im }, index) => {
    heap.set(re, places[index].re);
    heap.set(im, places[index].im);
  });

  function of(response: Samples, centreFrame: number): Spectrum {
    copyAround(response, centreFrame - centre, heap.subarray(pyramid[0], pyramid[0] + length));
    for (let level = 1; level < levels; level++) {
      loops.halve(pyramid[level - 1], pyramid[level], inWholeSteps(length >> level));
    }
    const { re, im } = zeroResponse(count);
    for (let index = 0; index < count; index++) {
      const place = places[index];
      loops.project(place.x, place.re, place.im, place.count, sums + 2 * index);
      re[index] = heap[sums + 2 * index];
      im[index] = heap[sums + 2 * index + 1];
    }
    return { re, im };
  }
  return { of, noiseGain, resolutionHz };
}
