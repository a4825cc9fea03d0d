import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { packagePath } from "../../src/package.js";
import { faultsOf, PROGRAM } from "../support/chains.js";
import { runCli } from "../support/cli.js";
import { writeRig } from "../support/rigs.js";
import { scratchFolder } from "../support/scratch.js";
import { SHORT, speakers, verify } from "./verify-rigs.js";

const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));

/** A folder with rig.yaml for the chain of `links`, and a plain loopback after the last speaker. */
function programRig(count, links, keys = {}, noiseDbfs = -100) {
  const folder = scratchFolder();
  const loop = count + 1;
  const spec = { inputs: loop, noiseDbfs, links: [...links, { from: loop, to: loop }] };
  writeFileSync(join(folder, "chain.json"), JSON.stringify(spec));
  const rig = { kind: "chain", interface: PROGRAM, speakers: speakers(count) };
  writeRig(folder, { ...rig, loopback: { output: loop, input: loop }, ...keys });
  return folder;
}

describe("eight channels of an independent chain, with a fault in each", () => {
  // At -20 dBFS, x + a2·x² + a3·x³ has harmonics of a2·A²/2 and a3·A³/4, and a fundamental of A + 3·a3·A³/4.
  const [a2, a3, peak] = [0.12, 2, 0.1];
  const fundamental = 1 + 0.75 * a3 * peak ** 2;
  const thdPercent = (100 * Math.hypot((a2 * peak) / 2, (a3 * peak ** 2) / 4)) / fundamental;
  const links = [
    { from: 1, to: 8, gain: 1.02, delayUs: 3.3 },
    { from: 2, to: 2, gain: -1, delayUs: 5.2, highPassHz: 1 },
    { from: 3, to: 3, gain: 0.8 },
    { from: 4, to: 4, delayUs: 12_510.4 },
    { from: 6, to: 6, a2, a3 },
    { from: 7, to: 7 },
    { from: 7, to: 5, gain: 0.01 },
    { from: 8, to: 1, gain: 0.99 },
  ];
  let folder, run, result;
  beforeAll(async () => {
    folder = programRig(8, links);
    run = await verify(folder, "--json", "--junit", "run/junit.xml");
    result = run.json();
  });

  it("names every fault, and exits with 1", () => {
    expect([run.status, result.passed]).toEqual([1, false]);
    expect(faultsOf(result)).toEqual([
      "channels-swapped A H",
      "crosstalk G E",
      "dead-channel E",
      "delay-mismatch D",
      "distortion F",
      "gain-mismatch C",
      "polarity-inverted B",
    ]);
  });

  it("reads gain to 0.02 dB, delay to 0.5 µs and THD to 5 % of its value", () => {
    for (const { from, gain = 1, delayUs = 0, a3: cubic } of links.filter(({ to }) => to !== 5)) {
      const channel = result.channels[from - 1];
      const gainDb = 20 * Math.log10(Math.abs(gain) * (cubic ? fundamental : 1));
      expect(Math.abs(channel.gainDb - gainDb)).toBeLessThan(0.02);
      expect(Math.abs(channel.delayUs - delayUs)).toBeLessThan(0.5);
      expect(channel.polarity).toBe(Math.sign(gain));
    }
    expect(Math.abs(result.channels[5].thdPercent / thdPercent - 1)).toBeLessThan(0.05);
    expect(result.channels[6].crosstalkDb).toBeCloseTo(-40, 1);
    // White noise up to 24 kHz, of which 20 kHz counts.
    expect(Math.abs(result.channels[0].noiseDbfs - (-100 + 10 * Math.log10(20 / 24)))).toBeLessThan(0.3);
  });

  it("plays at most 20 s", () => {
    expect(result.timing.stimulusSeconds).toBeLessThanOrEqual(20);
  });

  it("prints what it stores, and writes JUnit XML", () => {
    expect(readJson(folder, "run", "result.json")).toEqual(result);
    expect(readFileSync(join(folder, "run", "junit.xml"), "utf8")).toMatch(/<testsuites [^>]*failures="9"/);
  });
});

