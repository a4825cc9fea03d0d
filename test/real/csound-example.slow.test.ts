import { expect, it } from "vitest";
import { packagePath } from "../../src/package.js";
import { loadRig } from "../../src/kinds/load.js";
import { measure } from "../../src/workflows/measure.js";
import { scratchFolder } from "../support/scratch.js";
import { missing } from "../support/tools.js";

it.skipIf(missing({ csound: "csound" }))("rigs/csound.yaml measures Csound's decoder", async () => {
  const { result } = await measure(loadRig(packagePath("rigs/csound.yaml")), { outDir: scratchFolder() });
  expect(result.verdict).toBe("ambisonic");
  // c / 2πr, for the 2 m that csound.csd asks for.
  expect(result.nfc.cornerHz).toBeCloseTo(343 / (2 * Math.PI * 2), 1);
});
