import { describe, expect, it } from "vitest";
import { judgeDecoder } from "../../../src/analysis/decoder/judge.js";
import { mean } from "../../../src/dsp/statistics.js";
import {
  decoderRig,
  delay,
  dualBand,
  measurementOf,
  over,
  rectangle,
  ring,
  sn3d,
  times,
} from "../../support/measurements.js";
import { criterion, failing, pointsAt, QUIET } from "./support.js";

const ROOM = decoderRig();
const SQUARE = decoderRig({ speakers: ring(4) });
const judge = (rig, transfer, options = QUIET) => judgeDecoder(measurementOf(rig, transfer, options), rig);
const within = (value, expected, tolerance) =>
  expect(Math.abs(value - expected)).toBeLessThanOrEqual(tolerance);

// The figures were measured from the real programs, by unit impulses; the models follow their settings.
describe.each([
  ["AmbDec", ROOM, { nfcHz: 27.06 }, [0.923, 0.711], [0.849, 0.471, 0.632], 27.06, 375, [1, 0.707], []],
  [
    "AmbDec without NFC",
    ROOM,
    { nfcHz: 0 },
    [0.953, 0.711],
    [0.849, 0.471, 0.632],
    null,
    375,
    [1, 0.707],
    ["nfc"],
  ],
  [
    "bformdec",
    SQUARE,
    { nfcHz: 0, high: [1, 1] },
    [1, 1],
    [0.667, 0.667, 0.667],
    null,
    null,
    [1, 1],
    ["hf-energy", "nfc"],
  ],
  [
    "bformdec1",
    SQUARE,
    { nfcHz: 0, low: [1, 0.5], high: [1, 0.5] },
    [0.5, 0.5],
    [0.667, 0.667, 0.667],
    null,
    null,
    [0.5, 0.5],
    ["lf-velocity", "hf-energy", "nfc"],
  ],
  [
    "bformdec2",
    SQUARE,
    { crossoverHz: 400, high: [Math.SQRT2, 1] },
    [0.921, 0.711],
    [0.707, 0.707, 0.707],
    27.31,
    367,
    [1, 0.707],
    [],
  ],
])("a model of %s", (_, rig, settings, rV, rE, cornerHz, transitionHz, k, fails) => {
  const result = judge(rig, dualBand(rig, settings), { ...QUIET, delaySeconds: 0.0427 });

  it("has the real decoder's vectors", () => {
    expect(pointsAt(result.polars, 150).map(({ azimuthDeg }) => azimuthDeg)).toEqual(
      Array.from({ length: 72 }, (_, i) => 5 * i),
    );
    for (const point of pointsAt(result.polars, 150)) within(point.rV, rV[0], 0.001);
    const treble = pointsAt(result.polars, 3000);
    for (const point of treble) {
      within(point.rV, rV[1], 0.001);
      within(point.rVAzimuthDeg, point.azimuthDeg, 0.05);
      within(point.rEAzimuthDeg, point.azimuthDeg, 0.05);
    }
    [treble[0].rE, treble[18].rE, mean(treble.map((point) => point.rE))].forEach((value, i) =>
      within(value, rE[i], 0.001),
    );
  });

  it("has its NFC and shelf", () => {
    expect(result.nfc).toMatchObject({
      present: cornerHz !== null,
      cornerHz: cornerHz && expect.closeTo(cornerHz, 1),
    });
    expect(result.shelf).toEqual({
      transitionUncertaintyHz: transitionHz && expect.any(Number),
      kLowUncertainty: expect.closeTo(0, 2),
      kHighUncertainty: expect.closeTo(0, 2),
      phaseMismatchUncertaintyDeg: expect.closeTo(0, 0),
      present: transitionHz !== null,
      transitionHz: transitionHz && expect.closeTo(transitionHz, 0),
      kLow: expect.closeTo(k[0], 3),
      kHigh: expect.closeTo(k[1], 3),
      phaseMismatchDeg: expect.closeTo(0, 1),
    });
  });

  it("fails exactly the criteria that it should", () => {
    expect(failing(result)).toEqual(fails);
    expect(result.verdict).toBe(fails.length ? "not-ambisonic" : "ambisonic");
    expect(result.criteria.filter(({ status }) => status === "pass")).toHaveLength(5 - fails.length);
  });
});

