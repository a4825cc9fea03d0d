import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { openAudio } from "../../src/devices/backends.js";
import { readWav } from "../../src/formats/wav/read.js";
import { measure } from "../../src/index.js";
import { runCli, startCli } from "../support/cli.js";
import { rigFrom, writeRig } from "../support/rigs.js";
import { at1k, expectRefusal, PROGRAM, SHORT } from "../support/runs.js";
import { scratchFolder } from "../support/scratch.js";

function bench(keys, simulated = {}) {
  const cwd = scratchFolder();
  writeRig(cwd, { interface: { backend: "simulated", ...simulated }, excitation: SHORT, ...keys });
  const run = (...args) => runCli([...args, "--json"], { cwd });
  return {
    cwd,
    run,
    measure: (...flags) => run("measure", "rig.yaml", "--out", "run", ...flags),
    set: (state) => writeFileSync(join(cwd, "bench.json"), JSON.stringify(state)),
    list: (folder) => readdirSync(join(cwd, folder)).sort(),
  };
}
const codesOf = (run) => run.json().findings.map(({ code }) => code);
const peakDb = ({ channels }) =>
  20 *
  Math.log10(
    Math.max(...channels.map((samples) => samples.reduce((most, x) => Math.max(most, Math.abs(x)), 0))),
  );

describe("the demonstration", () => {
  it("calibrates, measures, and leaves a run folder that another machine can analyse again", async () => {
    const { cwd, run, list } = bench();
    const { status, stdout } = await runCli(["demo", "--out", "run"], { cwd, env: { CI: "true" } });
    expect(status).toBe(0);
    expect(stdout).toMatch(/^This decoder is Ambisonic.*\(simulated\)\n[^]*Report: .*report\.html\n$/);
    expect(stdout).not.toContain("\x1b");
    expect(list("run")).toEqual([
      "calibration.json",
      "capture.wav",
      "impulse-responses",
      "report.html",
      "responses.csv",
      "result.json",
      "rig.yaml",
      "run.json",
    ]);
    expect(list("run/impulse-responses")).toEqual(["W.wav", "X.wav", "Y.wav"]);
    expect(readWav(join(cwd, "run/impulse-responses/X.wav")).channels).toHaveLength(4);
    expect(readFileSync(join(cwd, "run/responses.csv"), "utf8")).toMatch(
      /^frequency_hz,speaker,component,magnitude_db,phase_deg\n10,LF,W,/,
    );

    const stored = JSON.parse(readFileSync(join(cwd, "run/result.json"), "utf8"));
    expect(stored).toMatchObject({ schemaVersion: 1, verdict: "ambisonic", provenance: { simulated: true } });
    cpSync(join(cwd, "run"), join(cwd, "moved"), { recursive: true });
    for (const gone of ["run", "calibration", "moved/report.html"])
      rmSync(join(cwd, gone), { recursive: true });
    expect((await run("report", "moved")).json()).toEqual(stored);
    expect(existsSync(join(cwd, "moved/report.html"))).toBe(true);
  });
});

describe("calibrating with the cables as they are", () => {
  it("names each next patch, and then takes the interface out of the result", async () => {
    const { cwd, run, measure, set } = bench({ interface: PROGRAM, calibration: "cal/bench.json" });
    expect(codesOf(await run("measure", "rig.yaml", "--out", "before"))).toContain("uncalibrated");
    expect(at1k(join(cwd, "before"), "RF", "W")[0]).toBeCloseTo(20 * Math.log10(0.3536 * 1.05 * 1.08), 2);
    expect(expectRefusal(await run("calibrate", "rig.yaml"), 3, "not-a-cable")).toMatch(
      /Take the decoder out/,
    );

    // Not the patch that would be suggested: the program finds out for itself.
    set({
      patch: [
        [1, 3],
        [2, 1],
        [3, 4],
      ],
    });
    const first = (await run("calibrate", "rig.yaml")).json();
    expect(first).toMatchObject({
      complete: false,
      passes: [
        [
          { output: 2, input: 1 },
          { output: 1, input: 3 },
          { output: 3, input: 4 },
        ],
      ],
    });
    expect(expectRefusal(await measure(), 2, "calibration-mismatch")).toMatch(/does not cover.*Patch output/);
    set({ patch: first.nextPatch.map(({ output, input }) => [output, input]) });
    expect((await run("calibrate", "rig.yaml")).json()).toMatchObject({ complete: true, nextPatch: [] });

    set({});
    expect(codesOf(await measure())).not.toContain("uncalibrated");
    for (const [speaker, component, gain] of [
      ["RF", "W", 0.3536],
      ["LB", "Y", 0.5],
      ["LF", "X", 0.2887],
    ]) {
      const [db, deg] = at1k(join(cwd, "run"), speaker, component);
      expect(db).toBeCloseTo(20 * Math.log10(gain), 2);
      expect(deg).toBeCloseTo(0, 1);
    }

    for (const [other, reason] of [
      [{ sampleRate: 96000 }, /48000 Hz/],
      [{ interface: { ...PROGRAM, device: "UMC1820" } }, /device/],
      [{ outputs: { W: 1, X: 2, Y: 6 } }, /does not cover/],
      [{ loopback: { output: 4, input: 6 } }, /loopback/],
    ]) {
      writeRig(cwd, { interface: PROGRAM, calibration: "cal/bench.json", ...other }, "other.yaml");
      expect(expectRefusal(await run("measure", "other.yaml"), 2, "calibration-mismatch")).toMatch(reason);
    }
  });

  it("needs a loopback where one output leaves no second cable", async () => {
    expectRefusal(
      await bench({ loopback: undefined, outputs: { W: 1 } }).run("calibrate", "rig.yaml"),
      2,
      "no-loopback",
    );
  });
});

