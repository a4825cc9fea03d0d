import { expect } from "vitest";
import { at1k } from "../support/runs.js";

export function expectPaperMatrix(run, folder) {
  expect(run.status, run.stderr).toBe(0);
  for (const point of run.json().polars.flatMap(({ points }) => points)) expect(point.rV).toBeCloseTo(1, 2);
  const [db, deg] = at1k(folder, "RB", "Y");
  expect(db).toBeCloseTo(20 * Math.log10(0.5), 2);
  expect(Math.abs(deg)).toBeCloseTo(180, 1);
}
