import { describe, expect, it } from "vitest";
import { positionFor } from "../../../src/analysis/knob/dial.js";
import { nextPosition } from "../../../src/analysis/knob/search.js";
import { seededRandom } from "../../../src/dsp/random.js";
import { POTS } from "../../support/pots.js";

const travel = { min: 20, max: 290 };
const frontAngleDeg = (share) => (2 * Math.atan(1 / (0.5 * 4 ** share)) * 180) / Math.PI;

function search(pot, targetDeg, random) {
  const tried = [];
  while (tried.length < 20) {
    const position = nextPosition(tried, targetDeg, travel);
    if (position === undefined) return { tried, found: false };
    expect(position >= travel.min && position <= travel.max).toBe(true);
    const angle = frontAngleDeg(pot((position - 20) / 270)) + 0.003 * random.gaussian();
    tried.push({ position, frontAngleDeg: angle });
    if (Math.abs(angle - targetDeg) <= 0.1) break;
  }
  return { tried, found: true };
}

describe.each(Object.entries(POTS))("the search on a pot of law %s", (_, pot) => {
  it("finds every target to 0.1° in at most 8 measurements", () => {
    const random = seededRandom(1);
    for (let targetDeg = 53.25; targetDeg < 126.8; targetDeg += 0.25) {
      const { tried, found } = search(pot, targetDeg, random);
      expect(found, `${targetDeg}°`).toBe(true);
      expect(tried.length, `${targetDeg}°`).toBeLessThanOrEqual(8);
    }
  });

  it.each([30, 52.9, 127.1, 150])(
    "gives up on %s°, but only after trying the end of the travel",
    (targetDeg) => {
      const { tried, found } = search(pot, targetDeg, seededRandom(2));
      expect(found).toBe(false);
      expect(tried.length).toBeLessThanOrEqual(8);
      expect([travel.min, travel.max]).toContain(tried.at(-1).position);
    },
  );
});

describe("interpolation on a dial", () => {
  const dial = (law, count) =>
    Array.from({ length: count }, (_, i) => ({
      position: i / (count - 1),
      frontAngleDeg: law(i / (count - 1)),
    }));

  it("is exact on a hyperbola, in any order of the points", () => {
    const points = dial((x) => 50 + 80 / (1 + 3 * x), 3).reverse();
    expect(positionFor(points, 100)).toBeCloseTo(0.2, 12);
  });

  it("is within 0.1° from seven positions of a knob that is linear in the aspect ratio's logarithm", () => {
    for (let targetDeg = 54; targetDeg < 127; targetDeg++) {
      const position = positionFor(dial(frontAngleDeg, 7), targetDeg);
      expect(Math.abs(frontAngleDeg(position) - targetDeg)).toBeLessThan(0.1);
    }
  });

  it("does not extrapolate", () => {
    expect(positionFor(dial(frontAngleDeg, 5), 45)).toBeUndefined();
    expect(positionFor([{ position: 1, frontAngleDeg: 61 }], 60)).toBeUndefined();
  });

  it("falls back on a line beside a dead end or a turn", () => {
    const points = [100, 100, 80, 90].map((angle, position) => ({ position, frontAngleDeg: angle }));
    expect(positionFor(points, 95)).toBeCloseTo(1.25, 12);
  });
});