describe("the criteria", () => {
  it("give the closed forms for a basic decoder without NFC", () => {
    const result = judge(SQUARE, dualBand(SQUARE, { nfcHz: 0, high: [1, 1] }), {});
    const cornerHz = 343 / (4 * Math.PI);
    within(criterion(result, "nfc").value, (Math.atan(cornerHz / 50) * 180) / Math.PI, 0.01);
    within(criterion(result, "hf-energy").value, (100 * (2 / 3)) / Math.SQRT1_2, 0.01);
    within(criterion(result, "phase-match").value, cornerHz / 300, 1e-4);
    expect(criterion(result, "phase-match").worst).toMatchObject({ frequencyHz: 300, vector: "rV" });
    expect(criterion(result, "phase-match").worst.azimuthDeg % 180).toBe(90);
    expect(criterion(result, "nfc").message).toMatch(
      /^Velocity and pressure are up to 28.6° apart.*the limit is 10°\.$/,
    );
    expect(result.findings.map(({ code }) => code)).toEqual(["nfc-missing", "single-band"]);
  });

  it("catch the regular-polygon matrix on a rectangle, although its rE is longer", () => {
    const matrix = ROOM.speakers.map((speaker) => [0.25, sn3d(3, speaker) / 2, sn3d(1, speaker) / 2]);
    const result = judge(ROOM, dualBand(ROOM, { matrix }));
    expect(failing(result)).toEqual(["direction", "lf-velocity"]);
    within(criterion(result, "direction").value, 30, 0.02);
    within(result.scope.meanRE, 0.731, 0.001);
    const bass = pointsAt(result.listenerPolars, 50);
    within(bass[0].rV / bass[18].rV, 3, 0.002);
    expect(result.nfc.distanceM).toBeCloseTo(2, 2);
  });

  it("catch shelves that are not matched in phase", () => {
    const flat = dualBand(ROOM, { high: [1, 1] });
    const shelf = (hz, gain) => over([1, (gain * hz) / 400], [1, hz / 400]);
    const result = judge(ROOM, (s, c, hz) => times(flat(s, c, hz), shelf(hz, Math.sqrt(c ? 0.75 : 1.5))));
    expect(failing(result)).toEqual(["phase-match"]);
    // The lag of a first-order shelf peaks at asin((1 - k) / (1 + k)).
    within(result.shelf.phaseMismatchDeg, (Math.asin(3 - 2 * Math.SQRT2) * 180) / Math.PI, 0.02);
    expect(result.findings.map(({ code }) => code)).toEqual(["shelf-phase"]);
  });

  it("hold rV against the upper limit too", () => {
    const result = judge(ROOM, dualBand(ROOM, { low: [1, 1.2] }));
    expect(criterion(result, "lf-velocity")).toMatchObject({
      status: "fail",
      limit: 1.1,
      comparison: "at-most",
    });
  });

  it("take the rig's limits, and say so", () => {
    const rig = decoderRig({ criteria: { nfcPhaseDeg: 30 } });
    const result = judge(rig, dualBand(rig, { nfcHz: 0 }));
    expect(result.verdict).toBe("ambisonic");
    expect(result.criteria.map(({ limitSource }) => limitSource)).toEqual([
      ...Array(4).fill("default"),
      "rig",
    ]);
  });

  it("stay open where the stimulus did not reach", () => {
    const measurement = { ...measurementOf(ROOM), validBandHz: { lowHz: 80, highHz: 20000 } };
    const result = judgeDecoder(measurement, ROOM);
    expect(result.criteria.map(({ status }) => status)).toEqual([
      "inconclusive",
      "inconclusive",
      "pass",
      "pass",
      "inconclusive",
    ]);
    expect(criterion(result, "nfc").message).toContain("does not reach 50 Hz");
  });
});

