import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, vi } from "vitest";
import { openAudio } from "../../../src/devices/backends.js";
import { startCli } from "../../support/cli.js";
import { isRunning } from "../../support/processes.js";
import { rigFrom, writeRig } from "../../support/rigs.js";
import { scratchFolder } from "../../support/scratch.js";

/** The environment that puts fake-naudiodon.cjs into the audio process, and what it then noted. */
export function fakeAudio(settings = {}) {
  const log = join(scratchFolder(), "log");
  writeFileSync(log, "");
  const preload = fileURLToPath(new URL("fake-naudiodon.cjs", import.meta.url));
  return {
    env: {
      NODE_OPTIONS: `--require ${JSON.stringify(preload)}`,
      FAKE_AUDIO: JSON.stringify({ ...settings, log }),
    },
    events: (name) =>
      readFileSync(log, "utf8")
        .split("\n")
        .slice(0, -1)
        .map((line) => JSON.parse(line))
        .filter(({ event }) => event === name),
  };
}

/** The papers' rig on the fake, until the test ends. `keys` go under `interface`, and `rest` into the rig. */
export async function openFake(settings = {}, keys = { device: "fake" }, rest = {}) {
  const fake = fakeAudio(settings);
  for (const [name, value] of Object.entries(fake.env)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
  const audio = await openAudio(rigFrom({ interface: { backend: "portaudio", ...keys }, ...rest }));
  onTestFinished(() => audio.close());
  return { fake, audio };
}

/** No two samples are alike, and none is zero. */
export const ramps = (outputCount, frameCount) => ({
  sampleRate: 48000,
  channels: Array.from({ length: outputCount }, (_, n) =>
    Float32Array.from({ length: frameCount }, (_, i) => (8 * i + n + 1) / 2 ** 22),
  ),
});

export async function takeWith(settings) {
  const { fake, audio } = await openFake(settings);
  const capture = await audio.playAndCapture(ramps(4, 24000), { extraSeconds: 0.5 });
  await audio.close();
  expect(fake.events("load").filter(({ pid }) => isRunning(pid))).toEqual([]);
  return { fake, audio, capture };
}

export function measureWith(settings) {
  const [cwd, temporary] = [scratchFolder(), scratchFolder()];
  const fake = fakeAudio(settings);
  const cli = startCli(
    ["measure", writeRig(cwd, { interface: { backend: "portaudio", device: "fake" } }), "--json"],
    {
      cwd,
      env: { ...fake.env, TMPDIR: temporary },
    },
  );
  const running = () => fake.events("load").filter(({ pid }) => isRunning(pid));
  return {
    ...cli,
    fake,
    running,
    files: () => [cwd, temporary].flatMap((each) => readdirSync(each, { recursive: true })),
  };
}

export async function expectCleanFailure(settings, code, message) {
  const { done, fake, running, files } = measureWith(settings);
  const { status, json, stderr } = await done;
  expect(json().error).toEqual({ code, message: expect.stringMatching(message) });
  expect(status).toBe(3);
  expect(stderr).not.toMatch(/\n\s+at |from C/);
  expect(fake.events("start")).toHaveLength(["crash", "hang"].includes(settings.trouble) ? 1 : 0);
  expect(running()).toEqual([]);
  expect(files().filter((name) => /crash\.log|^ambirig-/.test(name))).toEqual([]);
}
