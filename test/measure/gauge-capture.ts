import { knobReading } from "../../src/analysis/knob/knob-reading.js";
import { seededRandom } from "../../src/dsp/random.js";
import { gaugeSignal } from "../../src/measure/gauge/signal.js";
import { Gauge } from "../../src/measure/gauge/gauge.js";
import { rigFrom } from "../support/rigs.js";

export const rig = rigFrom();
const goal = { frontAngleDeg: 60, toleranceDeg: 0.1 };
const radians = (degrees) => (degrees * Math.PI) / 180;

/**
 * A capture of the gauge's tones, summed in closed form: a rectangle decoder (Benjamin et al., Eq. 5 and 6)
 * set for `angleAt(seconds)`, whose velocity passes a 27 Hz NFC and a 3 dB shelf.
 */
export function capture({
  of = rig,
  periods = 3,
  angleAt = () => 60,
  ppm = 0,
  noiseDbfs = -200,
  ...more
} = {}) {
  const { mainsHz = 0, delaysMs = [0, 0, 0, 0], seed = 1, yShelfHz = 400 } = more;
  const { period, clusters, loopbackBin } = gaugeSignal(of);
  const size = period.channels[0].length;
  const length = periods * size;
  const omega = (bin) => (2 * Math.PI * bin) / size / (1 + ppm / 1e6);
  const sums = new Map();
  const sumOf = (component, delayFrames) => {
    const key = `${component} ${delayFrames}`;
    if (sums.has(key)) return sums.get(key);
    const samples = new Float64Array(length);
    for (const { bin, amplitude } of clusters.flat().filter((tone) => tone.component === component)) {
      const hz = (bin * of.sampleRate) / size;
      const shelf = (hz / (component === "y" ? yShelfHz : 400)) ** 2;
      const velocity = Math.sqrt((1 + shelf / 2) / (1 + shelf) / (1 + (27 / hz) ** 2));
      const [gain, lead] = component === "w" ? [1, 0] : [velocity, Math.atan(27 / hz)];
      const step = omega(bin);
      for (let n = 0; n < length; n++)
        samples[n] += gain * amplitude * Math.sin(step * (n - delayFrames) + lead);
    }
    return sums.set(key, samples).get(key);
  };
  const random = seededRandom(seed);
  const noise = (n) =>
    10 ** (noiseDbfs / 20) * random.gaussian() +
    (mainsHz &&
      4e-4 * [1, 2, 3, 5].reduce((t, k) => t + Math.sin((2 * Math.PI * k * mainsHz * n) / of.sampleRate), 0));
  const channels = of.speakers.map(({ azimuthDeg }, s) => {
    const [w, x, y] = ["w", "x", "y"].map((key) => sumOf(key, 1234.5 + (delaysMs[s] * of.sampleRate) / 1000));
    const [front, left] = [Math.cos, Math.sin].map((part) => Math.sign(part(radians(azimuthDeg))));
    return Float32Array.from(w, (_, n) => {
      const half = radians(angleAt(n / of.sampleRate) / 2);
      return (
        (Math.SQRT2 * w[n] + (front * x[n]) / Math.cos(half) + (left * y[n]) / Math.sin(half)) / 4 + noise(n)
      );
    });
  });
  channels.push(Float32Array.from(channels[0], (_, n) => 0.07 * Math.sin(omega(loopbackBin) * n) + noise(n)));
  return { sampleRate: of.sampleRate, channels };
}

export async function readings({ sampleRate, channels }, of = rig) {
  async function* pieces() {
    for (let at = 0; at < channels[0].length; at += 7001) {
      yield { sampleRate, channels: channels.map((samples) => samples.subarray(at, at + 7001)) };
    }
  }
  const all = [];
  for await (const { seconds, frame } of new Gauge(of).frames(pieces())) {
    all.push({ seconds, ...knobReading(of.speakers, frame, goal) });
  }
  return all;
}
