import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { readFinishedSettings } from "../../src/store/scan-folder.js";
import { packagePath } from "../../src/package.js";
import { scratchFolder } from "../support/scratch.js";

it("reads version 1, less the settings whose folders are gone", () => {
  const folder = scratchFolder();
  copyFileSync(packagePath("test/fixtures/scan-v1.json"), join(folder, "scan.json"));
  mkdirSync(join(folder, "02-3-o-clock"));
  writeFileSync(join(folder, "02-3-o-clock", "run.json"), "{}");
  expect(readFinishedSettings(folder)).toEqual([{ name: "3 o'clock", folder: "02-3-o-clock" }]);
});

it.each([
  ["result.json", "{}", "neither empty nor a scan"],
  ["scan.json", '{ "ambirigScan": 2 }', "Upgrade ambirig"],
  ["scan.json", '{ "ambirigScan": 1, "finished": [{ "name": "A", "folder": "../run" }] }', "damaged"],
  ["scan.json", '{ "ambirigScan": 1, "fini', "not valid JSON"],
])("refuses a folder whose %s is %s", (name, text, message) => {
  const folder = scratchFolder();
  writeFileSync(join(folder, name), text);
  expect(() => readFinishedSettings(folder)).toThrow(message);
});
