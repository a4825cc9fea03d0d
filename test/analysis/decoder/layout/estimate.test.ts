import { describe, expect, it } from "vitest";
import { estimateLayout } from "../../../../src/analysis/decoder/layout/estimate.js";
import { readLayout } from "../../../../src/analysis/decoder/layout/setting.js";
import {
  decoderRig,
  delay,
  dualBand,
  exactMatrix,
  highPass,
  measurementOf,
  rectangle,
  ring,
  speakersAt,
  times,
} from "../../../support/measurements.js";

const RAD = Math.PI / 180;
const rig = decoderRig();
const setFor = (frontAngleDeg) => exactMatrix(rectangle(frontAngleDeg / 2), [0, 3, 1]);
const estimate = (transfer, options = {}, of = rig) =>
  estimateLayout(measurementOf(of, transfer, options), of);

describe("the rectangle that a decoder is set for", () => {
  // Benjamin et al., Table 1: aspect ratio, front angle, X gain, Y gain.
  it.each([
    [1, 90, 0.3536, 0.3536],
    [Math.SQRT2, 70.53, 0.3062, 0.433],
    [Math.sqrt(3), 60, 0.2887, 0.5],
    [2, 53.13, 0.2795, 0.559],
    [1 / 2, 126.87, 0.559, 0.2795],
  ])("is read from the paper's coefficients for %f:1", (aspectRatio, frontAngleDeg, x, y) => {
    const rows = [
      [1, 1],
      [1, -1],
      [-1, -1],
      [-1, 1],
    ].map(([front, left]) => [0.3536, front * x, left * y]);
    const layout = estimate((s, c) => rows[s][c]);
    expect(layout.kind).toBe("rectangle");
    expect(layout.aspectRatio).toBeCloseTo(aspectRatio, 2);
    expect(Math.abs(layout.frontAngleDeg - frontAngleDeg)).toBeLessThan(0.02);
    expect(layout.room.frontAngleDeg).toBeCloseTo(60, 3);
  });

  it.each([53.13, 60, 75, 90, 110, 126.87])(
    "is within 0.01° at %f° through noise, filters and delays",
    (angle) => {
      const decoder = dualBand(rig, { matrix: setFor(angle) });
      const transfer = (s, c, hz) =>
        times(decoder(s, c, hz), highPass(hz, 10 + 3 * s), delay(hz, 1e-3 * s + 2e-5 * c));
      const layout = estimate(transfer, { sigma: 1e-4, seed: 3, delaySeconds: 0.01 });
      expect(Math.abs(layout.frontAngleDeg - angle)).toBeLessThan(0.01);
      expect(layout.adjust).toBe(angle === 60 ? "none" : angle < 60 ? "wider" : "narrower");
    },
  );

  it.each([
    ["rectangle", rig, 60],
    ["hexagon", decoderRig({ speakers: ring(6) }), 90],
  ])("has an interval that covers the truth on a %s about 19 times in 20", (_, of, truth) => {
    const covered = Array.from({ length: 200 }, (_, seed) => {
      const { frontAngleDeg, uncertainty } = estimate(dualBand(of), { sigma: 3e-3, seed }, of);
      return Math.abs(frontAngleDeg - truth) <= uncertainty.frontAngleDeg;
    }).filter(Boolean).length;
    expect(covered).toBeGreaterThanOrEqual(182);
    expect(covered).toBeLessThanOrEqual(198);
  });

  it("knows the regular-polygon matrix, and its 30° of error", () => {
    const matrix = rig.speakers.map(({ azimuthDeg }) => [
      0.25,
      Math.cos(azimuthDeg * RAD) / 2,
      Math.sin(azimuthDeg * RAD) / 2,
    ]);
    const layout = estimate(dualBand(rig, { matrix }));
    expect(layout).toMatchObject({ regularPolygonMatrix: true, adjust: "narrower" });
    expect(layout.directionErrorDeg).toBeCloseTo(30, 2);
    expect(estimate(dualBand(rig, { matrix: setFor(90) })).regularPolygonMatrix).toBe(false);
    const square = decoderRig({ speakers: rectangle(45) });
    expect(estimate(dualBand(square), {}, square).regularPolygonMatrix).toBe(false);
  });

  it("states the direction error that summing the speakers' vectors gives", () => {
    const matrix = setFor(80);
    const errors = Array.from({ length: 900 }, (_, i) => {
      const source = (i / 10) * RAD;
      const feeds = matrix.map(([w, x, y]) => w + x * Math.cos(source) + y * Math.sin(source));
      const along = (f) =>
        feeds.reduce((total, feed, s) => total + feed * f(rig.speakers[s].azimuthDeg * RAD), 0);
      return Math.abs(Math.atan2(along(Math.sin), along(Math.cos)) - source) / RAD;
    });
    expect(estimate(dualBand(rig, { matrix })).directionErrorDeg).toBeCloseTo(Math.max(...errors), 2);
  });

  it("reports imbalance, which leaves the setting as it is", () => {
    const gainsDb = [0.8, 0.5, 0, 0.3];
    const layout = estimate((s, c, hz) => times(dualBand(rig)(s, c, hz), 10 ** (gainsDb[s] / 20)));
    expect(layout.imbalance.frontBackDb).toBeCloseTo(0.5, 2);
    expect(layout.imbalance.leftRightDb).toBeCloseTo(0.3, 2);
    expect(layout.frontAngleDeg).toBeCloseTo(60, 3);
  });

  it.each([-1, 0])("survives one speaker at a gain of %i", (gain) => {
    const decoder = dualBand(rig);
    const layout = estimate((s, c, hz) => times(decoder(s, c, hz), s === 2 ? gain : 1), {
      sigma: 1e-4,
      seed: 1,
    });
    expect(layout.frontAngleDeg).toBeCloseTo(60, 1);
  });

  it("reads a knob that feeds a hexagon", () => {
    const hexagon = decoderRig({ speakers: ring(6) });
    const matrix = exactMatrix(hexagon.speakers, [0, 3, 1]).map(([w, x, y]) => [w, x * 0.8, y * 1.2]);
    const layout = estimate(dualBand(hexagon, { matrix }), {}, hexagon);
    expect(layout).toMatchObject({ kind: "equivalent", adjust: "wider", room: { aspectRatio: 1 } });
    expect(layout.aspectRatio).toBeCloseTo(1.5, 3);
  });

  it("gives the low band's setting when the bands differ", () => {
    const [low, high] = [setFor(60), setFor(90)];
    const layout = estimate((s, c, hz) => (hz < 500 ? low : high)[s][c]);
    expect(layout.frontAngleDeg).toBeCloseTo(60, 3);
    expect(layout.summary).toContain("above 2 kHz its front angle is 90.0°");
  });
});

