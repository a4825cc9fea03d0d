import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { sourceOf } from "../../src/dsp/audio.js";
import { mlsDeconvolver, sweepDeconvolver } from "../../src/dsp/deconvolve.js";
import { followedPhase, fractionalDelay } from "../../src/dsp/delay.js";
import { portableFft } from "../../src/dsp/engines/portable.js";
import { fft, signalOf } from "../../src/dsp/fft.js";
import { analysisGridHz } from "../../src/dsp/grid.js";
import { pseudoInverse } from "../../src/dsp/linalg.js";
import { matchedFilter } from "../../src/dsp/matched-filter.js";
import { MLS_ORDERS, renderMls } from "../../src/dsp/mls.js";
import { seededRandom } from "../../src/dsp/random.js";
import { resampledSource } from "../../src/dsp/resample.js";
import { renderSweep } from "../../src/dsp/sweep.js";
import { windowedSpectrum } from "../../src/dsp/windowed-spectrum.js";

const RATE = 48000;
const BAND = [1500, 2500, 14000, 16000];
const check = (numRuns, ...parts) => fc.assert(fc.property(...parts), { seed: 7, numRuns });
const between = (min, max) => fc.double({ min, max, noNaN: true });
const grid = analysisGridHz();

describe("the analysis grid", () => {
  it("spans 10 Hz to 20 kHz at 24 points per octave or more", () => {
    expect([grid[0], grid.at(-1)]).toEqual([10, 20000]);
    expect(Math.max(...grid.slice(1).map((hz, i) => Math.log2(hz / grid[i])))).toBeLessThan(1 / 24 + 1e-12);
  });
});

describe("the FFT helpers", () => {
  it("convolve any number of signals as the defining sum does", () => {
    const signal = fc.array(between(-1, 1), { minLength: 16, maxLength: 16 });
    check(20, fc.array(signal, { minLength: 1, maxLength: 3 }), signal, (signals, filter) => {
      const bins = fft(Float64Array.from(filter.flatMap((tap) => [tap, 0])));
      const convolve = portableFft(16).filter(bins);
      signals.forEach((samples) =>
        convolve(samples).forEach((value, n) => {
          expect(value).toBeCloseTo(
            filter.reduce((total, tap, i) => total + tap * samples[(n - i + 16) % 16], 0),
            10,
          );
        }),
      );
      expect(signalOf(bins)[3]).toBeCloseTo(filter[3], 12);
    });
  });
});

describe("maximum-length sequences", () => {
  it("hold every non-zero word of their order once", () => {
    for (let order = MLS_ORDERS.min; order <= MLS_ORDERS.max; order++) {
      const sequence = renderMls(order);
      const seen = new Uint8Array(2 ** order);
      let [word, distinct] = [0, 0];
      for (let i = 0; i < sequence.length + order - 1; i++) {
        word = ((word << 1) | (sequence[i % sequence.length] < 0 ? 1 : 0)) & (2 ** order - 1);
        if (i >= order - 1 && !seen[word]++) distinct++;
      }
      expect(distinct, `order ${order}`).toBe(2 ** order - 1);
    }
  });
});

describe("deconvolution", () => {
  const framing = { sampleRate: RATE, gain: 0.1, guardFrames: 1000, tailFrames: 3000 };
  const sweep = { frames: 12000, startHz: 5, endHz: 23760 };
  const mls = renderMls(13);
  const chirp = renderSweep(sweep, RATE);
  const cases = {
    sweep: [sweepDeconvolver(sweep, framing), (n) => chirp[n - 1000] ?? 0],
    mls: [mlsDeconvolver(13, 0, framing), (n) => mls[(n + mls.length) % mls.length]],
  };

  it.each(Object.keys(cases))("by %s recovers the spectrum of any short filter", (name) => {
    const [deconvolver, played] = cases[name];
    const windowed = windowedSpectrum(grid, RATE, deconvolver);
    check(8, fc.array(between(-1, 1), { minLength: 1, maxLength: 12 }), (taps) => {
      const cut = Float32Array.from({ length: deconvolver.cutFrames }, (_, n) =>
        taps.reduce((total, tap, k) => total + 0.1 * tap * played(n - k), 0),
      );
      const { re, im } = windowed.of(deconvolver.apply([cut])[0], deconvolver.zeroFrame);
      const errors = grid.map((hz, i) => {
        const part = (turn) =>
          taps.reduce((total, tap, k) => total + tap * turn((-2 * Math.PI * hz * k) / RATE), 0);
        return Math.hypot(re[i] - part(Math.cos), im[i] - part(Math.sin));
      });
      expect(Math.max(...errors)).toBeLessThan(1e-4);
    });
  });
});