describe("distances", () => {
  it("come from the decoder's own NFC when the rig has none", () => {
    const rig = decoderRig({ speakers: rectangle(30, 0) });
    const result = judge(rig, dualBand(rig, { nfcHz: 60 }));
    expect(result).toMatchObject({ verdict: "ambisonic", scope: { distances: "nfc" } });
    expect(criterion(result, "nfc")).toMatchObject({ status: "skipped", value: null });
    // The high-pass takes 1 / (1 + (60/50)²) off the real part, and the near field puts it back.
    within(pointsAt(result.polars, 50)[0].rV / pointsAt(result.listenerPolars, 50)[0].rV, 1 / 2.44, 0.001);
  });

  it("are compared with the distance that NFC is set for", () => {
    const result = judge(ROOM, dualBand(ROOM, { nfcHz: 343 / (2 * Math.PI) }));
    expect(failing(result)).toContain("nfc");
    expect(result.findings[0]).toMatchObject({
      code: "nfc-distance",
      message: expect.stringContaining("set for 1 m"),
    });
  });

  it("are doubted when an unmatched shelf overlaps NFC, and right otherwise", () => {
    const outcomes = [70, 150, 400].flatMap((shelfHz) =>
      [10, 27.3, 60, 120].map((nfcHz) => {
        const flat = dualBand(ROOM, { nfcHz, high: [1, 1] });
        const shelf = (c, hz) => over([1, (Math.sqrt(c ? 0.75 : 1.5) * hz) / shelfHz], [1, hz / shelfHz]);
        const { nfc, findings } = judge(ROOM, (s, c, hz) => times(flat(s, c, hz), shelf(c, hz)));
        const doubted = findings.some(({ code }) => code === "nfc-ambiguous");
        if (!doubted) within(nfc.cornerHz / nfcHz, 1, 0.01);
        return doubted;
      }),
    );
    expect(outcomes.map(Number)).toEqual([1, 1, 1, 1, 0, 0, 1, 1, 0, 0, 0, 0]);
  });

  it("enter by level and delay when they differ", () => {
    const distances = [2.2, 2.2, 2, 2];
    const rig = decoderRig({
      speakers: rectangle().map((speaker, s) => ({ ...speaker, distanceM: distances[s] })),
    });
    const plain = dualBand(rig);
    const trimmed = (s, c, hz) => times(plain(s, c, hz), distances[s], delay(hz, (2.2 - distances[s]) / 343));
    const [good, bad] = [judge(rig, trimmed), judge(rig, plain)];
    expect(good.verdict).toBe("ambisonic");
    within(pointsAt(good.listenerPolars, 3000)[18].rE, 0.471, 0.001);
    expect(failing(bad)).toContain("direction");
    within(pointsAt(bad.polars, 3000)[18].rE, 0.471, 0.001);
    for (const { nfc, shelf } of [good, bad]) {
      within(nfc.distanceM, 2.1, 0.002);
      within(shelf.kLow, 1, 0.001);
    }
  });
});

describe("a decoder that is not linear", () => {
  // Sends everything to the loudest speaker.
  const steer = (feeds) => {
    const sizes = feeds.map((feed) => Math.hypot(...feed));
    return feeds.map((feed, s) => (s === sizes.indexOf(Math.max(...sizes)) ? feed : 0));
  };

  it("gets no verdict by superposition", () => {
    const result = judge(ROOM, dualBand(ROOM, { nfcHz: 0 }), { linear: false });
    expect(result.verdict).toBe("inconclusive");
    for (const each of result.criteria) expect(each).toMatchObject({ status: "inconclusive", value: null });
  });

  it("is judged on the directions that were really measured", () => {
    const result = judge(ROOM, undefined, { linear: false, directions: 24, steer });
    expect(result).toMatchObject({ verdict: "not-ambisonic", scope: { basis: "directions" } });
    expect(pointsAt(result.polars, 3000).map(({ rE }) => rE)).toEqual(Array(24).fill(1));
    expect(criterion(result, "direction").value).toBe(60);
  });
});

describe("the plots", () => {
  const result = judge(ROOM, undefined, { ...QUIET, delaySeconds: 0.25 });
  const { frequenciesHz, responses, ratio, vectors } = result.plots;

  it("show the high-pass and the shelf, without the common delay", () => {
    frequenciesHz.forEach((hz, i) => {
      const [x, nfc] = [hz / 380, 343 / (4 * Math.PI * hz)];
      const k = (1 + Math.sqrt(0.75) * x * x) / (1 + Math.sqrt(1.5) * x * x);
      const db = 20 * Math.log10(k / Math.hypot(1, nfc));
      within(ratio.magnitudeDb[i], db, 0.01);
      within(ratio.fitDb[i], db, 0.02);
      within(ratio.phaseDeg[i], (Math.atan(nfc) * 180) / Math.PI, 0.05);
      within(responses[3].velocityDb[i] - responses[3].pressureDb[i], db, 0.02);
      within(responses[3].mismatchDeg[i], ratio.fitPhaseDeg[i], 0.05);
      within(responses[3].pressurePhaseDeg[i], (-2 * Math.atan(x) * 180) / Math.PI, 0.1);
      within(vectors.listener.rV.mean[i], k, 0.002);
      within(vectors.terminals.rV.max[i], k / (1 + nfc * nfc), 0.002);
    });
    expect(frequenciesHz).toSatisfy((all) => all[0] === 10 && all.at(-1) === 20000);
  });

  it("keep the result small", () => expect(JSON.stringify(result).length).toBeLessThan(150_000));
});