describe("where there is no such rectangle", () => {
  const five = decoderRig({ speakers: speakersAt([30, -30, 0, 110, -110], 2) });
  const secondOrder = decoderRig({ speakers: ring(6), acns: [0, 3, 1, 8, 4] });
  const noY = decoderRig({ acns: [0, 3] });
  const decoder = dualBand(rig);
  it.each([
    ["5.0", () => estimate(dualBand(five), {}, five)],
    ["a second-order ring", () => estimate(dualBand(secondOrder), {}, secondOrder)],
    ["a rig without Y", () => estimate(dualBand(noY), {}, noY)],
    ["swapped X and Y", () => estimate((s, c, hz) => decoder(s, [0, 2, 1][c], hz))],
    ["a silent Y", () => estimate((s, c, hz) => (c === 2 ? 0 : decoder(s, c, hz)), { sigma: 1e-4, seed: 1 })],
    ["silence", () => estimate(() => 0)],
    ["noise alone", () => estimate(() => 0, { sigma: 1e-3, seed: 1 })],
    ["a steering decoder", () => estimate(decoder, { linear: false })],
  ])("%s gives no number", (_, read) => {
    const layout = read();
    expect(layout).toMatchObject({ kind: "none", aspectRatio: null, frontAngleDeg: null, adjust: null });
    expect(layout.summary).toContain("does not apply");
  });
});

it("reads the setting from one frequency of plain responses", () => {
  const response = (gain) => ({
    re: Float64Array.of(0),
    im: Float64Array.of(gain),
    sigma: Float64Array.of(1e-4),
  });
  const rows = setFor(72).map(([w, x, y]) => ({ w: response(w), x: response(x), y: response(y) }));
  const layout = readLayout(rig.speakers, rows);
  expect(layout.frontAngleDeg).toBeCloseTo(72, 3);
  expect(layout.uncertainty.frontAngleDeg).toBeGreaterThan(0.005);
  expect(layout.uncertainty.frontAngleDeg).toBeLessThan(0.05);
});
