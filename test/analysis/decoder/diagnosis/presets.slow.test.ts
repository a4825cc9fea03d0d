import { describe, expect, it } from "vitest";
import { AMBDEC } from "../../../support/ambdec-presets.js";
import { missing } from "../../../support/tools.js";
import { errorsOf, findingsOf } from "./benches.js";
import { presetBenches } from "./presets.js";
import { accusations } from "./modern.js";

const brief = (findings) =>
  findings.map(({ severity, code, channels }) => [severity, code, ...channels].join(" ")).sort();
const db = (value) => 10 ** (value / 20);

describe.skipIf(missing(AMBDEC))("AmbDec's presets", () => {
  it("raise neither error nor warning", () => {
    const benches = presetBenches();
    expect(benches.length).toBeGreaterThan(40);
    for (const [name, bench] of benches) expect(accusations(findingsOf(bench)), name).toEqual([]);
  });

  it("do not hide a fault, although the 5.0 ones are not the pseudo-inverse", () => {
    const optimised = presetBenches(/^itu/);
    expect(optimised).toHaveLength(2);
    for (const [, bench] of optimised) {
      const errors = (keys) => brief(errorsOf(findingsOf({ ...bench, ...keys })));
      expect(errors({ speakerGains: [1, -1, 1, 1, 1] })).toEqual(["error polarity-inverted S2"]);
      expect(errors({ feeds: [0, 2, 1, 3, 4] })).toEqual(["error channels-swapped S2 S3"]);
      const crossed = bench.inputs.map((acn) => (acn === 1 || acn === 3 ? 4 - acn : acn));
      expect(errors({ inputs: crossed })).toEqual(["error channels-swapped X Y"]);
      expect(errors({ feeds: [4, 1, 2, 3, 0] })).toEqual(["error channels-swapped S1 S5"]);
      expect(
        brief(findingsOf({ ...bench, speakerGains: [db(2), 1, 1, 1, 1] }, false)).filter(
          (text) => text !== "info other-design",
        ),
      ).toEqual([expect.stringMatching(/warning gain-mismatch (S1 S5|S5 S1)/)]);
    }
  });
});
