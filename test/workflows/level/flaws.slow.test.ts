import { describe, expect, it } from "vitest";
import { chain, modelBench, room } from "../../support/flaws/bench.js";
import { runCli } from "../../support/cli.js";
import { writeRig } from "../../support/rigs.js";
import { scratchFolder } from "../../support/scratch.js";
import { chainKeys, dbOf, gainOf, hard, onePercentDbfs, plainBench, runLevel, soft } from "./clippers.js";
import { missing } from "../../support/tools.js";

const SHAPE = soft(-14);
const TRUE_DBFS = onePercentDbfs(SHAPE);

/** One amplifier with a soft clipper in front, on a bench with these flaws. */
function levelWith(flaws, { shape = SHAPE, spoil = (capture) => capture } = {}) {
  const { audio, rigKeys } = modelBench({ unit: chain({ channels: [{}] }), live: true, ...flaws });
  const playAndCapture = async ({ sampleRate, channels: [first, ...rest] }, options) =>
    spoil(await audio.playAndCapture({ sampleRate, channels: [first.map(shape), ...rest] }, options));
  const acoustic = flaws.unit && { acoustic: {} };
  return runLevel({ ...rigKeys, ...acoustic, excitation: { levelDbfs: -12 } }, { ...audio, playAndCapture });
}

describe("level on a flawed bench", () => {
  it.each([
    ["standby", { wake: { seconds: 3, thresholdDbfs: -50 } }],
    ["a program that wakes anew in each play", { live: false, loopback: false, wake: { seconds: 0.8 } }],
    [
      "muting on silence",
      { mute: { holdSeconds: 0.1, cutSeconds: 0.1, fadeSeconds: 0.3, scope: "interface" } },
    ],
    ["3 s of latency", { lateSeconds: 3 }],
    ["drift at 44.1 kHz", { driftPpm: 200, loopback: false, sampleRate: 44_100 }],
    ["a leak behind a pad", { leak: { db: -45 }, padDb: 30 }],
    ["a whine on a harmonic", { whine: { hz: 3000, dbfs: -90 } }],
    ["a noise gate", { gate: { thresholdDbfs: -52 } }],
    ["a room", { unit: room({ speakers: [{}] }), noiseDbfs: -75 }],
  ])("finds the level of 1 %% with %s", async (_, flaws) => {
    const { result } = await levelWith(flaws);
    const [{ clipDbfs, gainChangeDb }] = result.channels;
    // In the room, one reflection of 0.3 after 6 ms raises every harmonic alike.
    expect(Math.abs(clipDbfs - TRUE_DBFS)).toBeLessThan(0.1);
    expect(gainChangeDb).toBeLessThan(0.35);
    expect(result.passed).toBe(true);
  });

  it("counts hum as noise, and names it", async () => {
    const { named, codes } = await levelWith({ hum: { hz: 50, dbfs: -60 } });
    expect(named.S1.clipDbfs).toBeCloseTo(TRUE_DBFS, 1);
    expect(Math.abs(named.S1.noiseDbfs - named.S1.humDbfs)).toBeLessThan(0.5);
    expect(codes).toContain("hum");
  });

  it("plays a step again after a lost frame or a tick", async () => {
    let plays = 0;
    const spoil = (capture) => {
      const [samples] = capture.channels;
      if (samples.length > 96_000 || ++plays % 3) return capture;
      if (plays % 2) samples.copyWithin(19_000, 19_001);
      else samples[19_000] += 0.3;
      return capture;
    };
    const { named, codes } = await levelWith({ live: false }, { shape: (x) => x, spoil });
    expect(named.S1.steps.at(-1).levelDbfs).toBe(-12);
    for (const { levelDbfs, thdnPercent } of named.S1.steps)
      expect(thdnPercent / 100).toBeLessThan(gainOf(-95 - levelDbfs));
    expect(codes).not.toContain("interference");
  });

  it("does not pass a compressor, or call it clipping", async () => {
    const compressor = { thresholdDbfs: -28, ratio: 4, attackSeconds: 0.01, releaseSeconds: 0.2 };
    const { named, result, codes } = await levelWith({ compressor }, { shape: (x) => x });
    expect(named.S1).toMatchObject({ clipDbfs: null, limitedBy: "compression" });
    expect(codes).toContain("unsteady-gain");
    expect(result.passed).toBe(false);
  });

  it("does not take noise for distortion", async () => {
    const { named } = await levelWith({ padDb: 27, noiseDbfs: -62 }, { shape: (x) => x });
    expect(named.S1).toMatchObject({ clipDbfs: null, limitedBy: "noise" });
  });

  const [late, early] = [hard(-15), hard(-47)];
  it.each([
    ["rises through crossover distortion", (x) => late(Math.sign(x) * Math.max(0, Math.abs(x) - 0.0005))],
    ["goes down to a very early clip", early],
  ])("%s", async (_, shape) => {
    const { audio } = plainBench([(x) => shape(x[0])], { noiseDbfs: -125 });
    const { named } = await runLevel({ ...chainKeys(["A"], false), excitation: { levelDbfs: -6 } }, audio);
    expect(Math.abs(named.A.clipDbfs - onePercentDbfs(shape))).toBeLessThan(0.1);
  });
});

