import { describe, expect, it } from "vitest";
import { readInputs } from "../../../src/analysis/decoder/encoded/diagnose.js";
import { seededRandom } from "../../../src/dsp/random.js";
import { delay, measurementOf, rectangle, times } from "../../support/measurements.js";
import { analysed, B_FORMAT_SHELVES, encodedRig, encodedUnit, SETS } from "../../support/uhj.js";
import { criterion, failing, pointsAt } from "./support.js";

const square = encodedRig();
const room = encodedRig({ speakers: [30, -30, -150, 150], distance: 2 });
const stereo = encodedRig({ format: "stereo" });
const three = encodedRig({ inputs: "LRT", distance: 2 });
const THREE = { set: SETS.general, ...B_FORMAT_SHELVES };
const named = ({ findings }) => findings.map(({ code, channels }) => `${code} ${channels}`.trim());
const near = (values, wanted, within) =>
  wanted.forEach((value, i) => expect(Math.abs(values[i] - value), `${values}`).toBeLessThanOrEqual(within));
const rowOf = (result, hz, key) => [0, 18, 36].map((d) => pointsAt(result.polars, hz)[d][key]);
/** A hump of this many degrees at 700 Hz. */
const aged = (degrees) => (hz, signal) => 90 + (signal === "D" ? (2 * degrees) / (hz / 700 + 700 / hz) : 0);

describe("two-channel UHJ on a square", () => {
  it("gives the published figures, for front, side and back", () => {
    // One band at a time, since the table is for the shelves' two ends.
    const bass = analysed(square, encodedUnit(square, { high: [0.646, 1.263] }));
    near(rowOf(bass, 150, "rV"), [1.01, 0.997, 0.984], 0.001);
    near(rowOf(bass, 150, "phasiness"), [0.93, -0.01, -0.91], 0.005);
    const treble = analysed(square, encodedUnit(square, { low: [1, 1] }));
    near(rowOf(treble, 3000, "rE"), [0.521, 0.478, 0.519], 0.0006);
    near(rowOf(treble, 3000, "phasiness"), [0.48, -0.01, -0.46], 0.005);
    expect(named(treble)).toEqual(["single-band"]);
    const general = analysed(square, encodedUnit(square, { low: [1, 1], set: SETS.general }));
    near(rowOf(general, 3000, "rE"), [0.589, 0.468, 0.449], 0.0006);
    near(rowOf(general, 3000, "phasiness"), [0.33, -0.15, -0.61], 0.005);
  });

  it("shows a network's departure, and the bands that it leaves", () => {
    const result = analysed(square, encodedUnit(square, { shiftDeg: aged(12) }));
    const [worn, sound] = result.inputStage.networks;
    expect(worn.worst.departureDeg).toBeCloseTo(12, 1);
    expect(worn.worst.frequencyHz / 700).toBeCloseTo(1, 1);
    // 24 / (x + 1/x) is 2 at x = 1/11.92, and 5 at x = 1/4.58.
    near([worn.within2Deg.highHz / (700 / 11.92), worn.within5Deg.highHz / (700 / 4.58)], [1, 1], 0.035);
    expect(sound.within2Deg).toEqual({ lowHz: 10, highHz: 20000 });
    expect(named(result)).toEqual(["phase-network"]);
    near([result.shelf.kLow, result.shelf.kHigh, result.layout.frontAngleDeg], [1.955, 1, 90], 0.005);
  });

  it("names B-format's shelves, and takes its limits from the rig", () => {
    const result = analysed(square, encodedUnit(square, B_FORMAT_SHELVES));
    expect([named(result), failing(result)]).toEqual([["wrong-shelves"], ["lf-velocity", "hf-energy"]]);
    const lenient = encodedRig({ criteria: { lfVelocityMin: 0.4, hfEnergyPercent: 90 } });
    expect(analysed(lenient, encodedUnit(lenient, B_FORMAT_SHELVES)).verdict).toBe("ambisonic");
  });
});

describe("UHJ on a rectangle at 2 m", () => {
  it.each([
    ["two-channel", { set: SETS.twoChannel }, [0.3842, 0.763]],
    ["general", { set: SETS.general, low: [0.661, 1.293] }, [0.1866, 0.796]],
  ])("passes the %s set, and reads its filters, layout and coefficients", (uhjSet, options, y) => {
    const result = analysed(room, encodedUnit(room, options));
    expect(result).toMatchObject({ verdict: "ambisonic", findings: [], inputStage: { mode: "uhj", uhjSet } });
    near([result.nfc.distanceM, result.layout.frontAngleDeg], [2, 60], 0.005);
    near([result.shelf.kLow, result.shelf.kHigh], [1.955, 1], 0.005);
    const measured = result.inputStage.coefficients.map((term) => term.measured);
    near(measured, [0.9815, 0.1636, 0.4185, -0.8283, ...y], 0.001);
  });

  it("reads a wrong layout setting, and blames no cable", () => {
    const result = analysed(room, encodedUnit(room, { setFor: rectangle(50) }));
    expect(result.layout.frontAngleDeg).toBeCloseTo(100, 2);
    expect([named(result), criterion(result, "direction").status]).toEqual([[], "fail"]);
  });

  it("fails a unit without NFC by the near field's phase", () => {
    const result = analysed(room, encodedUnit(room, { nfc: false }));
    expect(criterion(result, "nfc").value).toBeCloseTo((Math.atan(27.295 / 50) * 180) / Math.PI, 1);
    expect(named(result)).toEqual(["nfc-missing"]);
  });
});

