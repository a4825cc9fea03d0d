// The parts that the model bench is built from. Each keeps its state from one block to the next.

export const gainOf = (db) => 10 ** (db / 20);
export const dbOf = (gain) => 20 * Math.log10(Math.abs(gain));

/** Mulberry32, as whole numbers below 2³². */
function randomBits(seed) {
  let state = Math.imul(seed ^ 0x5bd1e995, 0x9e3779b1);
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let t = Math.imul(state ^ (state >>> 15), state | 1);
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
    return (t ^ (t >>> 14)) >>> 0;
  };
}

export function randomOf(seed) {
  const bits = randomBits(seed);
  return () => (bits() + 0.5) / 2 ** 32;
}

const GAUSSIAN = (() => {
  const random = randomOf(0);
  const draw = () => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
  const half = Array.from({ length: 2 ** 13 }, draw);
  return Float32Array.from([...half, ...half.map((value) => -value)]);
})();

/** Adds white Gaussian noise. */
export function noise(rms, seed) {
  const bits = randomBits(seed);
  return (x) => {
    // A xorshift per block, since a call per sample would be most of the bench's cost.
    let state = bits() | 1;
    for (let i = 0; i < x.length; i++) {
      state ^= state << 13;
      state ^= state >>> 17;
      state ^= state << 5;
      x[i] += rms * GAUSSIAN[Math.imul(state, 0x9e3779b1) >>> 18];
    }
    return x;
  };
}

export function addTo(sum, x, gain = 1) {
  for (let i = 0; i < sum.length; i++) sum[i] += gain * x[i];
  return sum;
}

export function scale(x, gain) {
  if (gain !== 1) for (let i = 0; i < x.length; i++) x[i] *= gain;
  return x;
}

// An analog section is { hz, b, a }: polynomials in s / (2π hz), lowest power first.
export const highPass = (hz) => ({ hz, b: [0, 1], a: [1, 1] });
export const lowPass = (hz) => ({ hz, b: [1, 0], a: [1, 1] });
export const butterworth = (hz, b) => ({ hz, b, a: [1, Math.SQRT2, 1] });

export const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
export const over = (top, [c, d]) => times(top, [c, -d]).map((part) => part / (c * c + d * d));

/** The exact response of `filter(sections, rate)`: the analog one, at the bilinear transform's frequency. */
export function responseOf(sections, hz, rate) {
  return sections.reduce(
    (product, section) => {
      const w = Math.tan((Math.PI * hz) / rate) / Math.tan((Math.PI * section.hz) / rate);
      const at = ([c0, c1, c2 = 0]) => [c0 - c2 * w * w, c1 * w];
      return times(product, over(at(section.b), at(section.a)));
    },
    [1, 0],
  );
}

function biquad({ hz, b, a }, rate) {
  const k = 1 / Math.tan((Math.PI * hz) / rate);
  const digital = ([c0, c1, c2]) =>
    c2 === undefined
      ? [c0 + c1 * k, c0 - c1 * k, 0]
      : [c0 + c1 * k + c2 * k * k, 2 * (c0 - c2 * k * k), c0 - c1 * k + c2 * k * k];
  const [a0, a1, a2] = digital(a);
  return Float64Array.of(...[...digital(b), a1, a2].map((c) => c / a0), 0, 0);
}

function runBiquad(section, x) {
  const [b0, b1, b2, a1, a2] = section;
  let s1 = section[5];
  let s2 = section[6];
  for (let i = 0; i < x.length; i++) {
    // The offset keeps a decaying state away from denormal numbers, which are slow.
    const input = x[i] + 1e-30;
    const y = b0 * input + s1;
    s1 = b1 * input + s2 - a1 * y;
    s2 = b2 * input - a2 * y;
    x[i] = y;
  }
  section.set([s1, s2], 5);
}

/** Filters in place. */
export function filter(sections, rate) {
  const biquads = sections.map((section) => biquad(section, rate));
  return (x) => {
    for (const section of biquads) runBiquad(section, x);
    return x;
  };
}

