import type { Samples } from "./audio.js";
import { inWholeSteps, loopsFor } from "./engines/loops.js";
import { nextPowerOfTwo, realFft } from "./fft.js";
import { sum } from "./statistics.js";

/** The tone is re·cos(ωn) − im·sin(ωn), with n counted from the start of the samples. */
export interface Phasor {
  re: number;
  im: number;
}

/** The tone at one frequency in the stretch that `window` covers from `firstFrame` on. */
export function phasorOf(
  samples: Samples,
  firstFrame: number,
  window: Float64Array,
  cyclesPerFrame: number,
): Phasor {
  const omega = 2 * Math.PI * cyclesPerFrame;
  const [stepCos, stepSin] = [Math.cos(omega), Math.sin(omega)];
  let cos = Math.cos(omega * firstFrame);
  let sin = Math.sin(omega * firstFrame);
  let re = 0;
  let im = 0;
  for (let i = 0; i < window.length; i++) {
    const sample = window[i] * samples[firstFrame + i];
    re += sample * cos;
    im -= sample * sin;
    const next = cos * stepCos - sin * stepSin;
    sin = sin * stepCos + cos * stepSin;
    cos = next;
  }
  const scale = 2 / sum(window);
  return { re: re * scale, im: im * scale };
}

/** Subtracts a tone whose phasor moves in a straight line through two known points. */
export function subtractTone(
  samples: Samples,
  cyclesPerFrame: number,
  a: Phasor & { frame: number },
  b: Phasor & { frame: number },
): void {
  const omega = 2 * Math.PI * cyclesPerFrame;
  const [stepCos, stepSin] = [Math.cos(omega), Math.sin(omega)];
  let cos = 1;
  let sin = 0;
  for (let i = 0; i < samples.length; i++) {
    const share = (i - a.frame) / (b.frame - a.frame);
    samples[i] -= (a.re + share * (b.re - a.re)) * cos - (a.im + share * (b.im - a.im)) * sin;
    const next = cos * stepCos - sin * stepSin;
    sin = sin * stepCos + cos * stepSin;
    cos = next;
  }
}

let room = new Float32Array(0);

/**
 * Bins from DC to half the sample rate, scaled so that white noise of variance v reads v on average.
 * `spare` is an earlier result of this size that is done with.
 */
export function periodogram(samples: Samples, window: Float64Array, spare?: Float64Array): Float64Array {
  const size = nextPowerOfTwo(window.length);
  if (room.length < size) room = new Float32Array(size);
  const weighted = room.subarray(0, window.length);
  const scale = 1 / weigh(samples, window, weighted);
  return powerOf(realFft(size).binsOf(weighted), scale, spare ?? new Float64Array(size / 2 + 1));
}

/** Gives the window's energy. */
function weigh(samples: Samples, window: Float64Array, into: Float32Array): number {
  let total = 0;
  for (let i = 0; i < into.length; i++) {
    into[i] = window[i] * samples[i];
    total += window[i] * window[i];
  }
  return total;
}

function powerOf(bins: Samples, scale: number, power: Float64Array): Float64Array {
  for (let bin = 0; bin < power.length; bin++)
    power[bin] = scale * (bins[2 * bin] * bins[2 * bin] + bins[2 * bin + 1] * bins[2 * bin + 1]);
  return power;
}

/** `phasorOf` at several frequencies, for many stretches that start at their first frame. */
export function phasorReader(window: Float64Array, cyclesPerFrame: number[]): (samples: Samples) => Phasor[] {
  const count = inWholeSteps(window.length);
  const sums = (1 + 2 * cyclesPerFrame.length) * count;
  const loops = loopsFor(sums + 2);
  const { heap } = loops;
  const scale = 2 / sum(window);
  cyclesPerFrame.forEach((cycles, k) =>
    window.forEach((weight, n) => {
      heap[(2 * k + 1) * count + n] = scale * weight * Math.cos(2 * Math.PI * cycles * n);
      heap[(2 * k + 2) * count + n] = -scale * weight * Math.sin(2 * Math.PI * cycles * n);
    }),
  );
  return (samples) => {
    heap.set(samples.subarray(0, window.length));
    return cyclesPerFrame.map((_, k) => {
      loops.project(0, (2 * k + 1) * count, (2 * k + 2) * count, count, sums);
      return { re: heap[sums], im: heap[sums + 1] };
    });
  };
}
