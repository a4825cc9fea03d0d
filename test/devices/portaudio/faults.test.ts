import { readdirSync } from "node:fs";
import { afterEach, describe, expect, it, vi } from "vitest";
import { openAudio } from "../../../src/devices/backends.js";
import { silence } from "../../../src/dsp/audio.js";
import { startCli } from "../../support/cli.js";
import { isRunning } from "../../support/processes.js";
import { rigFrom, writeRig } from "../../support/rigs.js";
import { scratchFolder } from "../../support/scratch.js";
import { fakeAudio } from "./fake-audio.js";

const KEYS = { interface: { backend: "portaudio", device: "fake" } };
afterEach(() => vi.unstubAllEnvs());

async function takeWith(settings) {
  const fake = fakeAudio(settings);
  for (const [name, value] of Object.entries(fake.env)) vi.stubEnv(name, value);
  const audio = await openAudio(rigFrom(KEYS));
  const capture = await audio.playAndCapture(silence(48000, 4, 48000), { extraSeconds: 0 });
  await audio.close();
  expect(fake.events("load").filter(({ pid }) => isRunning(pid))).toEqual([]);
  return { fake, audio, capture };
}

function measureWith(settings) {
  const [cwd, temporary] = [scratchFolder(), scratchFolder()];
  const fake = fakeAudio(settings);
  const cli = startCli(["measure", writeRig(cwd, KEYS), "--json"], {
    cwd,
    env: { ...fake.env, TMPDIR: temporary },
  });
  const running = () => fake.events("load").filter(({ pid }) => isRunning(pid));
  return {
    ...cli,
    fake,
    running,
    files: () => [cwd, temporary].flatMap((each) => readdirSync(each, { recursive: true })),
  };
}

describe("an awkward audio driver", () => {
  it("is opened by the named device's number, and its ragged chunks become whole frames", async () => {
    const { fake, audio, capture } = await takeWith({});
    expect(audio.device).toBe("Fake");
    expect(fake.events("start")).toMatchObject([{ deviceIds: [1, 1] }]);
    const first = (capture.channels[0][0] - 1) / 8;
    expect(
      capture.channels.map((samples, n) => samples.every((value, i) => value === 8 * (first + i) + n + 1)),
    ).toEqual(Array(5).fill(true));
    expect(capture.reportedDropouts).toBe(0);
  });

  it("has its dropouts counted, but not its stumble at the start", async () => {
    expect((await takeWith({ trouble: "underflow" })).capture.reportedDropouts).toBe(1);
  });

  it("may hang on closing without costing the take", async () => {
    expect((await takeWith({ trouble: "hang-on-quit" })).capture.channels[4]).toHaveLength(48000);
  });

  it("is naudiodon2 where naudiodon does not load", async () => {
    expect((await takeWith({ absent: ["naudiodon"] })).fake.events("load")).toMatchObject([
      { name: "naudiodon2" },
    ]);
  });

  it.each([
    [{ absent: ["naudiodon", "naudiodon2"] }, "audio-unavailable", /neither loads.*ambirig excite/],
    [
      { trouble: "busy" },
      "device-failed",
      /"Fake" cannot be opened.*Device unavailable.*Close other programs/,
    ],
    [{ trouble: "renumber" }, "device-failed", /devices changed.*Nothing was played/],
    [{ trouble: "crash" }, "audio-crashed", /crashed \(SIGKILL\)/],
    [{ trouble: "hang" }, "audio-hung", /did not respond/],
  ])("with %j ends `measure` with one message and nothing left", async (settings, code, message) => {
    const { done, fake, running, files } = measureWith(settings);
    const { status, json, stderr } = await done;
    expect(json().error).toEqual({ code, message: expect.stringMatching(message) });
    expect(status).toBe(3);
    expect(stderr).not.toMatch(/\n\s+at |from C/);
    expect(fake.events("start")).toHaveLength(["crash", "hang"].includes(settings.trouble) ? 1 : 0);
    expect(running()).toEqual([]);
    expect(files().filter((name) => /crash\.log|^ambirig-/.test(name))).toEqual([]);
  });

  it.each(["SIGINT", "SIGKILL"])("leaves no process after %s, even when it hangs", async (signal) => {
    const { child, done, fake, running } = measureWith({ trouble: "hang" });
    await vi.waitFor(() => expect(fake.events("playing")).toHaveLength(1), 120_000);
    child.kill(signal);
    expect((await done).status).toBe(signal === "SIGINT" ? 130 : null);
    await vi.waitFor(() => expect(running()).toEqual([]), 60_000);
  });
});