describe("level on the simulated bench", () => {
  it("finds the supply rails of every feed, with inputs in groups and a source above the horizon", async () => {
    const { result } = await runLevel({
      interface: { backend: "simulated", railsDbfs: -30, perfectInterface: true },
      order: 1,
      loopback: { output: 5, input: 5 },
      layout: "cube",
      inputs: [
        [1, 2, 3, 4],
        [1, 2, 3, 4],
      ],
      excitation: { levelDbfs: -20 },
    });
    const feeds = result.channels.filter(({ type }) => type === "speaker");
    expect(result.channels).toHaveLength(12);
    for (const { clipDbfs, gainDb, source } of feeds) {
      expect(Math.abs(source.elevationDeg)).toBe(35);
      expect(Math.abs(clipDbfs + gainDb - onePercentDbfs(hard(-30)))).toBeLessThan(0.1);
    }
  });
});

describe("level on a UHJ input", () => {
  it("shifts L and R as the encoder does", async () => {
    // The feeds are the sum and the difference, whose sizes are in the encoding equations (Gerzon, 1985).
    const clip = hard(-24);
    const { audio } = plainBench([
      (x) => clip(x[0] + x[1]),
      (x) => clip(x[0] - x[1]),
      (x) => x[0],
      (x) => x[1],
    ]);
    const { named } = await runLevel({ format: "uhj", outputs: { L: 1, R: 2 }, loopback: undefined }, audio);
    const difference = (radians) =>
      Math.hypot(
        -0.3420201 + 0.5098604 * Math.SQRT2 * Math.cos(radians),
        0.6554516 * Math.SQRT2 * Math.sin(radians),
      );
    const mostDifference = Math.max(...Array.from({ length: 629 }, (_, k) => difference(k / 100)));
    const mostSum = 0.9396926 + 0.185574 * Math.SQRT2;
    expect(Object.keys(named).slice(0, 2)).toEqual(["L", "R"]);
    expect(Math.abs(named.LF.source.azimuthDeg)).toBeLessThan(2);
    expect(named.LF.clipDbfs - named.RF.clipDbfs).toBeCloseTo(dbOf(mostDifference / mostSum), 1);
  });
});

describe.skipIf(missing({ ffmpeg: "ffmpeg" }))("level through a real program", () => {
  it("finds the level of FFmpeg's tanh clipper, and exits with 1 below the limit", async () => {
    const filter = "aeval=0.2*tanh(val(0)/0.2)";
    const command = ["ffmpeg", "-v", "error", "-i", "{in}", "-af", filter, "-c:a", "pcm_f32le", "{out}"];
    const keys = { interface: { backend: "command", command }, level: { minClipDbfs: -21 } };
    const cwd = scratchFolder();
    const { status, json } = await runCli(
      ["level", writeRig(cwd, { ...chainKeys(["A"], false), ...keys }), "--json"],
      { cwd },
    );
    expect(json().channels[0].clipDbfs).toBeCloseTo(
      onePercentDbfs((x) => 0.2 * Math.tanh(x / 0.2)),
      1,
    );
    expect(status).toBe(1);
  });
});
