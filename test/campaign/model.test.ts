import { describe, expect, it } from "vitest";
import { chain, decoder, modelBench, rectangle, room } from "../support/flaws/bench.js";

const RATE = 48_000;
const wire = { unit: chain({ channels: [{}] }), noiseDbfs: -200, latencyFrames: 0 };
const LATENCY_FRAMES = 16;

/** 1 kHz on output 1 and the loopback, with the peak that `peakAt(seconds)` gives. */
function tone(seconds, peakAt = () => 0.1, outputCount = 2) {
  const x = Float32Array.from(
    { length: seconds * RATE },
    (_, i) => peakAt(i / RATE) * Math.sin((2 * Math.PI * 1000 * i) / RATE),
  );
  return { sampleRate: RATE, channels: Array(outputCount).fill(x) };
}

/** Of the tone's 10 ms from `seconds`, against a peak of 0.1. */
function levelDb({ channels }, seconds, input = 1) {
  const piece = channels[input - 1].subarray(seconds * RATE).subarray(0, 480);
  return 10 * Math.log10(piece.reduce((sum, value) => sum + value * value, 0) / 240 / 0.01);
}

describe("the model bench", () => {
  it("has the figures of the papers' rectangle", () => {
    const { truth } = modelBench();
    expect(truth.vectors(150, 0).rV).toBeCloseTo(0.926, 3);
    expect(truth.vectors(3000, 0).rE).toBeCloseTo(0.849, 2);
    expect(truth.vectors(3000, 90).rE).toBeCloseTo(0.471, 2);
    expect(truth.verdict).toBe("ambisonic");
    for (const fault of [{ nfcHz: null }, { shelfHz: null }, { builtFor: rectangle(1) }])
      expect(decoder(fault).truth(RATE).verdict).toBe("not-ambisonic");
  });

  it("delays a loudspeaker by its distance, to a fraction of a frame", () => {
    const unit = room({ speakers: [{ metres: 2.5 }], bassHz: 0.001, reflections: [] });
    const [heard] = modelBench({ ...wire, unit }).capture(tone(0.1), 0).channels;
    const expected = (i) => 0.04 * Math.sin(2 * Math.PI * 1000 * ((i - LATENCY_FRAMES) / RATE - 2.5 / 343));
    for (const i of [2000, 2012, 4100]) expect(heard[i]).toBeCloseTo(expected(i), 4);
  });

  it("stays awake between plays only when it is live", () => {
    for (const live of [true, false]) {
      const { capture } = modelBench({ ...wire, live, wake: { seconds: 0.2 } });
      const first = capture(tone(0.3), 0);
      expect(levelDb(first, 0.18)).toBeLessThan(-100);
      expect(levelDb(first, 0.22)).toBeCloseTo(0, 2);
      expect(levelDb(capture(tone(0.3), 0), 0.05) > -1).toBe(live);
    }
  });

  it("mutes on digital silence, and not on the faintest signal", () => {
    const mute = { holdSeconds: 0.1, cutSeconds: 0.05, scope: "interface" };
    const after = (gap) =>
      modelBench({ ...wire, mute }).capture(
        tone(0.5, (t) => (t > 0.1 && t < 0.3 ? gap : 0.1)),
        0,
      );
    expect(levelDb(after(0), 0.32, 2)).toBeLessThan(-100);
    expect(levelDb(after(1e-6), 0.32, 2)).toBeCloseTo(0, 2);
  });

  it("compresses and levels by the stated laws", () => {
    const settled = (flaws) => levelDb(modelBench({ ...wire, ...flaws }).capture(tone(1), 0), 0.95);
    expect(settled({ compressor: { thresholdDbfs: -29.01, ratio: 3 } })).toBeCloseTo(-4, 1);
    expect(settled({ agc: { targetDbfs: -13.01, seconds: 0.1 } })).toBeCloseTo(10, 1);
    expect(settled({ padDb: 200, leak: { db: -55 } })).toBeCloseTo(-55, 2);
  });

  it.each([{ driftPpm: -200 }, { inputRateHz: 44_100 }])("samples the same sound with %o", (clock) => {
    const [heard] = modelBench({ ...wire, ...clock }).capture(tone(0.5), 0).channels;
    const rate = clock.inputRateHz ?? RATE * (1 + clock.driftPpm / 1e6);
    const expected = (i) => 0.1 * Math.sin(2 * Math.PI * 1000 * (i / rate - (2 * LATENCY_FRAMES + 1) / RATE));
    for (const i of [1000, 4097, 20_003]) expect(heard[i]).toBeCloseTo(expected(i), 4);
  });
});
