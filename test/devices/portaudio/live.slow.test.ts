import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { openAudio } from "../../../src/devices/backends.js";
import { peak } from "../../../src/dsp/statistics.js";
import { runCli } from "../../support/cli.js";
import { JACK_TOOLS, RECTANGLE_PORTS, startJack, writeRectangleAmbdec } from "../../support/jack.js";
import { rigFrom, writeRig } from "../../support/rigs.js";
import { scratchFolder } from "../../support/scratch.js";
import { phasor, ratio, sizeOf, toneAudio } from "../../support/tones.js";
import { missing } from "../../support/tools.js";

const open = (keys, rest) => openAudio(rigFrom({ interface: { backend: "portaudio", ...keys }, ...rest }));

describe.skipIf(missing(JACK_TOOLS))("the real PortAudio, into a running AmbDec", () => {
  let jack;
  beforeAll(async () => {
    jack = await startJack({
      ambdec: writeRectangleAmbdec(scratchFolder(), { nfc: false }),
      ...RECTANGLE_PORTS,
      halves: true,
    });
    for (const [name, value] of Object.entries(jack.env)) vi.stubEnv(name, value);
  });
  afterAll(async () => {
    vi.unstubAllEnvs();
    await jack?.stop();
  });

  it.each([
    [{ device: "rig" }, "rig"],
    [{ outputDevice: "player", inputDevice: "recorder" }, "player → recorder"],
    [{ outputDevice: "player", inputDevice: "recorder", binding: "library" }, "player → recorder"],
  ])("carries W, X and Y to the speakers with %j", { retry: 2 }, async (keys, name) => {
    const audio = await open(keys);
    const stimulus = toneAudio({ 1: [10], 2: [20], 3: [30], 4: [1000] }, { seconds: 1 });
    const capture = await audio.playAndCapture(stimulus, { extraSeconds: 1 });
    await audio.close();
    expect(audio.device).toBe(name);
    const latency = capture.channels[4].findIndex((value) => value !== 0) - 1;
    expect(capture.channels[4].slice(latency, latency + 48000)).toEqual(stimulus.channels[3]);

    // Heller et al., A.1: well below the crossover, the exact decoder.
    const at = (input, hz) => phasor(capture, input, hz, [0.4 + latency / 48000, 0.9 + latency / 48000]);
    [0.3536, 0.2887, 0.5].forEach((gain, c) =>
      expect(sizeOf(at(1, 10 * (c + 1))) / 0.1).toBeCloseTo(gain, 2),
    );
    const signs = (hz) => [1, 2, 3, 4].map((input) => Math.round(ratio(at(input, hz), at(1, hz)).re));
    expect([signs(20), signs(30)]).toEqual([
      [1, 1, -1, -1],
      [1, -1, -1, 1],
    ]);
  });

  it.each([
    [
      "device-not-found",
      { device: "UMC1820" },
      {},
      /"UMC1820".*edit `interface\.device`.*rig \(ALSA; 4 out, 5 in\)/s,
    ],
    [
      "too-few-channels",
      { device: "rig" },
      { loopback: { output: 4, input: 6 } },
      /has 5 input.*uses input 6/,
    ],
    ["unsupported-rate", { device: "rig" }, { sampleRate: 96000 }, /cannot run at 96000 Hz.*48000 Hz/],
  ])("refuses with %s", async (code, keys, rest, message) => {
    await expect(open(keys, rest)).rejects.toMatchObject({
      code,
      exitStatus: 3,
      message: expect.stringMatching(message),
    });
  });

  it("shows in `ambirig devices`", async () => {
    const { status, json } = await runCli(["devices", "--json"], { env: jack.env });
    expect(status).toBe(0);
    expect(json().audio).toContainEqual({
      name: "rig",
      hostApi: "ALSA",
      outputCount: 4,
      inputCount: 5,
      defaultSampleRate: 48000,
    });
    expect(json().hostApis).toEqual(["ALSA", "JACK Audio Connection Kit"]);
  });

  it("measures AmbDec over native JACK, with no .asoundrc", { retry: 2 }, async () => {
    const cwd = scratchFolder();
    const rig = writeRig(cwd, {
      interface: { backend: "portaudio", device: "Ambdec" },
      outputs: { W: 1, X: 4, Y: 2 },
      loopback: undefined,
      excitation: { seconds: 0.5 },
    });
    const { json } = await runCli(["measure", rig, "--json"], { cwd, env: { ...jack.env, HOME: cwd } });
    // By unit impulses through AmbDec 0.7.1 without NFC.
    const rV = (hz) => json().polars?.find(({ frequencyHz }) => frequencyHz === hz).points[0].rV ?? json();
    expect([rV(150), rV(3000)]).toEqual([expect.closeTo(0.953, 2), expect.closeTo(0.711, 2)]);
  });
});

describe.skipIf(missing(JACK_TOOLS))("an output that the rig does not name", () => {
  it("is digitally silent on a four-output ALSA device of which three are used", async () => {
    const jack = await startJack({ outputs: ["a", "b", "c", "idle"], inputs: ["a", "b", "c", "idle"] });
    onTestFinished(jack.stop);
    onTestFinished(() => void vi.unstubAllEnvs());
    for (const [name, value] of Object.entries(jack.env)) vi.stubEnv(name, value);
    for (const binding of ["naudiodon", "library"]) {
      const audio = await open({ device: "rig", binding }, { loopback: undefined });
      const stimulus = toneAudio({ 1: [100], 2: [200], 3: [300] }, { seconds: 0.2 });
      const { channels } = await audio.playAndCapture(stimulus, { extraSeconds: 0.5, keepAwake: true });
      await audio.close();
      expect(channels.map(peak)).toEqual([...Array(3).fill(expect.closeTo(0.1, 3)), 0]);
    }
  });
});
