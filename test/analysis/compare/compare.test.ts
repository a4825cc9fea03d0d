import { describe, expect, it } from "vitest";
import { chainResult, chainRig } from "../../support/chains.js";
import { decoderRig, delay, dualBand, fullAcns, rectangle, ring, times } from "../../support/measurements.js";
import { refusal } from "../../support/refusal.js";
import { PROVENANCE, decoder, compared } from "./compared-runs.js";

const chain = (label, ...rest) => ({
  label,
  folder: label,
  result: { ...chainResult(...rest), provenance: PROVENANCE },
});
const differing = ({ figures }) =>
  figures
    .filter(({ differences }) => differences[0]?.withinUncertainty === false)
    .map(({ channel, id }) => `${channel ?? ""} ${id}`.trim());
const differenceOf = ({ figures }, id, channel = null) =>
  figures.find((f) => f.id === id && f.channel === channel).differences[0];
const codes = ({ findings }) => findings.map(({ code }) => code);

describe("decoder runs", () => {
  const reference = decoder("first", { sigma: 1e-4, seed: 1 });

  it("show a small gain and delay on one speaker, and on no other", () => {
    const sound = dualBand(reference.rig);
    const transfer = (s, c, hz) =>
      s === 2 ? times(sound(s, c, hz), 10 ** (0.05 / 20), delay(hz, 2e-6)) : sound(s, c, hz);
    const comparison = compared("decoder", reference, decoder("second", { transfer, sigma: 1e-4, seed: 2 }));
    expect(differing(comparison).filter((name) => /^[LR]/.test(name))).toEqual([
      "RB level",
      "RB magnitude",
      "RB delay",
    ]);
    expect(differenceOf(comparison, "level", "RB").value).toBeCloseTo(0.05, 2);
    expect(differenceOf(comparison, "delay", "RB").value).toBeCloseTo(2, 1);
  });

  it("show an inverted speaker as half a turn, and NFC that has gone", () => {
    const plain = dualBand(reference.rig, { nfcHz: 0 });
    const transfer = (s, c, hz) => times(plain(s, c, hz), s === 0 ? -1 : 1);
    const comparison = compared("decoder", reference, decoder("second", { transfer }));
    expect(Math.abs(differenceOf(comparison, "phase", "LF").value)).toBeGreaterThan(179);
    expect(differenceOf(comparison, "nfc-corner")).toMatchObject({ value: null, withinUncertainty: false });
    // A first-order high-pass at 27.3 Hz is 4.57 dB down at 20 Hz.
    expect(differenceOf(comparison, "magnitude", "RF")).toMatchObject({
      value: expect.closeTo(4.57, 1),
      frequencyHz: 20,
    });
  });

  it("agree across formats, speaker orders, names and rates, and say how they were matched", () => {
    const speakers = rectangle()
      .toReversed()
      .map((speaker, s) => ({ ...speaker, name: `Out ${s}` }));
    const rig = decoderRig({ speakers, acns: [0, 1, 3], format: "n3d" });
    const comparison = compared(
      "decoder",
      reference,
      decoder("second", { rig, provenance: { sampleRate: 96000 } }),
    );
    expect(differing(comparison)).toEqual([]);
    expect(codes(comparison)).toEqual(["matched-by-position", "format-converted", "method-differs"]);
  });

  it("count a common delay only when both have a loopback", () => {
    const later = (origin) =>
      compared("decoder", reference, decoder("second", { delaySeconds: 0.05, origin }));
    expect(differing(later("loopback"))).toEqual(["LF delay", "RF delay", "RB delay", "LB delay"]);
    expect(differenceOf(later("loopback"), "delay", "LF").value).toBeCloseTo(50_000, 0);
    expect(differing(later("responses"))).toEqual([]);
  });

  it("of other layouts are compared where they meet, with the rest named", () => {
    const rig = decoderRig({ speakers: ring(6), acns: fullAcns(1) });
    const comparison = compared(
      "decoder",
      reference,
      decoder("second", { rig, transfer: dualBand(rig, { decoded: [0, 1, 3] }) }),
    );
    expect(
      comparison.findings.filter(({ code }) => code === "not-compared").map(({ channels }) => channels),
    ).toEqual([["S2", "S5"], ["Z"]]);
    // W is 1/4 on a rectangle and 1/6 on a hexagon.
    expect(differenceOf(comparison, "level", "LF").value).toBeCloseTo(-3.52, 2);
    expect(JSON.parse(JSON.stringify(comparison))).toEqual(comparison);
  });
});

describe("chain runs", () => {
  const rig = chainRig(4);
  const [a, b] = rig.speakers.map(({ name }) => name);

  it("of one chain agree", () => {
    const runs = Array.from({ length: 11 }, (_, seed) =>
      chain(`run ${seed}`, rig, {}, { sigma: 1e-3, seed }),
    );
    expect(runs.slice(1).flatMap((run, i) => differing(compared("chain", runs[i], run)))).toEqual([]);
  });

  it("show what changed on each channel", () => {
    const changes = { [a]: { gainDb: -0.2 }, [b]: { delayUs: 5, sign: -1, humDbfs: -80 } };
    const comparison = compared("chain", chain("first", rig), chain("second", rig, changes, { seed: 2 }));
    expect(differing(comparison)).toEqual([`${a} gain`, `${b} polarity`, `${b} delay`, `${b} noise`]);
    expect(differenceOf(comparison, "gain", a).value).toBeCloseTo(-0.2, 2);
    expect(differenceOf(comparison, "delay", b).value).toBeCloseTo(5, 1);
  });

  it("are refused when one is acoustic, or when they share no channel", () => {
    const first = chain("first", rig);
    const altered = (result) => ({ ...first, label: "second", result: { ...first.result, ...result } });
    const strangers = first.result.channels.map((channel) => ({
      ...channel,
      name: `${channel.name}x`,
      output: channel.output + 8,
    }));
    expect(refusal(() => compared("chain", first, altered({ mode: "acoustic" }))).message).toContain(
      "second is acoustic",
    );
    expect(refusal(() => compared("chain", first, altered({ channels: strangers }))).message).toContain(
      "no channel in common",
    );
  });
});
