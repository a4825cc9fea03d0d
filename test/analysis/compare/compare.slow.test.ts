import { describe, expect, it } from "vitest";
import { decoder, compared } from "./compared-runs.js";

describe("decoder runs", () => {
  it("of one unit agree, at least 19 times in 20", () => {
    const runs = Array.from({ length: 21 }, (_, seed) => decoder(`run ${seed}`, { sigma: 2e-3, seed }));
    const differ = runs.slice(1).filter((run, i) => compared("decoder", runs[i], run).differs);
    expect(differ.length).toBeLessThanOrEqual(1);
  });
});
