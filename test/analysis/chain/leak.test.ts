import { describe, expect, it } from "vitest";
import { chainResult, checkOf, faultsOf, lowPass, wire } from "../../support/chains.js";
import { heard, loudspeaker, roomRig, subwoofer } from "../../support/loudspeakers.js";
import { highPass, times } from "../../support/measurements.js";

const speaker = loudspeaker();
const SIGMA = { sigma: 1e-6 };
/** The direct sound of A is at -46 dB. B stands 0.4 m further away, and C is 4 dB low. */
const faulty = (leak) => ({
  A: heard(speaker, { gainDb: -40, leak }),
  B: heard(speaker, { gainDb: -40, metres: 2.4, leak }),
  C: heard(speaker, { gainDb: -44, leak }),
  D: heard(speaker, { gainDb: -40, leak }),
});
const FAULTS = ["delay-mismatch B", "gain-mismatch C"];

function expectTruth({ channels: [a, b, c] }) {
  expect(Math.abs(b.delayUs - a.delayUs - 4e5 / 343)).toBeLessThan(1);
  expect([b.gainDb - a.gainDb, c.gainDb - a.gainDb]).toEqual([
    expect.closeTo(-1.58, 1),
    expect.closeTo(-4, 1),
  ]);
}

describe("an output that leaks into the microphone's input", () => {
  it.each([
    [{ gainDb: -40 }, true],
    [{ gainDb: -50, sign: -1, filter: (hz) => highPass(hz, 15) }, true],
    [{ gainDb: -35, delayUs: 40, filter: (hz) => highPass(hz, 20_000) }, true],
    [{ gainDb: -60 }, true],
    [{ gainDb: -85 }, false],
  ])("is kept out of the direct sound: %j", (leak, matters) => {
    const result = chainResult(roomRig(), faulty(wire(leak)), SIGMA);
    expect(faultsOf(result)).toEqual(FAULTS);
    expect(faultsOf(result, "warning").includes("leak A B C D")).toBe(matters);
    expect(result.channels[0].distanceM).toBeCloseTo(2, 2);
    expectTruth(result);
  });

  it("leaves the tail of its coupling capacitor within the error bars", () => {
    const result = chainResult(
      roomRig(),
      faulty(wire({ gainDb: -35, filter: (hz) => highPass(hz, 15) })),
      SIGMA,
    );
    const { value, uncertainty, status } = checkOf(result, "C", "gain");
    expect(Math.abs(value - (-4 + 1.58 / 2))).toBeLessThan(uncertainty);
    expect(status).toBe("fail");
  });

  it.each([-40, -55])("is found without a loopback, at %d dB, by coming at one instant", (gainDb) => {
    const result = chainResult(roomRig(4, { loopback: undefined }), faulty(wire({ gainDb })), SIGMA);
    expect(faultsOf(result)).toEqual(FAULTS);
    expectTruth(result);
  });

  it("is found behind electronics whose latency the rig does not state, by the stated distance", () => {
    const rig = roomRig(4, { speaker: () => ({ distance: 2 }) });
    expectTruth(chainResult(rig, faulty(wire({ gainDb: -56, delayUs: 850 })), SIGMA));
  });

  it.each([undefined, "subwoofer"])("is no speaker of the role %s", (role) => {
    const rig = roomRig(3, { speaker: (i) => (i === 2 && role ? { role } : {}) });
    const C = { to: { 1: wire({ gainDb: -46, filter: (hz) => highPass(hz, 20) }) } };
    const result = chainResult(rig, { C }, { all: heard(speaker, { gainDb: -40 }), ...SIGMA });
    expect(faultsOf(result)).toEqual(["dead-channel C"]);
    expect(result.findings[0].message).toMatch(/^C is silent.*leak/);
  });

  it.each([{}, { loopback: undefined }])("does not make an unplugged microphone ready: %j", (keys) => {
    const result = chainResult(roomRig(4, keys), {}, { all: { to: { 1: wire({ gainDb: -60 }) } }, ...SIGMA });
    expect(faultsOf(result)).toEqual(["dead-channel A B C D"]);
  });

  it("does not hide that a speaker carries only bass", () => {
    const C = heard(subwoofer(), { leak: wire({ gainDb: -15 }) });
    expect(faultsOf(chainResult(roomRig(3), { C }, { all: heard() }))).toEqual(["band-limited C"]);
  });
});

describe("sound that resembles a leak", () => {
  it("passes speakers 20 cm from the microphone", () => {
    const result = chainResult(roomRig(2), {}, { all: heard(speaker, { metres: 0.2 }) });
    expect(result).toMatchObject({ passed: true, findings: [] });
    expect(result.channels[0].distanceM).toBeCloseTo(0.2, 3);
  });

  it("passes equally distant speakers without a loopback", () => {
    const result = chainResult(
      roomRig(3, { loopback: undefined }),
      {},
      { all: heard(speaker, { metres: 0.01 }) },
    );
    expect([result.verdict, faultsOf(result, "warning")]).toEqual(["ready", ["no-distance"]]);
  });

  it("passes them in a room that lifts the infrasound of sealed boxes above their treble", () => {
    const dull = (hz) => times(speaker(hz), lowPass(hz, 2500));
    const all = heard(dull, { metres: 0.01, echoes: [4, 6, 9, 11, 14].map((ms) => [ms, 0.6]) });
    expect(chainResult(roomRig(3, { loopback: undefined }), {}, { all }).verdict).toBe("ready");
  });

  it("still measures a speaker at a third of its stated distance", () => {
    const result = chainResult(roomRig(1, { speaker: () => ({ distance: 6 }) }), { A: heard() });
    expect(faultsOf(result, "warning")).toEqual(["distance-mismatch A"]);
  });
});

it("times equal speakers at any distance within 10 µs, at 30 dB over the noise", () => {
  const metres = [0.83, 1.5, 2.2371, 3.9, 6.05];
  const design = loudspeaker({ crossoversHz: [400, 2800], slope: "Linkwitz-Riley 4" });
  const speakers = metres.map((m, k) => ["ABCDE"[k], heard(design, { metres: m, echoes: [[1.3 + k, 0.8]] })]);
  const { channels } = chainResult(roomRig(5, { loopback: undefined }), Object.fromEntries(speakers), {
    sigma: 0.005,
  });
  channels.forEach(({ delayUs }, k) =>
    expect(Math.abs(delayUs - (1e6 * (metres[k] - 0.83)) / 343)).toBeLessThan(10),
  );
});
