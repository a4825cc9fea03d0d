import fc from "fast-check";
import { expect, test } from "vitest";
import { thinnedIndices } from "../../../src/report/kit/thin.js";

test("keeps every sample around the peak and a one-sample echo anywhere, within the budget", () => {
  const place = fc.double({ min: 0, max: 0.999, noNaN: true });
  const sizes = [fc.integer({ min: 1001, max: 200_000 }), fc.integer({ min: 200, max: 1000 })];
  fc.assert(
    fc.property(...sizes, place, place, (length, budget, peakAt, echoAt) => {
      const [peak, echo] = [Math.floor(peakAt * length), Math.floor(echoAt * length)];
      const samples = Float32Array.from({ length }, (_, i) => 1e-4 * Math.sin(i));
      samples[echo] = -0.01;
      samples[peak] = 1;
      const kept = thinnedIndices(samples, budget);
      const around = [-3, -2, -1, 0, 1, 2, 3].map((step) => peak + step).filter((i) => i >= 0 && i < length);
      expect(kept).toEqual(expect.arrayContaining([echo, ...around]));
      expect(kept).toEqual([...new Set(kept)].sort((a, b) => a - b));
      expect(kept.length).toBeLessThanOrEqual(budget);
    }),
    { seed: 1, numRuns: 60 },
  );
});

test("leaves a short response whole", () => {
  expect(thinnedIndices([0, 1, 0], 200)).toEqual([0, 1, 2]);
});
