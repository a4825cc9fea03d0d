import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { measure } from "../../src/index.js";
import { modelBench } from "../support/flaws/bench.js";
import { rigFrom } from "../support/rigs.js";
import { scratchFolder } from "../support/scratch.js";
import { draw } from "./draw.js";
import { expectRight } from "./expect-right.js";
import { trial } from "./trial.js";

const FLAW_CODES = ["leak", "muted-start", "unsteady-gain", "wrong-rate", "whine", "hum", "interference"];

describe("a sound decoder keeps its figures", () => {
  it.each([
    { leak: { db: -40, rising: true, uneven: true }, padDb: 30, noiseDbfs: -125 },
    { leak: { db: -80 } },
    { wake: { seconds: 5, fadeSeconds: 0.3 }, live: true },
    { wake: { seconds: 2, output: 2 }, loopback: false },
    { mute: { holdSeconds: 0.1, cutSeconds: 0.3, fadeSeconds: 0.2, scope: "interface" }, live: true },
    { mute: { holdSeconds: 0.1, cutSeconds: 0.05, bits: 16, scope: "each-output" } },
    { gate: { thresholdDbfs: -60 }, live: true },
    { gate: { thresholdDbfs: -58, holdSeconds: 0.3 }, hum: { hz: 50, dbfs: -79 }, loopback: false },
    { wake: { seconds: 4.9, output: 3 } },
    { lateSeconds: 1.2, normalised: true },
    { hum: { hz: 49.96, dbfs: -67 }, whine: { hz: 141.4, dbfs: -78 } },
    { hum: { hz: 59.96, dbfs: -80 }, whine: { hz: 347.6, dbfs: -69 } },
    { lateSeconds: 4.64, driftPpm: 19.77, wake: { seconds: 3.7, output: 1 } },
    { lateSeconds: 5, live: true },
    { lateSeconds: 4.7, loopback: false },
    { lateSeconds: 3, loopback: false, live: true },
    { driftPpm: -200, loopback: false, normalised: true },
    { tick: { atSeconds: 3.3, dbfs: -25 } },
    { whine: { hz: 1950, dbfs: -72 }, hum: { hz: 50, dbfs: -71 } },
    {
      live: true,
      padDb: 10,
      leak: { db: -55 },
      wake: { seconds: 1.5 },
      lateSeconds: 0.8,
      driftPpm: 120,
      whine: { hz: 8000, dbfs: -70 },
      hum: { hz: 60, dbfs: -75 },
    },
  ])("with %j", async (flaws) => {
    expect((await expectRight("decoder", flaws)).result.verdict).toBe("ambisonic");
  });
});

describe("the sound bench that resembles a flaw is not accused of it", () => {
  it.each([
    ["decoder", "a plain 40 dB pad", { padDb: 40, noiseDbfs: -135 }],
    ["decoder", "a unit that mutes after 0.1 s of digital silence", { mute: { holdSeconds: 0.1 } }],
    ["decoder", "software, with no noise and no delay", { noiseDbfs: -400, loopback: false }],
    ["room", "a compressor that is never reached", { compressor: { thresholdDbfs: -12 }, idle: true }],
  ])("%s: %s", async (kind, _, flaws) => {
    const { codes, error } = await expectRight(kind, flaws);
    expect([error, codes.filter((code) => FLAW_CODES.includes(code))]).toEqual([undefined, []]);
  });
});

describe("a room", () => {
  it("is refused behind a compressor that hides 1.5 dB", async () => {
    // The sound is at -29 dBFS RMS, and a ratio of 2 takes half of the 3 dB above the threshold.
    const { error } = await expectRight("room", { compressor: { thresholdDbfs: -32, ratio: 2 } });
    expect(error.code).toBe("unsteady-gain");
  });

  it.each([200, -200])("with speakers metres apart is timed at %d ppm", async (driftPpm) => {
    const speakers = [1.2, 5, 3.1].map((metres) => ({ metres }));
    const { result } = await expectRight("room", { loopback: false, driftPpm }, { speakers });
    expect(Math.abs(result.channels[1].delayUs - 3.8e6 / 343)).toBeLessThan(10);
  });

  it("outlasts a closing door", async () => {
    const { result } = await expectRight("room", { live: true, door: { atSeconds: 6, dbfs: -25 } });
    expect(result.verdict).toBe("ready");
  });
});

