import { describe, expect, it, vi } from "vitest";
import { expectCleanFailure, measureWith, takeWith } from "./fake-audio.js";

describe("an audio driver that hangs", () => {
  it("may hang on closing without costing the take", async () => {
    expect((await takeWith({ trouble: "hang-on-quit" })).capture.channels[4]).toHaveLength(48000);
  });

  it("ends `measure` with one message and nothing left", () =>
    expectCleanFailure({ trouble: "hang" }, "audio-hung", /did not respond/));

  it.each(["SIGINT", "SIGKILL"])("leaves no process after %s, even when it hangs", async (signal) => {
    const { child, done, fake, running } = measureWith({ trouble: "hang" });
    await vi.waitFor(() => expect(fake.events("playing")).toHaveLength(1), 120_000);
    child.kill(signal);
    expect((await done).status).toBe(signal === "SIGINT" ? 130 : null);
    await vi.waitFor(() => expect(running()).toEqual([]), 60_000);
  });
});
