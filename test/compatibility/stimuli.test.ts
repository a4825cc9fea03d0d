import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { packagePath } from "../../src/package.js";
import { scratchFolder } from "../support/scratch.js";
import { fingerprintOf, storedStimulus } from "./recordings.js";
import { recorded } from "./release.js";

describe.each([
  [1, recorded("stimuli")],
  [2, JSON.parse(readFileSync(packagePath("test/fixtures/stimuli-v2.json"), "utf8"))],
])("a version-%d plan renders as it did when it was stored", (_, stimuli) => {
  it.each(Object.entries(stimuli))("%s", (_, { plan, fingerprint }) => {
    const audio = storedStimulus(scratchFolder(), plan);
    expect([audio.sampleRate, audio.channels[0].length]).toEqual([plan.sampleRate, plan.frameCount]);
    expect(fingerprintOf(audio)).toEqual(
      fingerprint.map((sums) => sums.map((sum) => expect.closeTo(sum, 4))),
    );
  });
});
