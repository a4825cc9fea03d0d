import { expect } from "vitest";
import { trial } from "./trial.js";

/** Measures a model bench, and holds the verdict, figures and findings to its closed-form truth. */
export async function expectRight(kind, flaws, keys = {}, rigKeys = {}) {
  const answer = await trial({ kind, keys, flaws: { noiseDbfs: -100, ...flaws } }, rigKeys);
  expect(answer.outcome, answer.notes.join("; ")).toBe("right");
  const findings = answer.result?.findings ?? answer.error.findings;
  return { ...answer, findings, codes: findings.map(({ code }) => code) };
}
