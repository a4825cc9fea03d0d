import { describe, expect, it } from "vitest";
import { phasor, ratio, sizeOf, toneAudio } from "../../support/tones.js";
import { benchWith, expectNear, IDEAL, polar } from "./bench.js";

const speakers = [1, 2].map((n) => ({ name: `S${n}`, output: n, input: n }));
const chainWith = (settings, keys = {}) =>
  benchWith(
    { ...IDEAL, crosstalkDb: -200, latencySamples: 512, ...settings },
    { kind: "chain", speakers, loopback: { output: 3, input: 3 }, ...keys },
  );

const tone = (seconds, amplitude = 0.1) =>
  toneAudio({ 1: [1000], 2: [1000], 3: [1000] }, { seconds, amplitude });
/** Of 1 kHz in the 20 ms from `seconds`, against an amplitude of 0.1. */
const levelDb = (capture, input, seconds, hz = 1000) =>
  20 * Math.log10(sizeOf(phasor(capture, input, hz, [seconds, seconds + 0.02])) / 0.1);

describe("flaws of the simulated bench", () => {
  it("pads and delays the unit, and not the loopback", async () => {
    const { play } = await chainWith({ padDb: 20, unitLatencySeconds: 0.25025 });
    const capture = await play(tone(0.5));
    expect(levelDb(capture, 1, 0.2)).toBeLessThan(-100);
    const [unit, cable] = [1, 3].map((input) => phasor(capture, input, 1000, [0.4, 0.5]));
    expectNear(ratio(unit, cable), polar(0.1, -Math.PI / 2));
  });

  it("leaks with no delay, flat or rising", async () => {
    const heard = async (leak) => {
      const capture = await (await chainWith({ leak, padDb: 200 })).play(tone(0.3));
      return ratio(...[2, 3].map((input) => phasor(capture, input, 1000, [0.1, 0.3])));
    };
    expectNear(await heard({ db: -40 }), polar(0.01));
    const w = Math.tan(Math.PI / 48) / Math.tan((5 * Math.PI) / 48);
    expectNear(
      await heard({ db: -40, output: 1, rising: true }),
      polar((0.01 * w) / Math.hypot(1, w), Math.atan(1 / w)),
    );
  });

  it("wakes one amplifier, which then stays awake", async () => {
    const { play } = await chainWith({ gates: [{ output: 2, thresholdDbfs: -60, waitSeconds: 0.2 }] });
    expect(levelDb(await play(tone(0.4, 0.0009)), 2, 0.3)).toBeLessThan(-100);
    const first = await play(tone(0.4));
    expect(levelDb(first, 1, 0.15)).toBeCloseTo(0, 2);
    expect(levelDb(first, 2, 0.15)).toBeLessThan(-100);
    expect(levelDb(first, 2, 0.25)).toBeCloseTo(0, 2);
    expect(levelDb(await play(tone(0.4)), 2, 0.1)).toBeCloseTo(0, 2);
  });

  it.each([
    ["unit", 0],
    ["interface", -6],
    ["inputs", 0],
  ])("fades in again after silence, with a gate at the %s", async (at, loopbackDb) => {
    const { play } = await chainWith({ gates: [{ at, holdSeconds: 0.1, fadeSeconds: 0.4 }] });
    await play(tone(0.5));
    const capture = await play(tone(0.5));
    expect(levelDb(capture, 1, 0.2)).toBeCloseTo(-6, 0);
    expect(levelDb(capture, 3, 0.2)).toBeCloseTo(loopbackDb, 0);
  });

  it("compresses by its ratio above the threshold", async () => {
    const { play } = await chainWith({ compressor: { thresholdDbfs: -31.01, makeUpDb: 2 } });
    expect(levelDb(await play(tone(0.6, 0.01)), 1, 0.5)).toBeCloseTo(-20 + 2, 2);
    const loud = await play(tone(0.6));
    expect(levelDb(loud, 1, 0.5)).toBeCloseTo(2 - 8 * (3 / 4), 1);
    expect(levelDb(loud, 3, 0.5)).toBeCloseTo(0, 2);
  });

  it("whines all the time, and slams a door once", async () => {
    const sounds = [
      { hz: 3000, dbfs: -60 },
      { hz: 500, dbfs: -20, seconds: 0.6, atSeconds: 0.1 },
    ];
    const { play } = await chainWith({ sounds });
    const [first, second] = [await play(tone(1.3, 0)), await play(tone(0.3, 0))];
    expect(levelDb(first, 1, 0.05, 500)).toBeLessThan(-100);
    expect(levelDb(first, 1, 0.29, 500)).toBeCloseTo(-20, 0);
    expect(levelDb(second, 1, 0.29, 500)).toBeLessThan(-100);
    expect(levelDb(second, 2, 0.2, 3000)).toBeCloseTo(-40, 2);
    expect(levelDb(second, 3, 0.2, 3000)).toBeLessThan(-100);
  });

  it.each([44_100, 96_000])("captures at %i Hz, in takes and in streams", async (captureRateHz) => {
    const { play, audio } = await chainWith({ captureRateHz, realTime: false });
    expect(levelDb(await play(tone(0.3)), 1, 0.2, 48e6 / captureRateHz)).toBeCloseTo(0, 2);
    for await (const { channels } of audio.stream(tone(0.1))) {
      expect(channels[0].length / 2048).toBeCloseTo(captureRateHz / 48_000, 2);
      break;
    }
  });

  it("normalises a take", async () => {
    const capture = await (await chainWith({ normalised: true, padDb: 6 })).play(tone(0.2));
    expect(Math.max(...capture.channels[2].map(Math.abs))).toBe(1);
    expect(levelDb(capture, 1, 0.1)).toBeCloseTo(20 - 6, 2);
  });

  it("has crossovers and subwoofers", async () => {
    const settings = { crossoversHz: [500], faults: [{ speaker: "S2", lowPassHz: 500 }] };
    const { responseTo } = await chainWith(settings);
    expectNear((await responseTo(1, [500]))(1, 500), polar(1, -Math.PI / 2));
    expectNear((await responseTo(2, [500]))(2, 500), polar(-0.5));
    const withRole = await chainWith({}, { speakers: [speakers[0], { ...speakers[1], role: "subwoofer" }] });
    expectNear((await withRole.responseTo(2, [80]))(2, 80), polar(-0.5));
  });

  it("refuses an output that the rig lacks", async () => {
    await expect(chainWith({ gates: [{ output: 9 }] })).rejects.toThrow(/gate names output 9.*1 to 3/);
    await expect(chainWith({ leak: { db: -50 } }, { loopback: undefined })).rejects.toThrow(/no loopback/);
  });
});
