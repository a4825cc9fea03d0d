// DIAGNOSIS_BENCHES=100 gives the table of docs/diagnosis.md.
import { afterAll, describe, expect, it } from "vitest";
import { dice, errorsOf } from "./benches.js";
import { FAULTS, trial } from "./faults.js";

const COUNT = Number(process.env.DIAGNOSIS_BENCHES ?? 10);
const CABLE_FAULTS = Object.keys(FAULTS).slice(0, 7);
const table = {};

function trials(label, count, faultsFor) {
  const done = [];
  for (let seed = 100_000 * Object.keys(table).length; done.length < count; seed++) {
    const result = trial(seed, faultsFor(seed));
    // The measurement is left behind: thousands of them would fill the memory.
    if (result) done.push({ seed, ...result, bench: undefined });
  }
  const share = (test) => done.filter(test).length;
  table[label] = {
    benches: count,
    first: share(({ outcomes }) => outcomes.every((outcome) => outcome === "first")),
    named: share(({ outcomes }) => !outcomes.includes("missed")),
    surplus: share(({ surplus }) => surplus),
  };
  return done;
}

afterAll(() => process.env.DIAGNOSIS_BENCHES && console.table(table));

describe("over seeded random benches with 1 % parts", () => {
  it("a sound bench raises no error", () => {
    const alarms = trials("none", 5 * COUNT, () => []).filter(
      ({ findings }) => errorsOf(findings).length > 0,
    );
    expect(alarms).toEqual([]);
  });

  it.each(Object.keys(FAULTS))("%s is named 99 times in 100, and nothing else is", (name) => {
    const done = trials(name, COUNT, () => [name]);
    const wrong = done.filter(({ outcomes, surplus }) => outcomes.includes("missed") || surplus);
    expect(wrong.slice(Math.floor(COUNT / 100))).toEqual([]);
  });

  // On four speakers, some pairs of faults measure exactly as one other fault does, which is then named.
  it.each([2, 3])("%i faults at once are all named 9 times in 10", (count) => {
    const label = `${count} faults`;
    trials(label, 3 * COUNT, (seed) => {
      const roll = dice(seed + 5);
      const names = new Set();
      while (names.size < count) names.add(roll.pick(CABLE_FAULTS));
      return [...names];
    });
    expect(table[label].named).toBeGreaterThanOrEqual(0.9 * 3 * COUNT);
  });
});
