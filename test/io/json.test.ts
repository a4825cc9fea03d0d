import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { packagePath } from "../../src/package.js";
import { readCalibration } from "../../src/store/calibration-file.js";
import { scratchFolder } from "../support/scratch.js";

it("reads a stored file that was edited by hand", () => {
  const [example, edited] = [packagePath("calibration/example.json"), join(scratchFolder(), "edited.json")];
  const text = readFileSync(example, "utf8").replace(/\]\s*\}\s*$/, "], /* the end */ }");
  writeFileSync(edited, `// After the repair\n${text}`);
  expect(text).toContain("the end");
  expect(readCalibration(edited)).toEqual(readCalibration(example));
});
