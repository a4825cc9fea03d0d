import { readFileSync } from "node:fs";
import { packagePath } from "../../src/package.js";

/** What version 0.1.0 did, as record.ts took it down. A test that disagrees with it has found a break. */
export const releasePath = (name) => packagePath("test/fixtures/release-0.1.0", name);
export const releaseFile = (name) => readFileSync(releasePath(name), "utf8");
export const recorded = (name) => JSON.parse(releaseFile(`${name}.json`));
