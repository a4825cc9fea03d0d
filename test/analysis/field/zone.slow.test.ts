import { describe, expect, it } from "vitest";
import { fieldText } from "../../../src/report/terminal/field.js";
import { exactErrors, gridOf, ringOf, worstErrors } from "../../support/field.js";
import { analysed, expectClosedForm, mapped, radiusAt, ROOM, SQUARE } from "./runs.js";

describe("the accurate zone", () => {
  const frequenciesHz = [700, 1000, 1400];
  const orders = [1, 3, 5].map((order) => {
    const speakers = ringOf(order);
    const keys = {
      design: { hfWeights: "basic", nfc: false, soundField: { frequenciesHz, distanceM: 2 } },
      speakers: speakers.map(({ deg }, s) => ({ name: `S${s}`, azimuth: deg, distance: 2 })),
    };
    const microphones = gridOf(15, 0.035 + 0.005 * order);
    return { order, speakers, ...analysed({ speakers, microphones, keys, frames: 900 }) };
  });

  it("shrinks with frequency and grows with order, as Murillo et al. found", () => {
    const radii = orders.map(({ soundField }) => frequenciesHz.map((hz) => radiusAt(soundField, hz)));
    radii.forEach((byHz, n) =>
      byHz.forEach((radiusM, i) => {
        if (n === 0 && radiusM === null) return;
        if (i > 0) expect(radiusM).toBeLessThan(0.8 * byHz[i - 1]);
        if (n > 0) expect(radiusM).toBeGreaterThan(1.4 * radii[n - 1][i]);
        const kr = (2 * Math.PI * frequenciesHz[i] * radiusM) / 343;
        expect(Math.abs(kr / orders[n].order - 1)).toBeLessThan(0.15);
      }),
    );
    expect(radii[0][0]).not.toBeNull();
  });

  it("has the closed form's errors, with an intensity direction throughout", () => {
    for (const { soundField, speakers } of orders) {
      const inside = soundField.points.filter(
        (one) => Math.hypot(one.xM, one.yM) < radiusAt(soundField, one.frequencyHz),
      );
      expect(inside.every(({ directionErrorDeg }) => directionErrorDeg !== null)).toBe(true);
      expect(worstErrors(inside, speakers, { distanceM: 2 }).directionDeg).toBeLessThan(0.5);
      expectClosedForm(soundField.points, speakers, { distanceM: 2 });
    }
  });

  it("stands beside a prediction, which is the closed form too", () => {
    const result = orders[1];
    expectClosedForm(result.prediction.points, result.speakers, { distanceM: 2 });
    expect(fieldText(result, "report.html")).toMatch(
      /Measured +Predicted +kr = 3\n +700 Hz +(0\.2\d) m +\1 m +0\.23 m/,
    );
  });
});

describe("a field in noise", () => {
  it("has intervals that hold the truth about 19 times in 20", () => {
    const misses = [1, 2, 3, 4, 5, 6].flatMap((seed) =>
      analysed({ rms: 3e-4, seed, walls: ROOM, keys: mapped({ frequenciesHz: [500, 1000, 1500] }) })
        .soundField.points.filter(({ uncertaintyDb }) => uncertaintyDb > 0)
        .map(
          ({ xM, yM, frequencyHz, amplitudeErrorDb, uncertaintyDb }) =>
            Math.abs(amplitudeErrorDb - exactErrors(SQUARE, { x: xM, y: yM }, frequencyHz).db) /
            uncertaintyDb,
        ),
    );
    const share = misses.filter((miss) => miss <= 1).length / misses.length;
    expect(share).toBeGreaterThan(0.88);
    expect(misses.filter((miss) => miss <= 0.5).length / misses.length).toBeLessThan(0.85);
  });
});
