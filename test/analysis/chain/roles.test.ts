import { describe, expect, it } from "vitest";
import { analyseChain } from "../../../src/analysis/chain/analyse.js";
import { compareRuns } from "../../../src/analysis/compare/compare.js";
import { compareChains } from "../../../src/analysis/compare/kinds/chain.js";
import { verifyJunit } from "../../../src/report/pages/verify/junit.js";
import { chainText } from "../../../src/report/terminal/chain.js";
import { chainMeasurement, chainResult, chainRig, checkOf, faultsOf, wire } from "../../support/chains.js";
import { butterworth, heard, loudspeaker, roomRig, subwoofer } from "../../support/loudspeakers.js";

const roles = (byName) => ({ speaker: (i) => (byName["ABCDEF"[i]] ? { role: byName["ABCDEF"[i]] } : {}) });
const filter = butterworth("low", 4, 80);
const oneSub = chainRig(4, roles({ D: "subwoofer" }));
const twoSubs = chainRig(4, roles({ C: "subwoofer", D: "subwoofer" }));

describe("a channel that carries only bass", () => {
  it.each([
    [4, 50],
    [4, 80],
    [2, 120],
    [8, 250],
  ])("is not dead behind a low-pass of order %d at %d Hz", (order, hz) => {
    const result = chainResult(chainRig(4), { D: { filter: butterworth("low", order, hz) } });
    expect(faultsOf(result)).toEqual(["band-limited D"]);
    expect(result.findings[0].message).toMatch(/carries only bass.*role: subwoofer/);
    const room = chainResult(roomRig(3), { C: heard(subwoofer(hz, order)) }, { all: heard(), sigma: 1e-3 });
    expect(faultsOf(room)).toEqual(["band-limited C"]);
  });

  it("is not a speaker that has lost its tweeter", () => {
    const C = heard(subwoofer(2000));
    expect(faultsOf(chainResult(roomRig(3), { C }, { all: heard() }))).toContain("response-mismatch C");
  });
});

