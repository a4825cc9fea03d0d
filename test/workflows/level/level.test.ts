import { appendFileSync, cpSync, existsSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { brotliDecompressSync } from "node:zlib";
import { beforeAll, describe, expect, it } from "vitest";
import { packagePath } from "../../../src/package.js";
import { level, reportLevel } from "../../../src/workflows/level/level.js";
import { runCli } from "../../support/cli.js";
import { rigFrom } from "../../support/rigs.js";
import { scratchFolder } from "../../support/scratch.js";
import {
  chainKeys,
  dbOf,
  gainOf,
  hard,
  onePercentDbfs,
  plainBench,
  runLevel,
  soft,
  spectrumOf,
} from "./clippers.js";

describe("level on a chain", () => {
  const shapes = { hard: hard(-19.3), soft: soft(-10), "<b>clean": (x) => 0.5 * x };
  const bench = plainBench([...Object.values(shapes).map((shape, o) => (x) => shape(x[o])), () => 0]);
  let run;
  beforeAll(async () => {
    const keys = { ...chainKeys([...Object.keys(shapes), "dead"], false), excitation: { levelDbfs: -4 } };
    run = await runLevel(keys, bench.audio);
  });

  it.each(["hard", "soft"])("agrees with the spectrum of a %s clipper", (name) => {
    const { clipDbfs, clipUncertaintyDb, steps } = run.named[name];
    expect(Math.abs(clipDbfs - onePercentDbfs(shapes[name]))).toBeLessThan(clipUncertaintyDb);
    expect(clipUncertaintyDb).toBeLessThan(0.1);
    for (const step of steps) {
      const truth = spectrumOf(shapes[name], step.levelDbfs);
      expect(step.gainDb).toBeCloseTo(truth.gainDb, 2);
      if (truth.thdPercent < 0.5) continue;
      // The bench clips samples, so its higher harmonics fold back onto these.
      expect(step.thdPercent / truth.thdPercent).toBeCloseTo(1, 1);
      expect(step.thdnPercent / truth.thdnPercent).toBeCloseTo(1, 1);
    }
  });

  it("gives no figure for a channel that never clips", () => {
    expect(run.named["<b>clean"]).toMatchObject({
      clipDbfs: null,
      cleanToDbfs: -4,
      limitedBy: "level",
      gainDb: -6.02,
    });
  });

  it("stops at levelDbfs, within a step of clipping, and at once where nothing comes back", () => {
    const [hardDbfs, softDbfs, cleanDbfs, deadDbfs] = bench.peaksDbfs();
    expect(cleanDbfs).toBeCloseTo(-4, 4);
    expect(hardDbfs).toBeLessThan(run.named.hard.clipDbfs + 3);
    expect(softDbfs).toBeLessThan(run.named.soft.clipDbfs + 3);
    expect(deadDbfs).toBeLessThan(-35);
    expect(run.result.findings[0]).toMatchObject({ code: "dead-channel", channels: ["dead"] });
  });

  it("reads white noise, plain and A-weighted, and the dynamic range", () => {
    const { noiseDbfs, noiseADbfs, dynamicRangeDb, clipDbfs } = run.named.hard;
    const inBand = -110 + 10 * Math.log10(19_980 / 24_000);
    expect(Math.abs(noiseDbfs - inBand)).toBeLessThan(0.3);
    // The A curve has a noise bandwidth of 12.5 kHz within 20 kHz.
    expect(Math.abs(noiseADbfs - inBand + 2.05)).toBeLessThan(0.3);
    expect(Math.abs(dynamicRangeDb - (clipDbfs - 3.01 - inBand))).toBeLessThan(0.35);
  });

  it("keeps a user's names as text", () => {
    expect(readFileSync(run.reportPath, "utf8")).not.toContain("<b>clean");
  });

  it("reopens, with the limits that its rig file now has", async () => {
    expect((await runCli(["report", run.folder, "--json"])).json()).toEqual(
      JSON.parse(JSON.stringify(run.result)),
    );
    appendFileSync(
      join(run.folder, "rig.yaml"),
      "level: { minClipDbfs: -3, minDynamicRangeDb: 60, maxNoiseDbfs: -120 }\n",
    );
    const { status, json } = await runCli(["report", run.reportPath, "--json", "--strict"]);
    expect(status).toBe(1);
    expect(json().channels.map(({ checks }) => checks.map((check) => check.status).join())).toEqual([
      "fail,pass,fail,pass",
      "fail,pass,fail,pass",
      "inconclusive,pass,fail,pass",
      "",
    ]);
  });
});

describe("level on a decoder", () => {
  it("finds the source that adds up most in a feed", async () => {
    const clip = hard(-16);
    const feed = (deg) => {
      const [cos, sin] = [Math.cos((deg * Math.PI) / 180), Math.sin((deg * Math.PI) / 180)];
      return (x) => clip(0.5 * x[0] + 0.6 * (cos * x[1] + sin * x[2]));
    };
    const speakers = [0, 120, -120].map((azimuth, i) => ({ name: `S${i}`, azimuth, input: i + 1 }));
    const { audio } = plainBench([10, 117, -125].map(feed));
    const { named, result } = await runLevel(
      { speakers, loopback: undefined, excitation: { levelDbfs: -13 } },
      audio,
    );
    expect(named.S1.source).toEqual({ azimuthDeg: 117, elevationDeg: 0 });
    expect(named.S2.source.azimuthDeg).toBe(-125);
    expect(result.worst.clipDbfs).toBeCloseTo(onePercentDbfs(clip) - dbOf(0.5 * Math.SQRT1_2 + 0.6), 1);
    // No component clips alone.
    expect(["W", "X", "Y"].map((name) => named[name].clipDbfs)).toEqual([null, null, null]);
    expect(result.passed).toBe(true);
  });

  it("stops a tone that drives another feed far into clipping, and no sooner", async () => {
    const feeds = [(x) => hard(-29)(x[0] + x[1]), (x) => hard(-26)(x[0] + x[1]), (x) => 1.2 * x[0] - x[2]];
    const speakers = [0, 120, -120].map((azimuth, i) => ({ name: `S${i}`, azimuth, input: i + 1 }));
    const { audio, peaksDbfs } = plainBench(feeds);
    const { named } = await runLevel(
      { speakers, loopback: undefined, excitation: { levelDbfs: -13 } },
      audio,
    );
    expect(named.W).toMatchObject({
      heardAt: "S2",
      limitedBy: "other-feed",
      overdrives: "S0",
      clipDbfs: null,
    });
    expect(peaksDbfs()[0]).toBeLessThan(-29 + 8.1);
    expect(named.S1.clipDbfs - named.S0.clipDbfs).toBeCloseTo(3, 1);
  });
});

describe("level and the interface", () => {
  it("tells the interface's outputs and inputs from the unit", async () => {
    const [dac, unit] = [hard(-25), hard(-26)];
    const { audio } = plainBench([
      (x) => dac(x[0]),
      (x) => gainOf(28) * dac(x[1]),
      (x) => unit(dac(x[2])),
      (x) => dac(x[3]),
    ]);
    const { result, named } = await runLevel(chainKeys(["output", "input", "unit"]), audio);
    expect(result.channels.map(({ limitedBy }) => limitedBy)).toEqual([
      "interface-output",
      "interface-input",
      "unit",
    ]);
    expect([named.output.clipDbfs, named.input.clipDbfs]).toEqual([null, null]);
    expect(named.unit.clipDbfs).toBeCloseTo(onePercentDbfs(unit), 1);
  });
});

describe("level's refusals", () => {
  it("plays nothing loud unless it is allowed to", async () => {
    const { audio, peaksDbfs } = plainBench([(x) => x[0]]);
    const rig = rigFrom({ ...chainKeys(["A"], false), excitation: { levelDbfs: -6 } });
    await expect(level(rig, { audio })).rejects.toMatchObject({ code: "too-loud" });
    expect(peaksDbfs()).toEqual([-Infinity]);
  });

  it("keeps what an interrupted run captured, which stays refused", async () => {
    const [stop, outDir] = [new AbortController(), join(scratchFolder(), "run")];
    const { audio } = plainBench([(x) => x[0]]);
    const onProgress = (step, fraction) => step.startsWith("Stepping") && fraction > 0 && stop.abort();
    const running = level(rigFrom(chainKeys(["A"], false)), {
      audio,
      outDir,
      onProgress,
      signal: stop.signal,
    });
    await expect(running).rejects.toMatchObject({ code: "interrupted" });
    expect(existsSync(join(outDir, "capture.wav"))).toBe(true);
    expect(() => reportLevel(outDir)).toThrow(/was refused/);
  });
});

describe("a stored level run of version 1", () => {
  function unpacked() {
    const folder = scratchFolder();
    cpSync(packagePath("test/fixtures/level-v1"), folder, { recursive: true });
    writeFileSync(
      join(folder, "capture.wav"),
      brotliDecompressSync(readFileSync(join(folder, "capture.wav.br"))),
    );
    return folder;
  }

  it("opens, and shows the hard clipper at -60 dBFS that made it", () => {
    expect(reportLevel(unpacked()).result.channels[0].clipDbfs).toBeCloseTo(onePercentDbfs(hard(-60)), 1);
  });

  it("is refused with a capture that was cut short", () => {
    const folder = unpacked();
    truncateSync(join(folder, "capture.wav"), 100_000);
    expect(() => reportLevel(folder)).toThrow(/capture\.wav/);
  });
});
