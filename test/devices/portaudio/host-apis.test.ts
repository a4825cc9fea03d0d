import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { hostApiFindings, widthsFor } from "../../../src/devices/portaudio/host-apis.js";
import { report, verify } from "../../../src/index.js";
import { rigFrom } from "../../support/rigs.js";
import { scratchFolder } from "../../support/scratch.js";
import { openFake, ramps } from "./fake-audio.js";

const windows = (hostApi, count) => [
  ["Speakers (UMC1820)", hostApi, count, 0],
  ["Line in (UMC1820)", hostApi, 0, 8],
];

/** The sockets that sound when the rig's outputs 1 to `outputCount` play. */
async function socketsHeard(settings, outputCount, device) {
  const rest = outputCount === 3 ? { loopback: undefined } : {};
  const { fake, audio } = await openFake(settings, { device }, rest);
  await audio.playAndCapture(ramps(outputCount, 100), { extraSeconds: 0.3 });
  return { audio, sockets: [...new Set(fake.events("sound").flatMap(({ sockets }) => sockets))] };
}

describe("an emulated host API", () => {
  it("ALSA: keeps the fourth output silent, also where not all channels can be opened", async () => {
    for (const trouble of [undefined, "fewer-at-this-rate"]) {
      const { audio, sockets } = await socketsHeard({ trouble }, 3, "fake");
      expect([sockets, audio.findings]).toEqual([[1, 2, 3], []]);
    }
  });

  it("WASAPI: is chosen over MME by one name, and opened with all its channels", async () => {
    const devices = [...windows("MME", 8), ...windows("Windows WASAPI", 8)];
    const { audio, sockets } = await socketsHeard({ devices }, 3, "UMC1820");
    expect(audio).toMatchObject({ device: "Speakers (UMC1820) → Line in (UMC1820)", findings: [] });
    expect(sockets).toEqual([1, 2, 3]);
  });

  it("MME: serves where WASAPI is short of channels, moves none of them, and is warned of", async () => {
    const devices = [...windows("MME", 8), ...windows("Windows WASAPI", 2)];
    const { audio, sockets } = await socketsHeard({ devices }, 4, "UMC1820");
    expect(sockets).toEqual([1, 2, 3, 4]);
    expect(audio.findings).toMatchObject([
      {
        code: "host-api",
        severity: "warning",
        message: expect.stringMatching(/MME.*16 bits and resample it. Set/),
      },
    ]);
  });

  it("Core Audio: a device at another rate opens, and the run and its later reports say so", async () => {
    const { audio } = await openFake({ devices: [["Fake", "Core Audio", 8, 8, 44100]] }, undefined, {
      kind: "chain",
    });
    const rig = rigFrom({
      kind: "chain",
      interface: { backend: "portaudio", device: "fake" },
      speakers: [1, 2].map((n) => ({ name: `S${n}`, output: n, input: n })),
      excitation: { seconds: 0.25 },
    });
    const { folder } = await verify(rig, { audio, outDir: join(scratchFolder(), "run") });
    const { findings } = (await report(folder)).result;
    expect(findings.filter(({ code }) => code === "resampled")).toMatchObject([
      { code: "resampled", message: expect.stringMatching(/runs at 44100 Hz.*48000 Hz.*Audio MIDI Setup/) },
    ]);
  });
});

describe("the channels that are opened", () => {
  const device = (name, hostApi, count) => ({
    name,
    hostApi,
    outputCount: count,
    inputCount: count,
    defaultSampleRate: 48000,
  });

  it.each([
    ["Card (hw:1,0)", "ALSA", 64, [64, 4], undefined],
    ["three", "ALSA", 3, [3], undefined],
    ["sysdefault", "ALSA", 128, [4], undefined],
    ["pulse", "ALSA", 32, [4], /sound server.*hw:/],
    ["system", "JACK Audio Connection Kit", 8, [3], undefined],
    ["Card", "Core Audio", 10, [10, 4], undefined],
    ["Card", "ASIO", 10, [10, 4], undefined],
    ["Speakers (Card)", "Windows DirectSound", 4, [4], /16 bits.*outputs 1, 2, 5 and 6/],
  ])("for three of %s under %s with %i are %j", (name, hostApi, count, opened, warning) => {
    const card = device(name, hostApi, count);
    const widths = widthsFor(card, card, { outputCount: 3, inputCount: 3 });
    expect(widths.map(({ outputCount }) => outputCount)).toEqual(opened);
    const findings = hostApiFindings({ output: card, input: card, sampleRate: 48000 }, widths[0]);
    expect(findings.map(({ message }) => message)).toEqual(warning ? [expect.stringMatching(warning)] : []);
  });
});
