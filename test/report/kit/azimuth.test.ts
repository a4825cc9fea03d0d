import { expect, test } from "vitest";
import { overAzimuth } from "../../../src/report/kit/azimuth.js";

test("a curve over 0 to 360° runs from -180° to 180°, with the back at both ends", () => {
  expect(overAzimuth([0, 90, 180, 270], [1, 2, 3, 4])).toEqual({
    x: [-180, -90, 0, 90, 180],
    y: [3, 4, 1, 2, 3],
  });
});
