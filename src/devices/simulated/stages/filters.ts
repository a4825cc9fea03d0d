import { bilinearSection, type FilterSection } from "../../../dsp/bilinear.js";
import { BLOCK_FRAMES, History, newBlock, series, type Stage } from "./blocks.js";

/** A capacitor in series, or nothing for a corner of 0. */
export function highPass(cornerHz: number, sampleRate: number): FilterSection[] {
  return cornerHz > 0 ? [bilinearSection({ b: [0, 1], a: [1, 1] }, cornerHz, sampleRate)] : [];
}

function sectionStage({ b: [b0, b1, b2 = 0], a: [, a1, a2 = 0] }: FilterSection): Stage {
  const output = newBlock();
  const state = new Float64Array(2);
  return (input) => {
    let s1 = state[0];
    let s2 = state[1];
    for (let i = 0; i < output.length; i++) {
      const x = input[i];
      const y = b0 * x + s1;
      s1 = b1 * x + s2 - a1 * y;
      s2 = b2 * x - a2 * y;
      output[i] = y;
    }
    // Subnormal numbers are a hundred times slower.
    state[0] = Math.abs(s1) < 1e-40 ? 0 : s1;
    state[1] = Math.abs(s2) < 1e-40 ? 0 : s2;
    return output;
  };
}

export const filter = (sections: readonly FilterSection[]): Stage => series(...sections.map(sectionStage));

/** A Kaiser-windowed sinc that reaches this many frames to each side. */
export interface Interpolator {
  reach: number;
  beta: number;
}

/** Within 0.001 dB up to 20 kHz, at 44.1 kHz and above. */
export const EXACT: Interpolator = { reach: 32, beta: 9 };

function besselI0(x: number): number {
  let total = 1;
  for (let k = 1, term = 1; term > 1e-17 * total; k++) total += term *= (x / (2 * k)) ** 2;
  return total;
}

/** Weights for 2 · reach neighbours, oldest first, that give the signal `fraction` before number `reach`. */
export function interpolationTaps({ reach, beta }: Interpolator, fraction: number): Float64Array {
  return Float64Array.from({ length: 2 * reach }, (_, k) => {
    const t = k - reach + fraction;
    const sinc = t === 0 ? 1 : Math.sin(Math.PI * t) / (Math.PI * t);
    return (sinc * besselI0(beta * Math.sqrt(1 - (t / reach) ** 2))) / besselI0(beta);
  });
}

/** Four outputs at a time: they share their loads, and their sums do not wait for each other. */
function convolve(samples: Float64Array, first: number, taps: Float64Array, output: Float64Array): void {
  for (let i = 0; i < output.length; i += 4) {
    const at = first + i;
    let y0 = 0;
    let y1 = 0;
    let y2 = 0;
    let y3 = 0;
    let x0 = samples[at];
    let x1 = samples[at + 1];
    let x2 = samples[at + 2];
    for (let k = 0; k < taps.length; k++) {
      const tap = taps[k];
      const x3 = samples[at + k + 3];
      y0 += tap * x0;
      y1 += tap * x1;
      y2 += tap * x2;
      y3 += tap * x3;
      x0 = x1;
      x1 = x2;
      x2 = x3;
    }
    output[i] = y0;
    output[i + 1] = y1;
    output[i + 2] = y2;
    output[i + 3] = y3;
  }
}

/** A delay that is not a whole number of frames must be at least the interpolator's reach. */
export function delay(frames: number, interpolator = EXACT): Stage {
  const whole = Math.floor(frames + 1e-9);
  const history = new History(whole + interpolator.reach);
  if (frames - whole < 1e-9) {
    return (input) => {
      const first = history.push(input) - whole;
      return history.samples.subarray(first, first + BLOCK_FRAMES);
    };
  }
  const taps = interpolationTaps(interpolator, frames - whole);
  const output = newBlock();
  return (input) => {
    convolve(history.samples, history.push(input) - whole - interpolator.reach, taps, output);
    return output;
  };
}
