import { expect, it } from "vitest";
import { analyseChain } from "../../../src/analysis/chain/analyse.js";
import { chainMeasurement, chainResult, chainRig, wire } from "../../support/chains.js";
import { heard, roomRig } from "../../support/loudspeakers.js";

const advice = ({ findings }) => findings.map(({ message }) => message).join("\n");
const trims = ({ channels }) => channels.map(({ gainTrimDb }) => gainTrimDb);
const at = (gainDb) => heard(undefined, { gainDb });

it.each([
  [-2, true],
  [-6, false],
  [-15, false],
  [-35, false],
  [-65, false],
])("advises turning up a channel at %d dB: %s", (gainDb, advised) => {
  const result = chainResult(chainRig(3), { A: { gainDb } });
  expect([result.passed, /Turn it up/.test(advice(result))]).toEqual([false, advised]);
});

it("trims nobody down to a speaker that may be asleep", () => {
  const one = chainResult(roomRig(), { A: at(-30), B: at(-2) }, { all: at(0) });
  expect(trims(one)).toEqual([null, 0, expect.closeTo(-2, 1), expect.closeTo(-2, 1)]);
  const most = chainResult(roomRig(3), { A: at(0) }, { all: at(-30) });
  expect(trims(most)).toEqual([null, null, null]);
  expect(advice(most)).toMatch(/others are asleep/);
});

it("is never ready, and advises no gain, after an error of the measurement", () => {
  const rig = roomRig(3);
  const analysed = (speakers) => {
    const findings = [{ code: "unsteady-gain", severity: "error", channels: [], message: "" }];
    return analyseChain({ ...chainMeasurement(rig, speakers, { all: at(0) }), findings }, rig);
  };
  expect(analysed({})).toMatchObject({ verdict: "not-ready", passed: false });
  const result = analysed({ A: at(-2) });
  expect(trims(result)).toEqual([null, null, null]);
  expect(advice(result)).toMatch(/adjust nothing/);
});

it.each([
  [{ A: { to: {} } }],
  [{ A: { to: { 2: wire() } } }],
  [{ A: { to: { 2: wire() } }, B: { to: { 1: wire() } } }],
])("offers the rig file as a cause beside the cable (%#)", (channels) => {
  expect(advice(chainResult(chainRig(3), channels))).toMatch(/cable.*rig file/);
});

it("offers the microphone as the cause when most speakers read inverted", () => {
  const result = chainResult(roomRig(3), { C: heard() }, { all: heard(undefined, { sign: -1 }) });
  expect(advice(result)).toMatch(/Or C may be the inverted one.*microphone/);
});
