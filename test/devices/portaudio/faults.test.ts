import { describe, expect, it } from "vitest";
import { expectCleanFailure, ramps, takeWith } from "./fake-audio.js";

describe("an awkward audio driver", () => {
  it("is opened by the named device's number, and its ragged chunks become whole frames", async () => {
    const { fake, audio, capture } = await takeWith({});
    expect(audio.device).toBe("Fake");
    expect(fake.events("start")).toMatchObject([{ deviceIds: [1, 1] }]);
    const latency = capture.channels[0].findIndex(Boolean);
    expect(capture.channels.map((samples) => samples.slice(latency, latency + 24000))).toEqual([
      ...ramps(4, 24000).channels,
      new Float32Array(24000),
    ]);
    expect(capture.reportedDropouts).toBe(0);
  });

  it("has its dropouts counted, but not its stumble at the start", async () => {
    expect((await takeWith({ trouble: "underflow" })).capture.reportedDropouts).toBe(1);
  });

  it("is naudiodon2 where naudiodon does not load", async () => {
    expect((await takeWith({ absent: ["naudiodon"] })).fake.events("load")).toMatchObject([
      { name: "naudiodon2" },
    ]);
  });

  it.each([
    [{ absent: ["naudiodon", "naudiodon2"] }, "audio-unavailable", /neither loads.*koffi.*ambirig excite/],
    [
      { trouble: "busy" },
      "device-failed",
      /"Fake" cannot be opened.*Device unavailable.*Close other programs/,
    ],
    [{ trouble: "renumber" }, "device-failed", /devices changed.*Nothing was played/],
    [{ trouble: "crash" }, "audio-crashed", /crashed \(SIGKILL\)/],
  ])("with %j ends `measure` with one message and nothing left", expectCleanFailure);
});
