// A decoder and an interface as closed forms in s, applied by one long FFT. It shares no code with src/,
// so that the measurement can be held against it.
import FFT from "fft.js";

const product = (a, b) => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
export function times(first, ...others) {
  for (let i = 0; i < others.length; i++) first = product(first, others[i]);
  return first;
}
function over(a, b) {
  const size = b[0] * b[0] + b[1] * b[1];
  return product(a, [b[0] / size, -b[1] / size]);
}
const lowPass = (hz, cornerHz) => over([1, 0], [1, hz / cornerHz]);
const highPass = (hz, cornerHz) => over([0, hz / cornerHz], [1, hz / cornerHz]);

/** Benjamin et al., Table 1, for the √3:1 rectangle: LF, RF, RB, LB by W, X, Y. */
const MATRIX = [
  [0.3536, 0.2887, 0.5],
  [0.3536, 0.2887, -0.5],
  [0.3536, -0.2887, -0.5],
  [0.3536, -0.2887, 0.5],
];

/** Heller et al., Eqs. 9, 10, 25, 26 and 42, behind a coupling capacitor. */
export function paperDecoder({ nfcHz = 27.295, couplingHz = 2 } = {}) {
  return (speaker, component, hz) => {
    if (component > 2) return [0, 0];
    const highGain = component === 0 ? Math.sqrt(3 / 2) : Math.sqrt(3 / 4);
    const x = hz / 380;
    const nfc = component === 0 ? 0 : nfcHz;
    // (1 + g·x²) / (1 + jx)², and a high-pass jf / (jf + corner) each for NFC and the capacitor.
    const top = MATRIX[speaker][component] * (1 + highGain * x * x) * -(hz * hz);
    return hz === 0
      ? [0, 0]
      : over([top, 0], product([1 - x * x, 2 * x], product([nfc, hz], [couplingHz, hz])));
  };
}

/** [gain in dB, skew in samples, low corner, high corner], by channel. The last of each is the loopback's. */
const DACS = [
  [0.7, 0, 1.5, 60e3],
  [-0.7, 1.3, 3, 45e3],
  [0.2, 0.45, 2, 80e3],
  [-0.3, 0.8, 2.2, 52e3],
];
const ADCS = [
  [-0.5, 0.9, 1, 70e3],
  [0.7, 0.1, 2.5, 40e3],
  [-0.7, 1.3, 4, 55e3],
  [0.35, 0.5, 1.8, 90e3],
  [0.1, 0.25, 1.2, 65e3],
];

function converter([gainDb, skew, lowHz, highHz], hz, sampleRate) {
  // The anti-alias filter falls from 20.5 kHz to the Nyquist frequency.
  const edge = Math.min(1, Math.max(0, (sampleRate / 2 - hz) / (sampleRate / 2 - 20_500)));
  const gain = 10 ** (gainDb / 20) * Math.sin((Math.PI / 2) * edge) ** 2;
  const angle = (-2 * Math.PI * hz * skew) / sampleRate;
  return times([gain * Math.cos(angle), gain * Math.sin(angle)], highPass(hz, lowHz), lowPass(hz, highHz));
}

const prepared = new Map();

/** The FFT of this size, and each converter's response in its bins, which would be most of a call's time. */
function prepare(size, sampleRate) {
  const key = `${size} ${sampleRate}`;
  if (prepared.has(key)) return prepared.get(key);
  const responseOf = (spec) => {
    const bins = new Float64Array(size + 2);
    for (let bin = 0; bin <= size / 2; bin++) {
      const value = converter(spec, (bin * sampleRate) / size, sampleRate);
      bins[2 * bin] = value[0];
      bins[2 * bin + 1] = value[1];
    }
    return bins;
  };
  const responses = new Map();
  const convert = (bins, spec) => {
    if (!responses.has(spec)) responses.set(spec, responseOf(spec));
    const response = responses.get(spec);
    for (let k = 0; k <= size; k += 2) {
      const re = bins[k] * response[k] - bins[k + 1] * response[k + 1];
      bins[k + 1] = bins[k] * response[k + 1] + bins[k + 1] * response[k];
      bins[k] = re;
    }
  };
  return prepared.set(key, { fft: new FFT(size), convert }).get(key);
}

