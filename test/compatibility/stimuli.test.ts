import { describe, expect, it } from "vitest";
import { scratchFolder } from "../support/scratch.js";
import { fingerprintOf, storedStimulus } from "./recordings.js";
import { recorded } from "./release.js";

describe("a version-1 plan renders as it did in version 0.1.0", () => {
  it.each(Object.entries(recorded("stimuli")))("%s", (_, { plan, fingerprint }) => {
    const audio = storedStimulus(scratchFolder(), plan);
    expect([audio.sampleRate, audio.channels[0].length]).toEqual([plan.sampleRate, plan.frameCount]);
    expect(fingerprintOf(audio)).toEqual(
      fingerprint.map((sums) => sums.map((sum) => expect.closeTo(sum, 4))),
    );
  });
});
