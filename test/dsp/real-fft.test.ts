import { describe, expect, it, vi } from "vitest";
import { portableFft } from "../../src/dsp/engines/portable.js";
import { remembered } from "../../src/dsp/engines/remember.js";
import { simdFft } from "../../src/dsp/engines/simd.js";
import { fft, realFft } from "../../src/dsp/fft.js";
import { matchedFilter } from "../../src/dsp/matched-filter.js";
import { seededRandom } from "../../src/dsp/random.js";
import { median, peak, rms } from "../../src/dsp/statistics.js";

const random = seededRandom(11);
const noise = (length) => Float32Array.from({ length }, () => random.gaussian());

/** One bin by the defining sum. */
function binOf(samples, bin, size) {
  const part = (turn) =>
    samples.reduce((total, x, n) => total + x * turn((-2 * Math.PI * bin * n) / size), 0);
  return [part(Math.cos), part(Math.sin)];
}

describe.each([
  ["SIMD", simdFft],
  ["portable", portableFft],
])("the %s real transform", (_, engine) => {
  it.each([32, 64, 2048, 2 ** 15])(
    "gives the defining sum at size %i, DC and the last bin included",
    (size) => {
      const transform = engine(size);
      transform.binsOf(noise(size));
      const samples = noise(size - 7);
      const bins = transform.binsOf(samples);
      expect(bins.length).toBe(size + 2);
      for (const bin of [0, 1, 5, size / 4, size / 2 - 1, size / 2]) {
        const [re, im] = binOf(samples, bin, size);
        expect(Math.hypot(bins[2 * bin] - re, bins[2 * bin + 1] - im)).toBeLessThan(1e-6 * Math.sqrt(size));
      }
    },
  );

  it.each([32, 4096, 2 ** 18])("convolves at size %i, with errors 130 dB down", (size) => {
    const transform = engine(size);
    const echo = transform.filter(transform.binsOf([0.5, 0, 0, -1]));
    const other = transform.filter(transform.binsOf([3]));
    const samples = noise(size);
    expect(other(samples)[9]).toBeCloseTo(3 * samples[9], 4);
    const errors = echo(samples).map((y, n) => y - 0.5 * samples[n] + samples[(n - 3 + size) % size]);
    expect(rms(errors) / Math.hypot(0.5, 1)).toBeLessThan(10 ** (-130 / 20));
  });

  it("adds no harmonic to a pure tone above -135 dB", () => {
    const size = 2 ** 16;
    const tone = Float64Array.from({ length: size }, (_, n) => Math.sin((2 * Math.PI * 1365 * n) / size));
    const bins = engine(size)
      .binsOf(tone)
      .slice()
      .fill(0, 2 * 1365, 2 * 1366);
    expect(peak(bins) / (size / 2)).toBeLessThan(10 ** (-135 / 20));
  });

  it("keeps silence exactly silent, straight after a loud signal", () => {
    const transform = engine(1024);
    const filter = transform.filter(transform.binsOf(noise(1024)));
    filter(noise(1024));
    expect(peak(filter(new Float32Array(100)))).toBe(0);
  });

  it("refuses a signal that is too long", () => {
    expect(() => engine(64).binsOf(noise(65))).toThrow(RangeError);
  });
});

describe("the choice of transform", () => {
  it("is SIMD here, and portable for sizes that PFFFT lacks or without WebAssembly", () => {
    expect(realFft(256).binsOf([1])).toBeInstanceOf(Float32Array);
    expect([...realFft(4).binsOf([1, 2, 3, 4])].map((x) => x + 0)).toEqual([10, 0, -2, 2, -2, 0]);
    vi.stubGlobal("WebAssembly", undefined);
    try {
      expect(simdFft(128)).toBeUndefined();
    } finally {
      vi.unstubAllGlobals();
    }
  });

  it("leaves the full spectrum in double precision", () => {
    const samples = noise(50);
    const bins = fft(new Float64Array(128).map((_, i) => (i % 2 ? 0 : (samples[i / 2] ?? 0))));
    for (let bin = 0; bin < 64; bin++)
      binOf(samples, bin, 64).forEach((part, k) => expect(bins[2 * bin + k]).toBeCloseTo(part, 11));
  });

  it.each([1, 1000])("lets no rounding pass for a marker in the silence before one of size %i", (gain) => {
    const pulse = new Float64Array(960);
    pulse[480] = 1;
    const find = matchedFilter(pulse, 48000, [1500, 2500, 14000, 16000]);
    for (const frame of [4096, 8192, 9001, 12288, 15000]) {
      const signal = new Float32Array(16384);
      signal[frame + 480] = gain;
      expect(find(signal).frame).toBe(frame);
    }
  });
});

it("finds the median that sorting finds, among ties too", () => {
  for (let length = 1; length < 700; length += 3) {
    const values = noise(length).map((x) => (length % 5 ? x : Math.round(x)));
    const sorted = values.toSorted();
    expect(median(values)).toBeCloseTo((sorted[length >> 1] + sorted[(length - 1) >> 1]) / 2, 12);
  }
});

it("remembers the results that were used last, and no more", () => {
  const made = [];
  const make = remembered(2, ({ n }) => made.push(n));
  for (const n of [1, 2, 1, 3, 1, 2]) make({ n });
  expect(made).toEqual([1, 2, 3, 2]);
});
