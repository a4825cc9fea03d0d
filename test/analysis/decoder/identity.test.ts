import { describe, expect, it } from "vitest";
import { identifyDecoder } from "../../../src/analysis/decoder/identity/identify.js";
import {
  decoderRig,
  dualBand,
  fullAcns,
  highPass,
  horizontalAcns,
  measurementOf,
  ring,
  sn3d,
  sphere,
  times,
} from "../../support/measurements.js";
import { CUBE, DODECAHEDRON, QUIET } from "./support.js";

const identify = (rig, settings, options = QUIET) =>
  identifyDecoder(measurementOf(rig, dualBand(rig, settings), options), rig);
const rigOf = (speakers, acns, format = "ambix") => decoderRig({ speakers, acns, format });
const about = (values, digits = 2) => values.map((value) => expect.closeTo(value, digits));

describe("the decoder of Heller et al.", () => {
  it.each([0, 72])("is recognised, with %i measured directions", (directions) => {
    const identity = identify(decoderRig(), {}, { ...QUIET, directions });
    expect(identity).toMatchObject({
      dimensions: 2,
      bands: [
        { band: "low", order: 1, weighting: "basic", matchingErrorPercent: expect.closeTo(0, 1) },
        { band: "high", order: 1, weighting: "max-re", weightedMatchingErrorPercent: expect.closeTo(0, 1) },
      ],
      balance: { rule: "rms", gainDb: 1.76 },
      nfc: [{ order: 1, distanceM: expect.closeTo(2, 2) }],
      findings: [],
    });
    // Appendix A.1.2: the microphones point at ±60° and ±120°, not at the speakers.
    const [low, high] = identity.bands.map(({ virtualMicrophones }) => virtualMicrophones);
    expect(low.map(({ azimuthDeg }) => azimuthDeg)).toEqual(about([60, -60, -120, 120], 1));
    expect([low[0].directivity, high[0].directivity]).toEqual(about([0.6978, 0.6202], 3));
  });

  it("misses the matching conditions with the regular-polygon matrix", () => {
    const rig = decoderRig();
    const matrix = rig.speakers.map((speaker) => [0.25, sn3d(3, speaker) / 2, sn3d(1, speaker) / 2]);
    // X comes back as 1.5 and Y as 0.5.
    expect(identify(rig, { matrix }).bands[0].matchingErrorPercent).toBeCloseTo(100 * Math.sqrt(0.5 / 3), 1);
  });
});

it.each([
  ["amplitude", 1],
  ["rms", Math.SQRT2],
  ["energy", 2],
  ["other", 1.2],
])("names the %s balance on a cube", (rule, gain) => {
  const { balance } = identify(rigOf(CUBE, fullAcns(1), "fuma"), { high: [gain, gain / Math.sqrt(3)] });
  expect(balance).toEqual({ rule, gainDb: expect.closeTo(20 * Math.log10(gain), 1) });
});

describe("fifth order in 3-D", () => {
  const rig = rigOf(sphere(40, 3), fullAcns(5), "n3d");
  const maxRE = [1, 0.9325, 0.8042, 0.6282, 0.422, 0.2057];
  const inPhase = [1, 0.7143, 0.3571, 0.119, 0.0238, 0.0022];

  it("gives both bands' weights, and NFC for every order", () => {
    const identity = identify(rig, { high: maxRE });
    expect(identity.bands).toMatchObject([
      { order: 5, weighting: "basic", weights: about(Array(6).fill(1)) },
      { order: 5, weighting: "max-re", weightingDimensions: 3, weights: about(maxRE, 3) },
    ]);
    expect(identity.nfc.map(({ distanceM }) => distanceM)).toEqual(about(Array(5).fill(3)));
  });

  it("does not take the faint top order of an in-phase decoder for an ignored one", () => {
    const identity = identify(rig, { low: inPhase, high: inPhase, nfcHz: 0 });
    expect(identity.bands).toMatchObject([
      { band: "all", order: 5, weighting: "in-phase", weights: about(inPhase, 3) },
    ]);
    expect(identity).toMatchObject({ balance: null, findings: [] });
    expect(identity.nfc.map(({ present }) => present)).toEqual(Array(5).fill(false));
  });
});