describe("three and four channels", () => {
  const cube = encodedRig({
    inputs: "LRTQ",
    speakers: [35.26, -35.26].flatMap((up) => [45, -45, -135, 135].map((azimuth) => [azimuth, up])),
  });

  it.each([
    ["three", three, 0.866],
    ["four", cube, 0.7071],
  ])("%s meet the B-format criteria", (_, rig, high) => {
    const result = analysed(rig, encodedUnit(rig, { ...THREE, high: [1.2247, high] }));
    expect(result).toMatchObject({ verdict: "ambisonic", findings: [] });
    near(rowOf(result, 150, "phasiness").slice(0, 1), [0], 0.002);
  });
});

it("says where Super Stereo puts each pan position, and reads its width", () => {
  const result = analysed(stereo, encodedUnit(stereo, { set: SETS.stereo(0.4), low: [1, 1] }));
  expect(result).toMatchObject({ criteria: [], findings: [], inputStage: { mode: "stereo", width: 0.4 } });
  const points = pointsAt(result.polars, 3000);
  // Hard left is S = D = 1, and rV is (X, Y) / (√2 W).
  const [w, x, y] = [
    [0.6098637, 0.27586],
    [0.8624776, -0.305078],
    [0.672897, 0.2156194],
  ];
  const [front, left] = [x, y].map((v) => times(v, [w[0], -w[1]], Math.SQRT1_2 / (w[0] ** 2 + w[1] ** 2)));
  expect([points[0].pan, points[9].pan, points[18].pan]).toEqual([-1, 0, 1]);
  near([points[0].rV, points[0].phasiness], [Math.hypot(front[0], left[0]), left[1]], 0.0002);
  const azimuthDeg = (Math.atan2(left[0], front[0]) * 180) / Math.PI;
  near(
    [0, 9, 18].map((d) => points[d].rVAzimuthDeg),
    [azimuthDeg, 0, -azimuthDeg],
    0.02,
  );
});