/**
 * What inputs 1 to 5 capture of a stimulus on outputs 1 to 4, with output 4 looped to input 5.
 * `unit(input, output, hz)` is what lies between the others. `ideal` leaves the converters out.
 */
export function throughBench(stimulus, unit, { latency = 1777, unitDelay = 0, ideal = false } = {}) {
  const { sampleRate, channels } = stimulus;
  const length = channels[0].length + latency + unitDelay + sampleRate / 5;
  const size = 2 ** Math.ceil(Math.log2(length + sampleRate / 2));
  const { fft, convert } = prepare(size, sampleRate);

  const played = channels.map((samples, j) => {
    const [padded, bins] = [new Float64Array(size), new Float64Array(2 * size)];
    padded.set(samples);
    fft.realTransform(bins, padded);
    if (!ideal) convert(bins, DACS[j]);
    return bins;
  });
  const [bins, signal] = [0, 1].map(() => new Float64Array(2 * size));
  const heard = ADCS.map((adc, i) => {
    bins.fill(0);
    if (i === 4 && played[3]) bins.set(played[3]);
    for (let j = 0; i < 4 && j < 3; j++) {
      const from = played[j];
      for (let k = 0; k <= size; k += 2) {
        const gain = unit(i, j, ((k / 2) * sampleRate) / size);
        bins[k] += from[k] * gain[0] - from[k + 1] * gain[1];
        bins[k + 1] += from[k] * gain[1] + from[k + 1] * gain[0];
      }
    }
    if (!ideal) convert(bins, adc);
    fft.completeSpectrum(bins);
    fft.inverseTransform(signal, bins);
    const delay = latency + (i === 4 ? 0 : unitDelay);
    const samples = new Float32Array(length);
    for (let n = 0; n < length; n++) samples[n] = signal[2 * ((n - delay + size) % size)];
    return samples;
  });
  return { sampleRate, channels: heard };
}

export function cables(pairs) {
  const gains = [1, 2, 3, 4].map((input) =>
    [1, 2, 3].map((output) => [Number(pairs.some(([from, to]) => from === output && to === input)), 0]),
  );
  return (input, output) => gains[input][output];
}

/** A copy with seeded Gaussian noise, a DC offset, and hum with its odd harmonics. */
export function withNoise(audio, { noiseDbfs = -100, seed = 1, humDbfs = -Infinity, mainsHz = 50 } = {}) {
  let state = Math.imul(seed, 2654435761);
  const uniform = () => {
    // Mulberry32.
    state = (state + 0x6d2b79f5) | 0;
    let t = Math.imul(state ^ (state >>> 15), 1 | state);
    t = (t + Math.imul(t ^ (t >>> 7), 61 | t)) ^ t;
    return (((t ^ (t >>> 14)) >>> 0) + 0.5) / 2 ** 32;
  };
  const [noise, hum] = [10 ** (noiseDbfs / 20), Math.SQRT2 * 10 ** (humDbfs / 20)];
  const channels = audio.channels.map((samples) => {
    const [phase, offset] = [6 * uniform(), 1e-3 * (uniform() - 0.5)];
    return samples.map((sample, n) => {
      const hiss = noise * Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
      const angle = (2 * Math.PI * mainsHz * n) / audio.sampleRate + phase;
      const mains =
        hum && hum * (0.94 * Math.sin(angle) + 0.3 * Math.sin(3 * angle) + 0.16 * Math.sin(5 * angle));
      return sample + offset + hiss + mains;
    });
  });
  return { ...audio, channels };
}

/** The worst errors of a measured matrix against `truth(speaker, component, hz)`. */
export function worstErrors({ paths, frequenciesHz }, truth, lowHz = 20) {
  const worst = { db: 0, deg: 0 };
  paths.forEach((row, s) =>
    row.forEach(({ response }, c) =>
      frequenciesHz.forEach((hz, i) => {
        if (hz < lowHz) return;
        const [re, im] = over([response.re[i], response.im[i]], truth(s, c, hz));
        worst.db = Math.max(worst.db, Math.abs(20 * Math.log10(Math.hypot(re, im))));
        worst.deg = Math.max(worst.deg, Math.abs((Math.atan2(im, re) * 180) / Math.PI));
      }),
    ),
  );
  return worst;
}
