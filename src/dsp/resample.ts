import { reused, type AudioSource } from "./audio.js";
import { remembered } from "./engines/remember.js";

const PASSBAND_HZ = 20_300;
/** A Kaiser window for 110 dB: the passband is flat to 0.0001 dB. */
const ATTENUATION_DB = 110;
const PHASES = 512;
/** The kernels of this many frames stay in the cache while every channel uses them. */
const BLOCK_FRAMES = 64;

/** The source from `offsetFrames` on. */
export function shiftedSource(source: AudioSource, offsetFrames: number): AudioSource {
  return {
    sampleRate: source.sampleRate,
    channelCount: source.channelCount,
    frameCount: source.frameCount - offsetFrames,
    read: (channels, startFrame, ...rest) => source.read(channels, startFrame + offsetFrames, ...rest),
  };
}

/** A source whose frame n is the band-limited value of the original at `offsetFrames + n · step`. */
export function resampledSource(
  source: AudioSource,
  sampleRate: number,
  step: number,
  offsetFrames = 0,
): AudioSource {
  const { half, table } = sincTable(source.sampleRate, Math.min(sampleRate, source.sampleRate) / 2);
  const taps = 2 * half;
  const kernels = new Float64Array(BLOCK_FRAMES * taps);
  const starts = new Int32Array(BLOCK_FRAMES);

  const read: AudioSource["read"] = (channels, startFrame, frameCount, spare) => {
    const first = Math.floor(offsetFrames + startFrame * step) - half;
    const inputs = source.read(channels, first, Math.ceil(frameCount * step) + taps + 2);
    const outputs = channels.map((_, c) => reused(spare?.[c], frameCount));
    for (let done = 0; done < frameCount; done += BLOCK_FRAMES) {
      const count = Math.min(BLOCK_FRAMES, frameCount - done);
      for (let n = 0; n < count; n++) {
        const position = offsetFrames + (startFrame + done + n) * step;
        const whole = Math.floor(position);
        starts[n] = whole - half + 1 - first;
        blendRows(table, taps, (position - whole) * PHASES, kernels, n * taps);
      }
      // Channels go in pairs, which share the loads of the kernel. An odd one out is its own partner.
      for (let a = 0; a < inputs.length; a += 2) {
        const b = Math.min(a + 1, inputs.length - 1);
        convolvePair(kernels, taps, starts, count, inputs[a], inputs[b], outputs[a], outputs[b], done);
      }
    }
    return outputs;
  };

  const frameCount = Math.floor((source.frameCount - offsetFrames) / step);
  return { sampleRate, channelCount: source.channelCount, frameCount, read };
}

function blendRows(table: Float64Array, taps: number, phase: number, into: Float64Array, at: number): void {
  const row = (phase | 0) * taps;
  const blend = phase - (phase | 0);
  for (let t = 0; t < taps; t++)
    into[at + t] = table[row + t] + blend * (table[row + taps + t] - table[row + t]);
}

/** Two sums per channel, since each addition has to wait for the one before it. `taps` is even. */
function convolvePair(
  kernels: Float64Array,
  taps: number,
  starts: Int32Array,
  count: number,
  a: Float32Array,
  b: Float32Array,
  outA: Float32Array,
  outB: Float32Array,
  at: number,
): void {
  for (let n = 0, k = 0; n < count; n++) {
    let evenA = 0;
    let oddA = 0;
    let evenB = 0;
    let oddB = 0;
    for (let i = starts[n], end = i + taps; i < end; i += 2, k += 2) {
      const even = kernels[k];
      const odd = kernels[k + 1];
      evenA += even * a[i];
      oddA += odd * a[i + 1];
      evenB += even * b[i];
      oddB += odd * b[i + 1];
    }
    outA[at + n] = evenA + oddA;
    outB[at + n] = evenB + oddB;
  }
}

/** A Kaiser-windowed sinc at PHASES + 1 fractions of a sample. */
const sincTable = remembered(4, (sourceRate: number, cutoffHz: number) => {
  const transition = (2 * Math.PI * 2 * (cutoffHz - PASSBAND_HZ)) / sourceRate;
  const half = Math.max(12, Math.ceil((ATTENUATION_DB - 8) / (2.285 * transition) / 2));
  const beta = 0.1102 * (ATTENUATION_DB - 8.7);
  const cutoff = (2 * cutoffHz) / sourceRate;
  const table = new Float64Array((PHASES + 1) * 2 * half);
  const atCentre = besselI0(beta);
  for (let phase = 0; phase <= PHASES; phase++) {
    for (let t = 0; t < 2 * half; t++) {
      const x = t - half + 1 - phase / PHASES;
      const sinc = x === 0 ? cutoff : Math.sin(Math.PI * cutoff * x) / (Math.PI * x);
      const window = besselI0(beta * Math.sqrt(Math.max(0, 1 - (x / half) ** 2))) / atCentre;
      table[phase * 2 * half + t] = sinc * window;
    }
  }
  return { half, table };
});

function besselI0(x: number): number {
  let total = 1;
  for (let k = 1, term = 1; term > 1e-12 * total; k++) total += term *= (x / (2 * k)) ** 2;
  return total;
}