it("finds that the second-order dodecahedron meets the matching conditions", () => {
  const rig = rigOf(DODECAHEDRON, fullAcns(2), "fuma");
  // On an even layout the exact decoder samples the harmonics: (2n + 1) Y / 12.
  const matrix = DODECAHEDRON.map((speaker) =>
    fullAcns(2).map((acn) => ((acn > 3 ? 5 : acn ? 3 : 1) * sn3d(acn, speaker)) / 12),
  );
  const [band] = identify(rig, { matrix, high: [1, 1, 1] }).bands;
  expect(band).toMatchObject({ order: 2, weighting: "basic", matchingErrorPercent: expect.closeTo(0, 1) });
});

describe("on a ring", () => {
  const rig = rigOf(ring(8), horizontalAcns(3));

  it("gives each band its own order", () => {
    const { bands } = identify(rig, { low: [1, 1], high: [1, 0.9239, 0.7071, 0.3827] });
    expect(bands).toMatchObject([
      { order: 1, weighting: "basic" },
      { order: 3, weighting: "max-re", weightingDimensions: 2 },
    ]);
  });

  it("calls weights that fit no formula other", () => {
    const weights = [1, 0.8, 0.7, 0];
    expect(identify(rig, { low: weights, high: weights }).bands).toMatchObject([
      { order: 2, weighting: "other", weights: about(weights, 3) },
    ]);
  });

  it("shows NFC that only first order has", () => {
    const plain = dualBand(rig, { nfcHz: 0, high: [1, 1, 1, 1] });
    const measurement = measurementOf(
      rig,
      (s, c, hz) => times(plain(s, c, hz), highPass(hz, c === 1 || c === 2 ? 27 : 0)),
      QUIET,
    );
    expect(identifyDecoder(measurement, rig).nfc.map(({ cornerHz }) => cornerHz)).toEqual([
      expect.closeTo(27, 1),
      null,
      null,
    ]);
  });
});

it("gives no distance for an order whose high-pass is not its NFC", () => {
  const rig = rigOf(ring(8), horizontalAcns(3));
  const plain = dualBand(rig, { nfcHz: 0, high: [1, 1, 1, 1] });
  const transfer = (s, c, hz) => times(plain(s, c, hz), highPass(hz, c ? 27 : 0));
  const { nfc, bands } = identifyDecoder(measurementOf(rig, transfer, QUIET), rig);
  expect(nfc.map(({ present, residualDeg }) => [present, residualDeg > 1])).toEqual([
    [true, false],
    [false, true],
    [false, true],
  ]);
  expect(Math.max(...bands.flatMap(({ weights }) => weights))).toBeLessThan(1.01);
});

describe("component-ignored", () => {
  it.each([
    ["Z on a cube", CUBE, fullAcns(1), [0, 1, 3], [["Z"]]],
    ["U and V on a hexagon, but not its height", ring(6), fullAcns(2), [0, 1, 3], [["V", "U"]]],
    ["not Z on a ring", ring(6), fullAcns(1), [0, 1, 3], []],
    ["not second order on a square", ring(4), horizontalAcns(2), [0, 1, 3], []],
  ])("names %s", (_, speakers, acns, decoded, channels) => {
    const { findings } = identify(rigOf(speakers, acns, "fuma"), { decoded });
    expect(findings).toMatchObject(channels.map((names) => ({ code: "component-ignored", channels: names })));
  });

  it("is not raised where noise could hide the component", () => {
    expect(
      identify(rigOf(CUBE, fullAcns(1)), { decoded: [0, 1, 3] }, { sigma: 0.05, seed: 1 }).findings,
    ).toEqual([]);
  });
});