/** Delays by whole frames, in place. */
export function wholeDelay(frames) {
  const ring = new Float64Array(frames);
  let at = 0;
  return (x) => {
    for (let i = 0, j = at; frames > 0 && i < x.length; i++, j = j + 1 === frames ? 0 : j + 1) {
      const old = ring[j];
      ring[j] = x[i];
      x[i] = old;
    }
    at = (at + x.length) % (frames || 1);
    return x;
  };
}

const TAPS = 32;
/** Every path through the bench is this much later than it says, which gives a sinc its first half. */
export const GUARD_FRAMES = TAPS / 2;

function bessel(x) {
  let sum = 1;
  for (let k = 1, term = 1; k < 25; k++) sum += term *= (x / (2 * k)) ** 2;
  return sum;
}

/** A Kaiser-windowed sinc that reads `fraction` of a frame after tap 15: flat to 0.002 dB up to 0.42 fs. */
function sinc(fraction, cutoff = 1) {
  return Float64Array.from({ length: TAPS }, (_, tap) => {
    const t = tap - (GUARD_FRAMES - 1) - fraction;
    const window = bessel(7.5 * Math.sqrt(Math.max(0, 1 - (t / GUARD_FRAMES) ** 2))) / bessel(7.5);
    return window * (t === 0 ? cutoff : Math.sin(Math.PI * cutoff * t) / (Math.PI * t));
  });
}

function dot(taps, x, from) {
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  for (let k = 0; k < TAPS; k += 4) {
    a += taps[k] * x[from + k];
    b += taps[k + 1] * x[from + k + 1];
    c += taps[k + 2] * x[from + k + 2];
    d += taps[k + 3] * x[from + k + 3];
  }
  return a + b + c + d;
}

/** Puts the last TAPS frames before each block. */
function withHistory() {
  let last = new Float64Array(TAPS);
  return (x) => {
    const joined = new Float64Array(TAPS + x.length);
    joined.set(last);
    joined.set(x, TAPS);
    last = joined.subarray(x.length);
    return joined;
  };
}

/** Delays by `frames` + GUARD_FRAMES, in place. */
export function delay(frames) {
  if (Math.abs(frames - Math.round(frames)) < 1e-9) return wholeDelay(Math.round(frames) + GUARD_FRAMES);
  const [whole, taps, join] = [wholeDelay(Math.floor(frames)), sinc(1 - (frames % 1)), withHistory()];
  return (x) => {
    const joined = join(whole(x));
    for (let i = 0; i < x.length; i++) x[i] = dot(taps, joined, i);
    return x;
  };
}

const PHASES = 256;

/** A converter whose clock runs `ratio` times as fast, so that it returns about that many more frames. */
export function otherClock(ratio, channelCount) {
  const cutoff = ratio < 0.99 ? 0.95 * ratio : 1;
  const table = Array.from({ length: PHASES + 1 }, (_, phase) => sinc(phase / PHASES, cutoff));
  const joins = Array.from({ length: channelCount }, withHistory);
  const taps = new Float64Array(TAPS);
  let start = 0;
  return (channels) => {
    const count = Math.max(0, Math.ceil((channels[0].length - start) * ratio));
    const joined = channels.map((x, c) => joins[c](x));
    const out = channels.map(() => new Float64Array(count));
    for (let i = 0; i < count; i++) {
      const position = Math.max(0, start + i / ratio);
      const frame = Math.floor(position);
      const phase = Math.floor((position - frame) * PHASES);
      const part = (position - frame) * PHASES - phase;
      const before = table[phase];
      const after = table[phase + 1];
      for (let k = 0; k < TAPS; k++) taps[k] = before[k] + part * (after[k] - before[k]);
      for (let c = 0; c < channelCount; c++) out[c][i] = dot(taps, joined[c], frame);
    }
    start += count / ratio - channels[0].length;
    return out;
  };
}
