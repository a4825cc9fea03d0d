import { describe, expect, it } from "vitest";
import { methodFindings } from "../../../src/analysis/chain/baseline/findings.js";
import { chainResult, chainRig, checkOf, faultsOf, wire } from "../../support/chains.js";
import { highPass } from "../../support/measurements.js";

const rig = chainRig(4);
const baseline = chainResult(rig, { A: { gainDb: 0.2 } });
const later = (channels = {}, options = {}, on = rig) =>
  chainResult(on, { A: { gainDb: 0.2 }, ...channels }, { baseline, seed: 2, ...options });
const failedChanges = (result) =>
  result.channels.flatMap(({ name, checks }) =>
    checks.filter(({ status }) => status === "fail").map(({ id }) => `${name} ${id}`),
  );

describe("against a baseline", () => {
  it("passes the same chain on another day", () => {
    expect(later()).toMatchObject({ passed: true, findings: [], baseline: { rigName: "Test rig" } });
  });

  it.each([
    ["gain-change", { gainDb: -0.15 }],
    ["delay-change", { delayUs: 3 }],
    ["thd-rise", { thdPercent: 0.02 }],
    ["noise-rise", { noiseDbfs: -90 }],
    ["hum-rise", { humDbfs: -85 }],
    ["crosstalk-rise", { to: { 2: wire(), 4: wire({ gainDb: -70 }) } }],
    ["phase-change", { filter: (hz) => highPass(hz, 1) }],
  ])("fails on a %s that the limits alone would pass", (id, change) => {
    expect(chainResult(rig, { B: change }).passed).toBe(true);
    const result = later({ B: change });
    expect([faultsOf(result), failedChanges(result)]).toEqual([["changed B"], [`B ${id}`]]);
  });

  it("sees what all channels did together, which the median hides", () => {
    const result = later({ A: { gainDb: 1.2 } }, { all: { gainDb: 1, filter: (hz) => highPass(hz, 20) } });
    expect(faultsOf(result)).toEqual([..."ABCD"].map((name) => `changed ${name}`));
    expect(checkOf(result, "C", "gain-change").value).toBeCloseTo(1, 2);
    expect(checkOf(result, "C", "response-change").value).toBeCloseTo(-3.01, 1);
  });

  it("does not fail on less noise or distortion", () => {
    expect(later({ B: { noiseDbfs: -130, thdPercent: 0 } }).passed).toBe(true);
  });

  it("says what happened to the wiring", () => {
    const { findings } = later({ B: { sign: -1 }, C: { to: {} }, D: { to: { 3: wire() } } });
    expect(findings.filter(({ code }) => code === "changed").map(({ message }) => message)).toEqual([
      expect.stringContaining("B has changed since the baseline of 2026-03-14: its polarity has turned"),
      expect.stringContaining("it is dead"),
      expect.stringContaining("it arrives on input 3, not 4"),
    ]);
  });

  it("matches channels by name, and fails on one that came or went", () => {
    const renamed = chainRig(4, { speaker: (i) => (i === 3 ? { name: "Z" } : {}) });
    expect(faultsOf(later({}, {}, renamed))).toEqual(["changed D", "changed Z"]);
  });

  it("compares only the differences between delays without a loopback", () => {
    const result = later({ B: { delayUs: -5 } }, {}, chainRig(4, { loopback: undefined }));
    expect(failedChanges(result)).toEqual(["B delay-change"]);
  });

  it("warns of a baseline that was not ready, or was measured in another way", () => {
    expect(faultsOf(later({}, { baseline: { ...baseline, passed: false } }), "warning")).toEqual([
      "baseline-not-ready",
    ]);
    const louder = chainResult(chainRig(4, { excitation: { levelDbfs: -14 } }));
    expect(methodFindings(baseline, baseline)).toEqual([]);
    expect(methodFindings(louder, baseline)[0].message).toContain("another level");
  });
});
