import { describe, expect, it } from "vitest";
import { predictSoundField } from "../../../src/analysis/decoder/sound-field/predict.js";
import { designSchema } from "../../../src/rig/design-schema.js";
import { expectNear } from "../../support/matrices.js";
import {
  decoderRig,
  delay,
  dualBand,
  fullAcns,
  horizontalAcns,
  measurementOf,
  over,
  rectangle,
  ring,
  speakersAt,
  sphere,
  times,
} from "../../support/measurements.js";

const DEG = 180 / Math.PI;
const waveNumber = (hz) => (2 * Math.PI * hz) / 343;
const rigOf = (keys, soundField = {}) => ({
  ...decoderRig(keys),
  design: designSchema.parse({ soundField }),
});
const basic = (rig, options) => dualBand(rig, { high: Array(8).fill(1), ...options });
const predict = (rig, transfer, options) => predictSoundField(measurementOf(rig, transfer, options), rig);

function eachPoint(map, check) {
  let count = 0;
  map.axisM.forEach((x, i) =>
    map.axisM.forEach((y, j) => {
      if (map.amplitudeErrorDb[i][j] === null) return;
      check(x, y, [map.amplitudeErrorDb[i][j], map.phaseErrorDeg[i][j], map.directionErrorDeg[i][j]]);
      count++;
    }),
  );
  expect(count).toBeGreaterThan(600);
}
const turnOf = (degrees) => degrees - 360 * Math.round(degrees / 360);

describe("maps", () => {
  it("give one point source's spreading, curvature and direction against a plane wave", () => {
    const rig = rigOf({ speakers: speakersAt([[30, 20]], 2), acns: [0] }, { azimuthDeg: 50 });
    const { maps, speakerModel } = predict(rig, () => [-0.3, 0.4], { delaySeconds: 0.0123 });
    expect([speakerModel, ...maps.map((map) => map.frequencyHz)]).toEqual(["point", 250, 1000, 2000]);
    const [sx, sy, sz] = [
      Math.cos(30 / DEG) * Math.cos(20 / DEG),
      Math.sin(30 / DEG) * Math.cos(20 / DEG),
      Math.sin(20 / DEG),
    ].map((v) => 2 * v);
    for (const map of maps) {
      eachPoint(map, (x, y, [amplitudeDb, phaseDeg, directionDeg]) => {
        const path = Math.hypot(sx - x, sy - y, sz);
        const lag =
          waveNumber(map.frequencyHz) * (x * Math.cos(50 / DEG) + y * Math.sin(50 / DEG) + path - 2);
        const expected = [20 * Math.log10(2 / path), 0, Math.abs(Math.atan2(sy - y, sx - x) * DEG - 50)];
        expectNear([amplitudeDb, turnOf(phaseDeg - lag * DEG), directionDeg], expected, 0.051);
      });
    }
  });

  it("give the standing wave of a stereo pair, whose intensity runs straight ahead", () => {
    const rig = rigOf(
      { speakers: speakersAt([30, -30]), acns: [0] },
      { azimuthDeg: 0, frequenciesHz: [500] },
    );
    const { maps, speakerModel } = predict(rig, () => 1);
    expect(speakerModel).toBe("plane-wave");
    eachPoint(maps[0], (x, y, [amplitudeDb, , directionDeg]) =>
      expectNear(
        [amplitudeDb, directionDeg],
        [20 * Math.log10(Math.abs(Math.cos((waveNumber(500) * y) / 2))), 0],
        0.051,
      ),
    );
  });

  it("leave out the points near the speakers, and stay small", () => {
    const prediction = predict(rigOf({ speakers: rectangle(30, 1.5) }));
    expect(prediction.basis).toMatch(/prediction/);
    expect(prediction.maps[0].phaseErrorDeg[0][0]).toBeNull();
    expect(JSON.stringify(prediction).length).toBeLessThan(60_000);
  });
});

describe("the accurate zone", () => {
  /** kr where a plane wave, cut off at this order, is 20 % wrong around a circle: 2 Σ J²(kr) above it. */
  function truncationLimit(order) {
    const bessel = (n, x) =>
      ring(64).reduce(
        (total, { azimuthDeg: a }) => total + Math.cos((n * a) / DEG - x * Math.sin(a / DEG)) / 64,
        0,
      );
    const error = (x) =>
      1 - horizontalAcns(order).reduce((total, acn) => total + bessel(Math.floor(Math.sqrt(acn)), x) ** 2, 0);
    let kr = 0;
    while (error(kr) < 0.04) kr += 0.001;
    return kr;
  }

  it.each([1, 3, 5])("of order %i ends where the Bessel series says, near kr = N", (order) => {
    const rig = rigOf({ speakers: ring(32, null), acns: horizontalAcns(order), format: "ambix" });
    const { accurateZone, maps } = predict(rig, basic(rig));
    const limit = truncationLimit(order);
    expect(Math.abs(limit / order - 1)).toBeLessThan(0.12);
    accurateZone.frequenciesHz.forEach((hz, i) => {
      const expected = [Math.min(2, limit / waveNumber(hz)), order / waveNumber(hz)];
      expectNear(
        [accurateZone.radiusM[i] / expected[0], accurateZone.ruleRadiusM[i] / expected[1]],
        [1, 1],
        0.01,
      );
    });
    expectNear(maps[1].accurateRadiusM * waveNumber(1000), limit, 0.005);
  });

  it("is largest for basic weights and smallest for in-phase ones at 250 Hz, as Murillo et al. found", () => {
    const rig = rigOf(
      { speakers: sphere(40, 1.8), acns: fullAcns(5), format: "ambix" },
      { frequenciesHz: [250] },
    );
    const radii = [
      [1, 1, 1, 1, 1, 1],
      [1, 0.9325, 0.8042, 0.6282, 0.422, 0.2057],
      [1, 0.7143, 0.3571, 0.119, 0.0238, 0.0022],
    ].map((weights) => predict(rig, dualBand(rig, { low: weights, high: weights })).maps[0].accurateRadiusM);
    expect(radii).toEqual(radii.toSorted((a, b) => b - a));
    expect(radii[0] * waveNumber(250)).toBeGreaterThan(3.5);
    expect(radii[2] * waveNumber(250)).toBeLessThan(1.5);
  });

  it("puts speakers without distances where the decoder's NFC has them", () => {
    const placed = rigOf({});
    const measurement = measurementOf(placed);
    const unplaced = rigOf({ speakers: rectangle(30, null) });
    expect(predictSoundField(measurement, unplaced, 2)).toEqual(predictSoundField(measurement, placed, 5));
  });
});

describe("without a usable source", () => {
  const rig = rigOf({});

  it("predicts nothing for a steering decoder, unless directions were measured", () => {
    expect(predict(rig, undefined, { linear: false })).toBeNull();
    const steer = (gains) => gains.map((_, s) => Number(s === 0));
    const { sourceAzimuthDeg, maps } = predict(rig, undefined, { linear: false, directions: 9, steer });
    expect(sourceAzimuthDeg).toBe(40);
    expect(maps[0].directionErrorDeg[15][15]).toBe(10);
  });

  it("predicts nothing from silence, or from feeds that cancel", () => {
    expect(predict(rig, () => 0)).toBeNull();
    expect(predict(rig, (s, c, hz) => times(over(c === 0 ? 1 : 0, (-1) ** s), delay(hz, 0.001)))).toBeNull();
  });
});
