import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { openAudio } from "../../src/devices/backends.js";
import { knob } from "../../src/workflows/knob.js";
import { JACK_TOOLS, RECTANGLE_PORTS, startJack, writeRectangleAmbdec } from "../support/jack.js";
import { POTS } from "../support/pots.js";
import { rigFrom } from "../support/rigs.js";
import { scratchFolder } from "../support/scratch.js";
import { grblEmulator } from "../support/serial.js";
import { missing } from "../support/tools.js";
import { unit } from "./knob-rigs.js";

const room = (azimuth) =>
  [azimuth, -azimuth, azimuth - 180, 180 - azimuth].map((at, i) => ({
    name: `S${i}`,
    azimuth: at,
    input: i + 1,
  }));

it.skipIf(missing(JACK_TOOLS))("reads a running AmbDec's ±30° rectangle through PortAudio", async () => {
  const jack = await startJack({ ambdec: writeRectangleAmbdec(scratchFolder()), ...RECTANGLE_PORTS });
  onTestFinished(async () => {
    vi.unstubAllEnvs();
    await jack.stop();
  });
  for (const [name, value] of Object.entries(jack.env)) vi.stubEnv(name, value);
  const finish = new AbortController();
  const trusted = [];
  const onReading = (reading) => reading.status === "ok" && trusted.push(reading) === 5 && finish.abort();
  const rig = rigFrom({ interface: { backend: "portaudio", device: jack.device } });
  await knob(rig, { seconds: 60, finish: finish.signal, onReading });
  expect(trusted.map(({ frontAngleDeg }) => frontAngleDeg)).toEqual(Array(5).fill(expect.closeTo(60, 2)));
});

describe.skipIf(missing({ sox: "sox" }))("the gauge on a program", () => {
  // Benjamin et al., Eq. 5 and 6, for a front angle of 70°.
  const [x, y] = [Math.cos, Math.sin].map((part) => 0.25 / part((35 * Math.PI) / 180));
  const feeds = [
    [x, y],
    [x, -y],
    [-x, -y],
    [-x, y],
  ].map(([a, b]) => `1v0.35,2v${a},3v${b}`);
  const rigWith = (...effects) =>
    rigFrom({
      interface: { backend: "command", command: ["sox", "{in}", "{out}", "remix", ...feeds, ...effects] },
      loopback: undefined,
    });

  it.each([[[]], [["rate", "44100"]]])("runs it for each reading, with %j", async (effects) => {
    const { result } = await knob(rigWith(...effects), { seconds: 2 });
    expect(result.readings).toHaveLength(2);
    expect(result.setting.frontAngleDeg).toBeCloseTo(70, 2);
    expect(result.findings).toEqual([]);
  });

  it("cannot turn its knob", async () => {
    const outDir = scratchFolder();
    await expect(knob(rigWith(), { auto: true, outDir })).rejects.toMatchObject({ code: "no-motor" });
    expect(readdirSync(outDir)).toEqual([]);
  });
});

describe.skipIf(missing({ socat: "socat" }))("the search with a GRBL motor", () => {
  async function motorised(pot, azimuth) {
    const grbl = await grblEmulator({
      play: 7,
      onKnob: (at) => audio.simulated.setKnob(pot(Math.max(0, at) / 263)),
    });
    const rig = rigFrom({
      interface: unit({ unit: "minim", noiseDbfs: -85 }),
      speakers: room(azimuth),
      controllers: [{ name: "motor", type: "grbl", port: grbl.path, timeoutSeconds: 60 }],
      knob: { controller: "motor", min: 0, max: 270, homing: "none" },
    });
    const audio = await openAudio(rig);
    const outDir = scratchFolder();
    const seek = (options) => knob(rig, { audio, auto: true, outDir, ...options });
    return { grbl, seek, outDir, watch: () => knob(rig, { audio, seconds: 1 }) };
  }

  it.each([
    ["audio", 30],
    ["S taper", 58],
  ])("sets a pot of %s law with backlash for ±%s°", async (law, azimuth) => {
    const { seek, watch, outDir, grbl } = await motorised(POTS[law], azimuth);
    const { result } = await seek();
    expect(result.withinTolerance).toBe(true);
    expect(result.readings.length).toBeLessThanOrEqual(8);
    expect(grbl.shafts.at(-1)).toBe(result.setting.position);
    expect(Math.abs((await watch()).result.setting.frontAngleDeg - 2 * azimuth)).toBeLessThanOrEqual(0.1);
    expect(readFileSync(join(outDir, "serial.log"), "utf8")).toContain(`G1 X${result.setting.position} `);
    expect(JSON.parse(readFileSync(join(outDir, "result.json"), "utf8"))).toEqual(result);
  });

  it.each([
    [POTS.linear, 22, "out of the knob's reach. The knob is left at 270."],
    [() => 0.5, 30, "check the motor's power and its coupling"],
  ])("says why it cannot get there (%#)", async (pot, azimuth, why) => {
    const { result } = await (await motorised(pot, azimuth)).seek();
    expect(result).toMatchObject({ withinTolerance: false, summary: expect.stringContaining(why) });
  });

  it("ends when the board restarts, and keeps the log", async () => {
    const { seek, grbl, outDir } = await motorised(POTS.linear, 30);
    await expect(seek({ onReading: () => grbl.restart() })).rejects.toMatchObject({ code: "serial-reset" });
    expect(readdirSync(outDir)).toEqual(["refusal.json", "serial.log"]);
    expect(readFileSync(join(outDir, "serial.log"), "utf8")).toContain("restarted");
  });
});