describe("the diagnosis", () => {
  const read = (rig, transfer, options) =>
    named(readInputs({ rig, measurement: measurementOf(rig, transfer, options) }));
  const onInput = (which, by) => (unit) => (s, c, hz) =>
    times(unit(s, c, hz), c === which ? (by.call?.(0, hz) ?? by) : 1);
  const onSpeaker = (which, by) => (unit) => (s, c, hz) =>
    times(unit(s, c, hz), s === which ? (by.call?.(0, hz) ?? by) : 1);
  const exchanged = (unit) => (s, c, hz) => unit(s, c < 2 ? 1 - c : c, hz);
  const FAULTS = [
    [exchanged, "channels-swapped L,R"],
    [onInput(1, 0.89), "gain-mismatch R,L"],
    [onInput(0, 0.2), "gain-mismatch L,R"],
    [onInput(0, 0), "component-ignored L"],
    [onInput(1, (hz) => delay(hz, 1e-4)), "delay-mismatch R,L"],
    [onSpeaker(2, -1), "polarity-inverted S3"],
    [onSpeaker(1, 0.84), "gain-mismatch S2"],
    [onSpeaker(3, 0), "dead-channel S4"],
    [onSpeaker(0, (hz) => delay(hz, 5e-4)), "delay-mismatch S1"],
    [(unit) => (s, c, hz) => unit([1, 0, 2, 3][s], c, hz), "channels-swapped S1,S2"],
    [(unit) => (s, c, hz) => unit([1, 0, 3, 2][s], c, hz), "field-mirrored"],
  ];

  it.each([
    ["two-channel UHJ with aged networks", room, { set: SETS.general, shiftDeg: aged(15) }, "L,R"],
    ["Super Stereo", stereo, { set: SETS.stereo(0.5) }, "L,R"],
    ["three-channel UHJ", three, THREE, "R"],
  ])("names each fault of %s", (_, rig, options, inverted) => {
    const unit = encodedUnit(rig, options);
    const cases = [...FAULTS, [onInput(1, -1), `polarity-inverted ${inverted}`]];
    const wanted = cases.map(([, name]) => [
      rig === three
        ? name.replace(/(mismatch [LR]),./, (all, one) => (name.startsWith("gain") ? one : all))
        : name,
    ]);
    expect(cases.map(([fault]) => read(rig, fault(unit)))).toEqual(wanted);
  });

  it("names two faults at once, and shifts that lag", () => {
    expect(read(room, onSpeaker(2, -1)(exchanged(encodedUnit(room)))).sort()).toEqual([
      "channels-swapped L,R",
      "polarity-inverted S3",
    ]);
    expect(read(room, encodedUnit(room, { shiftDeg: () => -90 }))).toEqual(["convention-mismatch L,R"]);
  });

  it.each([
    ["Super Stereo", room, encodedUnit(room, { set: SETS.stereo(0.15) })],
    ["Super Stereo", room, encodedUnit(room, { set: SETS.stereo(0.7) })],
    ["B-format", room, encodedUnit(room, { set: SETS.bFormat, ...B_FORMAT_SHELVES })],
    ["plain stereo", room, (s, c) => Number(s === c)],
    ["UHJ", stereo, encodedUnit(stereo)],
  ])("names a unit left in %s", (mode, rig, unit) => {
    const { findings } = readInputs({ rig, measurement: measurementOf(rig, unit) });
    expect(findings).toMatchObject([{ code: "wrong-mode", message: expect.stringContaining(`as ${mode},`) }]);
  });

  it("invents no fault on sound units with 2 % parts, noise, any knob and networks up to 25° off", () => {
    const random = seededRandom(7);
    const between = (low, high) => low + (high - low) * random.uniform();
    const hexagon = encodedRig({ speakers: [30, 90, 150, -150, -90, -30], distance: 2 });
    const uneven = encodedRig({
      speakers: [
        [0, 0, 2],
        [30, 0, 2.2],
        [-30, 0, 2.2],
        [110, 0, 1.7],
        [-110, 0, 1.7],
      ],
    });
    for (let seed = 0; seed < 24; seed++) {
      const rig = [room, stereo, hexagon, uneven][seed % 4];
      const set =
        rig === stereo
          ? SETS.stereo(seed === 1 ? 0 : between(0, 0.7))
          : [SETS.general, SETS.twoChannel][(seed >> 2) % 2];
      const setFor = rig.speakers.length === 4 ? rectangle(between(27, 63)) : rig.speakers;
      const parts = rig.speakers.map(() => [0, 1].map(() => between(0.98, 1.02)));
      const unit = encodedUnit(rig, { set, setFor, shiftDeg: aged(between(-25, 25)) });
      const aligned = (s, hz) => {
        const { distanceM = 2.2 } = rig.speakers[s];
        return seed % 8 < 4 ? 1 : times(distanceM, delay(hz, (2.2 - distanceM) / 343));
      };
      const built = (s, c, hz) => times(unit(s, c, hz), parts[s][c], aligned(s, hz));
      expect(read(rig, built, { sigma: 1e-3, seed }), `seed ${seed}`).toEqual([]);
    }
  });

  it("accuses no cable of a design that it does not know", () => {
    const five = encodedRig({ speakers: [0, 30, -30, 110, -110] });
    const unit = encodedUnit(five);
    const own = (s, c, hz) => times(unit([0, 1, 2, 1, 2][s], c, hz), [0.3, 1, 1, 0.6, 0.6][s]);
    const result = analysed(five, own);
    expect([named(result), result.nfc.cornerHz, result.shelf.kLow]).toEqual([["other-design"], null, null]);
  });

  it("tells a low feed from the networks and from L and R where no speaker is spare", () => {
    const triangle = encodedRig({ speakers: [60, -60, 180], distance: 2 });
    expect(read(triangle, onSpeaker(1, 0.8)(encodedUnit(triangle)))).toEqual(["gain-mismatch S2"]);
    expect(read(triangle, onInput(1, 0.8)(encodedUnit(triangle)))).toEqual(["gain-mismatch R,L"]);
    expect(read(triangle, encodedUnit(triangle, { shiftDeg: aged(20) }))).toEqual([]);
  });
});

it.each([
  [{ inputs: "L" }, /outputs: It has no R\./],
  [{ speakers: [30, -30] }, /do not surround the listener/],
  [{ inputs: "LRQ" }, /It has no T\./],
  [{ inputs: "WXY" }, /no such channel\. Use outputs: \{ L: 1, R: 2 \}/],
  [{ format: "stereo", inputs: "LRT" }, /outputs\.T: Format stereo has no such channel/],
  [{ excitation: { type: "impulse" } }, /Use sweep or mls/],
  [{ reference: "a.ambdec" }, /describe B-format decoders/],
  [{ bFormatMicrophone: { format: "ambix", inputs: [5, 6, 7, 8] } }, /measured at the speaker feeds/],
])("refuses a rig with %j", (keys, message) => expect(() => encodedRig(keys)).toThrow(message));
