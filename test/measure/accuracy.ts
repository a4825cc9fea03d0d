import { expect } from "vitest";
import { paperDecoder } from "../support/paper-bench.js";

export const truth = paperDecoder();
export const show = (label, { db, deg }) => console.info(`${label}: ${db.toFixed(4)} dB, ${deg.toFixed(3)}°`);

export function expectWithin(label, errors, db, deg) {
  show(label, errors);
  expect(errors.db).toBeLessThan(db);
  expect(errors.deg).toBeLessThan(deg);
}