describe("a dropout", () => {
  it("is played again, and the result says so", async () => {
    const { measure, set, list } = bench({ interface: PROGRAM });
    set({ dropouts: 1 });
    const run = await measure();
    expect(run.json().timing.retries).toBe(1);
    expect(run.json().findings).toContainEqual(
      expect.objectContaining({ code: "dropout", severity: "warning" }),
    );
    expect(list("run")).toEqual(expect.arrayContaining(["capture.wav", "capture.dropout-1.wav"]));
  });

  it("is refused after three tries, with the captures kept and no result", async () => {
    const { cwd, measure, set, list } = bench({ interface: PROGRAM });
    set({ dropouts: 99 });
    const run = await measure();
    expect(expectRefusal(run, 3, "dropout")).toMatch(/One frame was lost.*kept in .*run/);
    expect(codesOf(run)).toEqual(["dropout"]);
    expect(readFileSync(join(cwd, "runs.log"), "utf8")).toBe("xxx");
    expect(list("run")).toEqual([
      "capture.dropout-1.wav",
      "capture.dropout-2.wav",
      "capture.wav",
      "refusal.json",
      "rig.yaml",
      "run.json",
    ]);
  });
});

describe("safety", () => {
  /** The peak of everything that was played, and how the run ended. */
  async function played(simulated) {
    const rig = rigFrom({ interface: { backend: "simulated", ...simulated }, excitation: SHORT });
    const audio = await openAudio(rig);
    const play = audio.playAndCapture.bind(audio);
    const levelsDb = [];
    audio.playAndCapture = (stimulus, options) => {
      levelsDb.push(Math.round(peakDb(stimulus)));
      return play(stimulus, options);
    };
    const end = await measure(rig, { audio, outDir: join(scratchFolder(), "run") }).then(
      () => "measured",
      ({ code }) => code,
    );
    return [end, ...levelsDb];
  }

  it("probes 20 dB down, and plays the full level only if that went well", async () => {
    expect(await played({})).toEqual(["measured", -40, -20]);
    expect(await played({ faults: [{ speaker: "RB", gainDb: 30 }] })).toEqual(["clipping", -40]);
    expect(await played({ loopbackUnplugged: true })).toEqual(["no-signal", -40, -40]);
    expect(await played({ faults: ["W", "X", "Y"].map((component) => ({ component, dead: true })) })).toEqual(
      ["no-signal", -40, -40],
    );
    expect(await played({ monitorDb: 0 })).toEqual(["feedback", -40]);
  });

  it("plays above -12 dBFS only on request", async () => {
    const { measure, list } = bench({ excitation: { ...SHORT, levelDbfs: -11 } });
    expect(expectRefusal(await measure(), 2, "too-loud")).toContain("--allow-loud");
    expect(list(".")).toEqual(["rig.yaml"]);
    expect((await measure("--allow-loud")).status).toBe(0);
  });

  it("never overwrites a run, and finds that out before it plays", async () => {
    const { cwd, measure } = bench({ interface: PROGRAM });
    expect((await measure("--strict")).status).toBe(1);
    const before = readFileSync(join(cwd, "run/result.json"), "utf8");
    expectRefusal(await measure(), 2, "folder-not-empty");
    expect(readFileSync(join(cwd, "run/result.json"), "utf8")).toBe(before);
    expect(readFileSync(join(cwd, "runs.log"), "utf8")).toBe("x");
  });

  it.each(["SIGINT", "SIGKILL"])("leaves nothing that looks like a run after %s", async (signal) => {
    const wait = "require('fs').writeFileSync('pid', String(process.pid)); setTimeout(() => {}, 60000)";
    const { cwd, list } = bench({
      interface: { backend: "command", command: [process.execPath, "-e", wait, "{in}", "{out}"] },
    });
    const { child, done } = startCli(["measure", "rig.yaml", "--out", "run", "--json"], {
      cwd,
      env: { TMPDIR: scratchFolder() },
    });
    await expect
      .poll(() => Number(readFileSync(join(cwd, "pid"), "utf8")), { timeout: 60_000 })
      .toBeGreaterThan(0);
    const pid = Number(readFileSync(join(cwd, "pid"), "utf8"));
    child.kill(signal);
    const run = await done;
    if (signal === "SIGKILL") process.kill(pid);
    else {
      expectRefusal(run, 130, "interrupted");
      expect(() => process.kill(pid, 0)).toThrow();
    }
    expect(list(".").filter((name) => !name.endsWith(".partial"))).toEqual(["pid", "rig.yaml"]);
  });
});