it.each([
  [44_100, {}],
  [96_000, {}],
  [96_000, { padDb: 35, loopback: false, noiseDbfs: -140 }],
])("a device that really runs at %d Hz is refused, with %j", async (inputRateHz, others) => {
  const { error } = await expectRight("decoder", { inputRateHz, ...others });
  expect(error).toMatchObject({ code: "wrong-rate", message: expect.stringContaining(`${inputRateHz} Hz`) });
});

it.each([
  [true, 150_000],
  [true, 900_000],
  [false, 400_000],
])("a chain, with loopback: %s, waits for one channel that is %d µs late", async (loopback, delayUs) => {
  const { result } = await expectRight("chain", { loopback }, { channels: [{}, { delayUs }, {}] });
  expect(result.findings[0]).toMatchObject({ code: "delay-mismatch", channels: ["S2"] });
});

it.each([
  [0.1, 0],
  [0.26, 0],
  [1.1, 0],
  [0.9, 2],
  [1.1, 2],
])(
  "markers that leak into a unit %d s late, woken for %d s, are taken out, and are no clicks",
  async (lateSeconds, wakeSeconds) => {
    const flaws = { lateSeconds, padDb: 20, leak: { db: -42, rising: true }, noiseDbfs: -115 };
    const { codes, findings } = await expectRight("decoder", flaws, {}, { excitation: { wakeSeconds } });
    // Waking chirps also cover the silence, which can make the bench seem noisy.
    const lengthened = wakeSeconds > 0 ? ["lengthened"] : [];
    expect(codes.toSorted()).toEqual(["leak", ...lengthened, "uncalibrated"]);
    expect(findings[codes.indexOf("leak")].message).toMatch(/taken out/);
  },
);

it("a late chain is ready though its markers leak too faintly to be taken out", async () => {
  const flaws = {
    lateSeconds: 0.1,
    leak: { db: -62, uneven: true },
    whine: { hz: 1169, dbfs: -55 },
    noiseDbfs: -91,
    live: true,
    seed: 20781,
  };
  expect((await expectRight("chain", flaws, { channels: [{}, {}, {}] })).result.verdict).toBe("ready");
});

it.each([1, 2, 3])(
  "a decoder 0.53 s late is not judged by what output %d leaks ahead of it",
  async (from) => {
    const flaws = { live: true, padDb: 36, lateSeconds: 0.53, leak: { db: -77, from }, noiseDbfs: -136 };
    expect((await expectRight("decoder", flaws, { format: "ambix" })).result.verdict).toBe("ambisonic");
  },
);

it("a linear-phase bass filter is not taken for interference", async () => {
  const { audio, rigKeys } = modelBench();
  // A one-pole low-pass at 30 Hz, run forwards and backwards, has no phase.
  const lowPass = (x, y = 0) => x.map((value) => (y += 0.004 * (value - y))).reverse();
  async function playAndCapture(...args) {
    const capture = await audio.playAndCapture(...args);
    for (const x of capture.channels.slice(0, 4)) lowPass(lowPass(x)).forEach((bass, n) => (x[n] += bass));
    return capture;
  }
  const options = { audio: { ...audio, playAndCapture }, outDir: join(scratchFolder(), "run") };
  const { result } = await measure(rigFrom(rigKeys), options);
  expect(result.findings.map(({ code }) => code)).not.toContain("interference");
  expect(Math.abs(result.nfc.cornerHz / (343 / (4 * Math.PI)) - 1)).toBeLessThan(0.005);
});

it("of 60 drawn benches, none is silently wrong and at most one is not right", async () => {
  const outcomes = [];
  for (let seed = 1; seed <= 60; seed++) outcomes.push((await trial(draw(seed))).outcome);
  expect(outcomes).not.toContain("silent");
  expect(outcomes.filter((outcome) => outcome !== "right").length).toBeLessThanOrEqual(1);
});