describe("the frequency-dependent window", () => {
  const windowed = windowedSpectrum(grid, RATE, { beforeFrames: 3400, afterFrames: 29000 });

  it("gives 1 / (1 - a·z⁻¹) for a decay with any corner from 5 Hz up", () => {
    check(10, between(5, 5000), (cornerHz) => {
      const a = Math.exp((-2 * Math.PI * cornerHz) / RATE);
      const { re, im } = windowed.of(
        Float64Array.from({ length: 30000 }, (_, n) => a ** n),
        0,
      );
      const errors = grid.map((hz, i) => {
        const omega = (2 * Math.PI * hz) / RATE;
        const [c, d] = [1 - a * Math.cos(omega), a * Math.sin(omega)];
        return Math.hypot(re[i] * c - im[i] * d - 1, re[i] * d + im[i] * c);
      });
      expect(Math.max(...errors)).toBeLessThan(5e-4);
    });
  });

  it("lets through the noise that it says it does", () => {
    const random = seededRandom(3);
    let ratio = 0;
    for (let trial = 0; trial < 20; trial++) {
      const { re, im } = windowed.of(
        Float64Array.from({ length: 33000 }, () => random.gaussian()),
        3500,
      );
      grid.forEach(
        (_, i) => (ratio += (re[i] ** 2 + im[i] ** 2) / windowed.noiseGain[i] / (20 * grid.length)),
      );
    }
    expect(ratio).toBeCloseTo(1, 1);
  });
});

describe("delay finding", () => {
  const pulse = (delay, gain) =>
    Float64Array.from({ length: 2048 }, (_, n) => {
      const t = n - 1000 - delay;
      return gain * Math.exp(-((t / 3) ** 2)) * Math.cos(0.9 * t);
    });

  it("is exact for any fraction of a sample, level and polarity", () => {
    const lag = fractionalDelay(pulse(0, 1), RATE, BAND);
    check(40, between(-0.9, 0.9), fc.constantFrom(1, -1, 0.001, -30), (delay, gain) => {
      expect(lag(pulse(delay, gain))).toBeCloseTo(delay, 5);
    });
  });

  it("finds a burst in noise, and nothing in noise or silence", () => {
    const random = seededRandom(5);
    const noise = (length, size) => Float64Array.from({ length }, () => size * random.gaussian());
    const burst = noise(960, 1);
    const find = matchedFilter(burst, RATE, BAND);
    check(10, fc.integer({ min: 300, max: 6000 }), fc.constantFrom(0.01, -2), (frame, gain) => {
      const signal = noise(8000, 0.5 * Math.abs(gain));
      expect(find(signal)).toBeUndefined();
      burst.forEach((sample, i) => (signal[frame + i] += gain * sample));
      expect(find(signal).frame).toBe(frame);
      expect(find(signal).gain / gain).toBeCloseTo(1, 0);
    });
    expect(find(new Float64Array(8000))).toBeUndefined();
  });

  it("follows the phase of a delay that turns many times between grid points", () => {
    check(10, between(-0.01, 0.01), (seconds) => {
      const angles = grid.map((hz) => -2 * Math.PI * hz * seconds);
      expect(followedPhase({ re: angles.map(Math.cos), im: angles.map(Math.sin) }, grid).at(-1)).toBeCloseTo(
        angles.at(-1),
        6,
      );
    });
  });
});

describe("resampling", () => {
  it("keeps any tone up to 20 kHz, at any pair of rates", () => {
    const rate = fc.constantFrom(44100, 48000, 96000, 192000);
    check(
      25,
      rate,
      rate,
      between(10, 20000),
      between(-1e-3, 1e-3),
      between(0, 1),
      (from, to, hz, drift, offset) => {
        const tone = (frame) => Math.sin((2 * Math.PI * hz * frame) / from);
        const source = sourceOf({
          sampleRate: from,
          channels: [Float32Array.from({ length: 4000 }, (_, n) => tone(n))],
        });
        const step = (from / to) * (1 + drift);
        const [samples] = resampledSource(source, to, step, 1000 + offset).read([0], 50, 200);
        expect(
          Math.max(...samples.map((x, n) => Math.abs(x - tone(1000 + offset + (50 + n) * step)))),
        ).toBeLessThan(3e-5);
      },
    );
  });
});

describe("the pseudo-inverse", () => {
  it("gives A·A⁺·A = A, whatever the rank", () => {
    const product = (a, b) =>
      a.map((row) => b[0].map((_, j) => row.reduce((total, x, k) => total + x * b[k][j], 0)));
    const row = fc.array(fc.integer({ min: -2, max: 2 }), { minLength: 4, maxLength: 4 });
    check(50, fc.array(row, { minLength: 1, maxLength: 6 }), (a) => {
      product(product(a, pseudoInverse(a)), a)
        .flat()
        .forEach((x, i) => expect(x).toBeCloseTo(a.flat()[i], 8));
    });
  });
});
