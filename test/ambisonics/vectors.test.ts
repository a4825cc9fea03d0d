import { describe, expect, it } from "vitest";
import { atListener, atTerminals, superpose, vectorsOf } from "../../src/ambisonics/vectors.js";
import { rectangle, ring, speakersAt } from "../support/measurements.js";

const real = (re) => ({ re, im: re.map(() => 0) });
const cos = (degrees) => Math.cos((degrees * Math.PI) / 180);

describe("vectorsOf", () => {
  it.each([1, Math.SQRT1_2, 0.5])("gives rV = k and Heller's Eq. 5 on a hexagon, for k = %f", (k) => {
    const speakers = ring(6);
    const gains = real(speakers.map(({ azimuthDeg }) => 1 + 2 * k * cos(azimuthDeg - 20)));
    const { rV, rE } = vectorsOf(gains, atTerminals(speakers));
    expect(rV[0]).toBeCloseTo(k * cos(20), 12);
    expect(rV[1]).toBeCloseTo(k * cos(70), 12);
    expect(Math.hypot(...rE)).toBeCloseTo((2 * k) / (2 * k * k + 1), 12);
  });

  it("makes the reactive velocity equal the real one, and lagging, at c / 2πd", () => {
    const propagation = atListener(speakersAt([90], 2), 343 / (4 * Math.PI), 343);
    const { rV, rVImaginary } = vectorsOf({ re: [0.6], im: [0.8] }, propagation);
    expect(rV[1]).toBeCloseTo(1, 12);
    expect(rVImaginary[1]).toBeCloseTo(-1, 12);
  });

  it("hears a nearer speaker louder and earlier", () => {
    const speakers = [...speakersAt([0], 1), ...speakersAt([180], 2)];
    // One metre is a quarter of a wave.
    const vectors = vectorsOf(real([1, 1]), atListener(speakers, 343 / 4, 343));
    expect(vectors.pressureRe).toBeCloseTo(1, 12);
    expect(vectors.pressureIm).toBeCloseTo(2, 12);
    expect(vectors.rE[0]).toBeCloseTo(3 / 5, 12);
  });

  it("superposes the matrix of Heller's Appendix A into a unit velocity", () => {
    const signs = [
      [1, 1],
      [1, -1],
      [-1, -1],
      [-1, 1],
    ];
    const rows = signs.map(([x, y]) => real([0.3536, 0.2887 * x, 0.5 * y]));
    const { rV } = vectorsOf(superpose(rows, [Math.SQRT1_2, 0, 1]), atTerminals(rectangle()));
    expect(rV[0]).toBeCloseTo(0, 12);
    expect(rV[1]).toBeCloseTo(1, 3);
  });
});