describe("role: subwoofer", () => {
  it("is measured in its own band, and left out of the median and the vectors", () => {
    const result = chainResult(oneSub, {
      D: { gainDb: 10, delayUs: 3000, filter: butterworth("low", 4, 200) },
    });
    expect(result).toMatchObject({ verdict: "ready", median: { gainDb: expect.closeTo(0, 2) } });
    expect(result.channels[3]).toMatchObject({ gainDb: expect.closeTo(10, 2), polarity: 1, response: null });
    expect(result.localisation.rV.worstShiftDeg).toBeLessThan(0.1);
    expect(JSON.parse(JSON.stringify(result))).toEqual(result);
  });

  it("reads the delay of a feed without a low-pass", () => {
    const { delayUs } = chainResult(oneSub, { D: { delayUs: 12_345 } }).channels[3];
    expect(Math.abs(delayUs - 12_345)).toBeLessThan(10);
  });

  it.each([
    [{}, []],
    [{ delayUs: 100 }, []],
    [{ delayUs: 2000 }, ["delay-mismatch C", "delay-mismatch D"]],
    [{ gainDb: -3 }, ["gain-mismatch C", "gain-mismatch D"]],
    [{ sign: -1 }, ["polarity-inverted D"]],
    [{ to: {} }, ["dead-channel D"]],
    [{ to: { 4: wire({ filter: butterworth("high", 8, 500) }) } }, ["dead-channel D"]],
    [{ to: { 4: wire({ filter }), 1: wire({ gainDb: -40 }) } }, ["crosstalk D A"]],
  ])("is matched with its fellow: %j", (D, faults) => {
    const result = chainResult(twoSubs, { C: { filter }, D: { filter, ...D } });
    expect([faultsOf(result), result.passed]).toEqual([faults, faults.length === 0]);
  });

  it("may get every channel's bass, and is named when swapped", () => {
    const managed = { to: { 1: wire(), 4: wire({ filter: butterworth("low", 2, 80) }) } };
    expect(faultsOf(chainResult(oneSub, { A: managed, D: { filter } }))).toEqual([]);
    const swapped = { A: { to: { 4: wire() } }, D: { to: { 1: wire({ filter }) } } };
    expect(faultsOf(chainResult(oneSub, swapped))).toEqual(["channels-swapped A D"]);
  });

  it("is not called dead when rumble would hide it", () => {
    const measurement = chainMeasurement(oneSub, { D: { filter } });
    for (const { path } of measurement.channels[3].received)
      measurement.frequenciesHz.forEach((hz, i) => hz < 100 && (path.response.sigma[i] = 1));
    const result = analyseChain(measurement, oneSub);
    expect([result.verdict, faultsOf(result, "warning")]).toEqual(["inconclusive", ["inconclusive D"]]);
  });

  it("is warned of when far below the others", () => {
    expect(faultsOf(chainResult(oneSub, { D: { filter, gainDb: -30 } }), "warning")).toContain(
      "gain-mismatch D",
    );
  });

  it.each([1, -1])(
    "has the sign %d in a room that doubles its bass, and takes no part in the trims",
    (sign) => {
      const echoes = [
        [2, 0.7],
        [7, 0.6],
        [13, 0.5],
        [22, -0.4],
      ];
      const C = heard(subwoofer(), { metres: 3.5, sign, echoes });
      const result = chainResult(
        roomRig(3, roles({ C: "subwoofer" })),
        { C },
        { all: heard(loudspeaker()), sigma: 1e-3 },
      );
      expect(faultsOf(result)).toEqual(sign > 0 ? [] : ["polarity-inverted C"]);
      expect(result.passed).toBe(sign > 0);
      expect(result.channels.map(({ delayTrimUs }) => delayTrimUs)).toEqual([
        expect.closeTo(0, 0),
        expect.closeTo(0, 0),
        null,
      ]);
    },
  );

  it("is held to its baseline, and compared, in its own band", () => {
    const [baseline, same, louder, lower] = [
      {},
      {},
      { gainDb: 1 },
      { filter: butterworth("low", 4, 70) },
    ].map((D) => (options) => chainResult(oneSub, { D: { filter, ...D } }, options));
    const options = { baseline: baseline(), seed: 2 };
    expect(same(options).passed).toBe(true);
    expect(checkOf(louder(options), "D", "gain-change")).toMatchObject({
      status: "fail",
      value: expect.closeTo(1, 2),
    });
    expect(checkOf(lower(options), "D", "response-change").status).toBe("fail");

    const runs = [baseline(), louder({ seed: 2 })].map((result, k) => ({
      label: `${k}`,
      folder: "",
      result,
    }));
    const differing = compareRuns("chain", compareChains(runs)).figures.filter(
      ({ differences }) => differences[0]?.withinUncertainty === false,
    );
    expect(differing.map(({ channel, id }) => `${channel} ${id}`)).toEqual(["D gain"]);
  });
});

describe("role: unused", () => {
  const rig = chainRig(4, roles({ D: "unused" }));

  it.each([
    { to: {}, noiseDbfs: -40 },
    { gainDb: -9, sign: -1 },
  ])("is not judged: %j", (D) => {
    const result = chainResult(rig, { D }, { baseline: chainResult(chainRig(4)) });
    expect(result).toMatchObject({ passed: true, findings: [] });
    expect(chainText(result, "")).toMatch(/D \(unused\) +- [^]*All 3 channels pass/);
    expect(verifyJunit(result)).toMatch(/<testsuite name="D"[^>]*skipped="1"/);
  });

  it("may be silent in a room", () => {
    const result = chainResult(roomRig(3, roles({ A: "unused" })), { A: { to: {} } }, { all: heard() });
    expect(result).toMatchObject({ passed: true, findings: [] });
  });

  it("must not feed a speaker", () => {
    const swapped = { A: { to: { 4: wire() } }, D: { to: { 1: wire() } } };
    expect(faultsOf(chainResult(rig, swapped))).toEqual(["channels-swapped A D"]);
  });
});
