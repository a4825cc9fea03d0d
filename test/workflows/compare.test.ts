import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { compare } from "../../src/workflows/compare.js";
import { measure } from "../../src/workflows/measure.js";
import { verify } from "../../src/workflows/verify.js";
import { runCli } from "../support/cli.js";
import { rigFrom } from "../support/rigs.js";
import { scratchFolder } from "../support/scratch.js";

const cwd = scratchFolder();
const at = (name) => join(cwd, name);
const HOSTILE = "<img src=x onerror=alert(1)>";

function rigOf(simulated, keys = {}) {
  const bench = {
    backend: "simulated",
    perfectInterface: true,
    tolerancePercent: 0,
    noiseDbfs: -80,
    ...simulated,
  };
  return rigFrom({ interface: bench, excitation: { seconds: 0.5 }, ...keys });
}

beforeAll(async () => {
  await measure(rigOf({ seed: 1 }), { outDir: at("before") });
  await measure(rigOf({ seed: 2 }), { outDir: at("again") });
  await measure(rigOf({ seed: 3, aspect: 1.2 }, { name: HOSTILE, sampleRate: 44100 }), {
    outDir: at("after"),
  });
  await verify(rigOf({}, { kind: "chain" }), { outDir: at("chain") });
  await verify(rigOf({ faults: [{ speaker: "RB", gainDb: -1 }] }, { kind: "chain" }), {
    outDir: at("chain-later"),
  });
});

describe("ambirig compare", () => {
  it("prints the result that it stores, with each run set against the first", async () => {
    const { status, json } = await runCli(
      ["compare", "before", "again/result.json", "after", "--out", "three", "--json"],
      { cwd },
    );
    expect(status).toBe(0);
    const result = json();
    expect(JSON.parse(readFileSync(at("three/result.json"), "utf8"))).toEqual(result);
    expect(readdirSync(at("three")).sort()).toEqual(["report.html", "result.json"]);
    expect(result).toMatchObject({ schemaVersion: 1, kind: "comparison", runKind: "decoder", differs: true });
    expect(result.figures.filter(({ differences }) => differences[0].withinUncertainty === false)).toEqual(
      [],
    );
    // The front angle of a 1.2:1 rectangle is 79.61°.
    const { differences } = result.figures.find(({ id }) => id === "front-angle");
    expect(differences[1]).toMatchObject({ value: expect.closeTo(19.61, 1), withinUncertainty: false });
  });

  it("lists what differs between chains, in a dated folder", async () => {
    const { status, stdout } = await runCli(["compare", "chain", "chain-later"], { cwd });
    expect(status).toBe(0);
    expect(stdout).toMatch(/RB gain +−1\.00 ± 0\.\d\d dB/);
    expect(stdout).toContain("(simulated)");
    expect(existsSync(/^Report: (.*comparison.*)$/m.exec(stdout)[1])).toBe(true);
  });

  it.each([
    [["before", "chain"], "runs-differ"],
    [["before", "nowhere"], "not-a-run"],
  ])("refuses %j, and leaves nothing", async (runs, code) => {
    const { status, json } = await runCli(["compare", ...runs, "--out", "refused", "--json"], { cwd });
    expect([status, json().error.code]).toEqual([2, code]);
    expect(readdirSync(cwd).filter((name) => name.startsWith("refused"))).toEqual([]);
  });

  it("refuses one run, and a folder that holds something", async () => {
    await expect(compare([at("before")])).rejects.toThrow("two or more runs");
    await expect(compare([at("before"), at("again")], { outDir: at("after") })).rejects.toThrow(
      "never overwritten",
    );
  });

  it("tells apart runs whose folders have one name", async () => {
    mkdirSync(at("tuesday"));
    renameSync(at("chain-later"), at("tuesday/chain"));
    const { result } = await compare([at("tuesday/chain"), at("chain"), at("chain")], {
      outDir: at("named"),
    });
    expect(result.runs.map(({ label }) => label)).toEqual(["tuesday/chain", "chain (2)", "chain (3)"]);
  });
});
