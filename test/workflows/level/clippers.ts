// Clippers, their spectra, and a bench to hold them. Nothing here shares code with the analyser.
import { join } from "node:path";
import { level } from "../../../src/workflows/level/level.js";
import { rigFrom } from "../../support/rigs.js";
import { scratchFolder } from "../../support/scratch.js";

export const gainOf = (db) => 10 ** (db / 20);
export const dbOf = (gain) => 20 * Math.log10(gain);

export function hard(dbfs) {
  const most = gainOf(dbfs);
  return (x) => Math.max(-most, Math.min(most, x));
}

export function soft(dbfs) {
  const most = gainOf(dbfs);
  return (x) => most * Math.tanh(x / most);
}

/** From the Fourier series of one finely sampled cycle. */
export function spectrumOf(shape, dbfs) {
  const cycle = Array.from({ length: 2048 }, (_, n) => shape(gainOf(dbfs) * Math.sin((Math.PI * n) / 1024)));
  const [first, ...harmonics] = Array.from({ length: 20 }, (_, k) => {
    const part = (wave) => cycle.reduce((sum, x, n) => sum + x * wave((Math.PI * (k + 1) * n) / 1024), 0);
    return Math.hypot(part(Math.sin), part(Math.cos)) / 1024;
  });
  return {
    gainDb: dbOf(first) - dbfs,
    thdPercent: (100 * Math.hypot(...harmonics.slice(0, 4))) / first,
    thdnPercent: (100 * Math.hypot(...harmonics)) / first,
  };
}

export function onePercentDbfs(shape) {
  let [low, high] = [-80, 20];
  while (high - low > 0.001) {
    if (spectrumOf(shape, (low + high) / 2).thdPercent < 1) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return low;
}

/**
 * `inputs[i](x)` gives input i + 1 from one frame of the outputs. `noiseDbfs` is white up to half the rate.
 * `peaksDbfs` collects the most that each output has played.
 */
export function plainBench(inputs, { noiseDbfs = -110, outputCount = inputs.length } = {}) {
  const peaks = Array(outputCount).fill(0);
  let seed = 1;
  const noise = () =>
    ((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32 - 0.5) * Math.sqrt(12);
  const [LATENCY, size] = [700, gainOf(noiseDbfs)];
  async function playAndCapture({ sampleRate, channels }, { extraSeconds }) {
    const length = channels[0].length + Math.round(extraSeconds * sampleRate);
    const captured = inputs.map(() => new Float32Array(length));
    const frame = new Float64Array(outputCount);
    for (let n = 0; n < length; n++) {
      const playing = n >= LATENCY && n < LATENCY + channels[0].length;
      for (let o = 0; o < channels.length; o++) {
        frame[o] = playing ? channels[o][n - LATENCY] : 0;
        if (Math.abs(frame[o]) > peaks[o]) peaks[o] = Math.abs(frame[o]);
      }
      for (let i = 0; i < inputs.length; i++)
        captured[i][n] = Math.max(-1, Math.min(1, (playing ? inputs[i](frame) : 0) + size * noise()));
    }
    return { sampleRate, channels: captured, reportedDropouts: 0 };
  }
  return { audio: { device: "plain bench", live: false, playAndCapture }, peaksDbfs: () => peaks.map(dbOf) };
}

/** Output n to input n, with the last as the loopback if asked. */
export const chainKeys = (names, loopback = true) => ({
  kind: "chain",
  speakers: names.map((name, i) => ({ name, output: i + 1, input: i + 1 })),
  loopback: loopback ? { output: names.length + 1, input: names.length + 1 } : undefined,
});

export async function runLevel(keys, audio = undefined) {
  const own = audio && { interface: { backend: "command", command: ["unused", "{in}", "{out}"] } };
  const outDir = join(scratchFolder(), "run");
  const run = await level(rigFrom({ ...own, ...keys }), { audio, outDir, allowLoud: true });
  const codes = run.result.findings.map(({ code }) => code);
  return { ...run, codes, named: Object.fromEntries(run.result.channels.map((each) => [each.name, each])) };
}
