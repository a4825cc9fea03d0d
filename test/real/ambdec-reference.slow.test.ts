import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { design } from "../../src/workflows/design.js";
import { JACK_TOOLS } from "../support/jack.js";
import { measureAmbdec } from "../support/live-ambdec.js";
import { expectNear } from "../support/matrices.js";
import { LAYOUTS } from "../support/plain-allrad.js";
import { rigFrom } from "../support/rigs.js";
import { scratchFolder } from "../support/scratch.js";
import { missing } from "../support/tools.js";

function designed(layout, order) {
  const speakers = layout.map(({ name, azimuthDeg, elevationDeg }, s) => ({
    name,
    azimuth: azimuthDeg,
    elevation: elevationDeg,
    distance: 2 + 0.13 * (s % 4),
    input: s + 1,
  }));
  const path = join(scratchFolder(), "ours.ambdec");
  return {
    path,
    ...design(rigFrom({ format: "ambix", order, speakers, loopback: undefined }), { ambdecPath: path }),
  };
}

async function matching(path) {
  const { result } = await measureAmbdec(path, { reference: "live.ambdec" });
  console.log(result.reference.summary);
  expect(result.reference.matches).toBe(true);
  expect(result.reference.errorPercent).toBeLessThan(0.3);
  expectNear(result.reference.gainDb, 0, 0.02);
  expect(result.findings.filter(({ severity }) => severity === "error")).toEqual([]);
  return result;
}

describe.skipIf(missing(JACK_TOOLS))("in the real AmbDec", () => {
  it("our second-order design for 7.1.4 at unequal distances matches its own file, and its grade", async () => {
    const { path, result } = designed(LAYOUTS["7.1.4"], 2);
    expect(result.method).toBe("allrad");
    const { quality } = await matching(path);
    expect(quality).toMatchObject({ standing: "good", designBeatsUnit: false });
    expectNear(quality.listener.horizontal.meanRE, result.quality.horizontal.meanRE, 0.003);
  }, 600_000);

  it("a file with a ratio between its bands and one NFC for unequal distances matches too", async () => {
    const { path } = designed(LAYOUTS["5.0"], { horizontal: 1 });
    const text = readFileSync(path, "utf8");
    writeFileSync(
      path,
      text.replace(/xover_ratio .*/, "xover_ratio 4").replace(/nfeff_comp .*/, "nfeff_comp input"),
    );
    await matching(path);
  }, 600_000);
});
