import { describe, expect, it } from "vitest";
import { figuresOf, HORIZON, LAYOUTS, plainAllrad, seededDecoder } from "../support/plain-allrad.js";
import { designFor, expectBetterThanPlain } from "./against-allrad.js";

describe.each(Object.keys(LAYOUTS))("the design for %s", (name) => {
  it.each([1, 2, 3, 4, 5])("beats plain AllRAD at order %d", (order) =>
    expectBetterThanPlain(LAYOUTS[name], order),
  );
});

it("is never behind plain AllRAD on the horizon of a seeded layout", () => {
  for (let seed = 1; seed <= 15; seed++) {
    const { speakers, acns } = seededDecoder(seed);
    const [ours, plain] = [
      designFor(speakers, acns, { method: "allrad" }).high.matrix,
      plainAllrad(speakers, Math.floor(Math.sqrt(acns.at(-1)))),
    ].map((matrix) => figuresOf(speakers, acns, matrix, HORIZON));
    expect(ours.meanDirectionErrorDeg, `seed ${seed}`).toBeLessThan(plain.meanDirectionErrorDeg);
    expect(ours.energySpreadDb, `seed ${seed}`).toBeLessThan(plain.energySpreadDb + 0.5);
    expect(ours.meanRE, `seed ${seed}`).toBeGreaterThan(plain.meanRE - 0.02);
  }
});