describe("acoustic mode", () => {
  it("finds distances to 1 cm in an independent room, also behind a stronger reflection", async () => {
    const latencyUs = 1234;
    const distancesM = [2, 2.437, 1.561];
    const sound = (from, pathM, gain) => ({
      from,
      to: 1,
      gain,
      highPassHz: 70,
      delayUs: latencyUs + (1e6 * pathM) / 343,
    });
    const links = distancesM.flatMap((distanceM, i) => {
      const sign = i === 2 ? -1 : 1;
      return [
        sound(i + 1, distanceM, (0.5 * sign) / distanceM),
        sound(i + 1, distanceM + 1.3, sign * (i === 1 ? 0.5 : 0.1)),
        sound(i + 1, distanceM + 4.9, sign * 0.1),
      ];
    });
    const acoustic = { latencyUs, microphone: "mic.txt" };
    const folder = programRig(3, links, { speakers: speakers(3, 1), acoustic, excitation: SHORT }, -85);
    writeFileSync(
      join(folder, "mic.txt"),
      '"Sens Factor =-.7312dB, SERNO: 7000001"\r\n20\t2\r\n20000\t2\r\n',
    );
    const { stdout, status } = await verify(folder);
    const { channels } = readJson(folder, "run", "result.json");

    channels.forEach(({ distanceM, gainDb }, i) => {
      expect(Math.abs(distanceM - distancesM[i])).toBeLessThan(0.01);
      expect(Math.abs(gainDb - (20 * Math.log10(0.5 / distancesM[i]) - 2))).toBeLessThan(0.15);
    });
    expect(channels.map(({ polarity }) => polarity)).toEqual([1, 1, -1]);
    expect(status).toBe(1);
    expect(stdout).toMatch(/A +7\.06\d +2\.00\d +-14\.\d\d +1\.274 +61\.2 +-1\.7\d/);
  });

  it("finds the speaker that stands too near in the example room", async () => {
    const out = join(scratchFolder(), "run");
    const result = (
      await runCli(["verify", packagePath("rigs/simulated-room.yaml"), "--out", out, "--json"])
    ).json();
    expect(faultsOf(result)).toEqual(["delay-mismatch RB", "gain-mismatch RB"]);
    for (const { name, distanceM } of result.channels) {
      expect(Math.abs(distanceM - (name === "RB" ? 1.7 : 2))).toBeLessThan(0.01);
    }
  });
});

describe("--baseline", () => {
  const wires = (gain) => [1, 2, 3].map((n) => ({ from: n, to: n, gain: n === 2 ? gain : 1 }));
  let good, goodRun;
  beforeAll(async () => {
    good = programRig(3, wires(1), { excitation: SHORT });
    goodRun = await verify(good);
  });

  it("says ready, with status 0, for a good chain", () => {
    expect(goodRun.status).toBe(0);
    expect(goodRun.stdout).toContain("Ready. All 3 channels pass.");
    expect(goodRun.stdout).toMatch(/B +pass +2 +normal +0\.00 +0\.0 /);
  });

  it("fails on a change within the limits, and so does `report` elsewhere without the baseline's folder", async () => {
    const folder = programRig(3, wires(0.97), { excitation: SHORT });
    cpSync(join(good, "run"), join(folder, "good"), { recursive: true });
    const { status, stdout } = await verify(folder, "--baseline", "good");
    expect(status).toBe(1);
    expect(stdout).toMatch(/B has changed since the baseline of [\d-]+: its gain is down by 0.26 dB/);

    const elsewhere = join(scratchFolder(), "moved");
    const stored = readJson(folder, "run", "result.json");
    cpSync(join(folder, "run"), elsewhere, { recursive: true });
    rmSync(folder, { recursive: true });
    const again = (await runCli(["report", elsewhere, "--json"])).json();
    expect([faultsOf(again), again.channels]).toEqual([["changed B"], stored.channels]);
  });

  it("lets `analyze` judge a chain's recording", async () => {
    const { json } = await runCli(["analyze", "rig.yaml", "run/capture.wav", "--out", "again", "--json"], {
      cwd: good,
    });
    expect(json().channels).toEqual(readJson(good, "run", "result.json").channels);
    expect(existsSync(join(good, "again", "report.html"))).toBe(true);
  });
});