describe("a steering decoder", () => {
  it("gets no synthesised verdict, and a real one direction by direction", async () => {
    const steering = { unit: "steering", perfectInterface: true };
    const synthesised = (await bench({}, steering).measure()).json();
    expect(synthesised.verdict).toBe("inconclusive");
    expect(synthesised.findings[0]).toMatchObject({ code: "not-linear", severity: "error" });

    const direct = (await bench({ excitation: { ...SHORT, directions: 8 } }, steering).measure()).json();
    expect(direct.scope.basis).toBe("directions");
    expect(direct.verdict).not.toBe("inconclusive");
    expect(direct.polars[0].points.map(({ azimuthDeg }) => azimuthDeg)).toEqual([
      0, 45, 90, 135, 180, 225, 270, 315,
    ]);
  });

  it.each(["sweep", "mls", "impulse"])(
    "is not what a linear one is taken for, calibrated, by %s",
    async (type) => {
      const { run, measure } = bench({
        // A single impulse has little energy to stand against noise.
        interface: { backend: "simulated", noiseDbfs: -130 },
        calibration: "cal.json",
        excitation: { type, directions: 8, ...(type !== "impulse" && SHORT) },
      });
      await run("calibrate", "rig.yaml");
      const { verdict, linearity, polars } = (await measure()).json();
      expect([verdict, linearity.linear]).toEqual(["ambisonic", true]);
      for (const { rVErrorDeg } of polars.find(({ frequencyHz }) => frequencyHz === 3000).points)
        expect(rVErrorDeg).toBeLessThan(2);
    },
  );
});

describe("groups", () => {
  it("measure the same matrix through too few outputs and inputs", async () => {
    const ideal = { unit: "designed", perfectInterface: true };
    const speakers = [0, 60, 120, 180, -120, -60].map((azimuth, k) => ({
      name: `S${k}`,
      azimuth,
      distance: 2,
      input: (k % 3) + 1,
      group: k < 3 ? 1 : 2,
    }));
    const outputs = { W: 1, X: 2, Y: 3, U: { output: 1, group: 2 }, V: { output: 2, group: 2 } };
    const { cwd, run, measure, list } = bench({ speakers, outputs }, ideal);
    const result = (await measure()).json();
    expect(list("run")).toEqual(expect.arrayContaining(["capture.wav", "capture-4.wav"]));
    expect(result.findings).toEqual([]);
    // The highest rE of second order in two dimensions.
    for (const { rE } of result.polars.find(({ frequencyHz }) => frequencyHz === 3000).points)
      expect(rE).toBeCloseTo(0.866, 2);
    expect(at1k(join(cwd, "run"), "S4", "V")[0]).toBeCloseTo(at1k(join(cwd, "run"), "S1", "V")[0], 2);

    const captures = ["capture.wav", "capture-2.wav", "capture-3.wav", "capture-4.wav"].map((name) =>
      join("run", name),
    );
    expect((await run("analyze", "rig.yaml", ...captures, "--out", "again")).json().polars).toEqual(
      result.polars,
    );
  });
});

describe("a slip of the operator's", () => {
  it("is named when the cables were not moved between groups", async () => {
    const speakers = [30, -30, -150, 150].map((azimuth, k) => ({
      name: `S${k}`,
      azimuth,
      input: (k % 2) + 1,
      group: k < 2 ? 1 : 2,
    }));
    const rig = rigFrom({ interface: PROGRAM, excitation: SHORT, speakers }, { folder: scratchFolder() });
    const { result } = await measure(rig, {
      operator: { ask: async () => {} },
      outDir: join(scratchFolder(), "run"),
    });
    expect(result.findings).toContainEqual(
      expect.objectContaining({ code: "group-repeated", channels: ["S2", "S3"] }),
    );
  });

  it("loses nothing when Ctrl-C comes while the take is checked", async () => {
    const { cwd, run } = bench({ excitation: {} });
    const { child, done } = startCli(["measure", "rig.yaml", "--out", "run", "--json"], { cwd });
    child.stderr.on("data", (text) => text.includes("Checking") && child.kill("SIGINT"));
    expect(expectRefusal(await done, 130, "interrupted")).toContain("ambirig report");
    expect((await run("report", "run")).json().verdict).toBe("ambisonic");
  });
});

describe("bad usage", () => {
  it.each([
    [["measure"]],
    [["mesure", "rig.yaml"]],
    [["measure", "rig.yaml", "--loud"]],
    [["excite", "rig.yaml"]],
    [[]],
  ])(
    "%j exits with 2 and one JSON document",
    async (args) => void expectRefusal(await bench().run(...args), 2, "usage"),
  );

  it("names a bad rig file's line, and the command that a chain wants", async () => {
    expect(expectRefusal(await bench({ sampleRate: 8000 }).measure(), 2, "bad-rig")).toMatch(
      /rig\.yaml.*3.*sampleRate/,
    );
    expect(expectRefusal(await bench({ kind: "chain" }).measure(), 2, "wrong-kind")).toContain("verify");
  });
});
