import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { openAudio } from "../../src/devices/backends.js";
import { aspectOfKnob } from "../../src/devices/simulated/minim.js";
import { scan } from "../../src/workflows/scan.js";
import { rigFrom } from "../support/rigs.js";
import { scratchFolder } from "../support/scratch.js";
import { keys, rig } from "./scan-rig.js";

describe("a scan by an operator, interrupted at its last setting and resumed", () => {
  const outDir = join(scratchFolder(), "scan");
  const asked = [];
  let interruption, run;

  /** A fresh bench, at which a person does what the prompts say. */
  async function byHand(stop) {
    const audio = await openAudio(rig);
    const ask = async (text) => {
      asked.push(text);
      const [, position] = /knob to ([\d.]+)\./.exec(text) ?? [];
      if (position) audio.simulated.setKnob(Number(position));
      if (!text.includes("NFC off.")) return;
      audio.simulated.setNfc(false);
      stop?.abort();
    };
    return { outDir, audio: { ...audio, simulated: undefined }, operator: { ask }, signal: stop?.signal };
  }

  beforeAll(async () => {
    interruption = await scan(rig, await byHand(new AbortController())).catch((error) => error);
    run = await scan(rig, await byHand());
  });

  it("says how to go on, and then asks for the whole of the one setting that is left", () => {
    expect(interruption).toMatchObject({
      exitStatus: 130,
      message: expect.stringContaining(`--out "${outDir}"`),
    });
    expect(run.resumed).toHaveLength(3);
    expect(asked.slice(3)).toEqual([
      'Setting "NFC off": Switch NFC off.',
      'Setting "NFC off": Turn the knob to 0.75. Switch NFC off.',
    ]);
  });

  it("charts the dial, and interpolates the position for the room to 0.1°", () => {
    const { dial, bestPosition, nearestSetting, settings, findings } = run.result;
    expect(dial.map(({ position }) => position)).toEqual([0.6, 0.75, 0.9]);
    for (const { position, aspectRatio } of dial) expect(aspectRatio).toBeCloseTo(aspectOfKnob(position), 3);
    expect(Math.abs((2 * Math.atan(1 / aspectOfKnob(bestPosition)) * 180) / Math.PI - 60)).toBeLessThan(0.1);
    expect(nearestSetting).toBe("3 o'clock");
    expect(settings.map(({ nfc }) => nfc.present)).toEqual([true, true, true, false]);
    expect(findings.map(({ code }) => code)).toEqual([]);
    expect(JSON.parse(readFileSync(join(outDir, "result.json"), "utf8"))).toEqual(run.result);
  });

  it.each([
    [{ excitation: { seconds: 0.5, levelDbfs: -30 } }, "excitation"],
    [{ settings: [{ ...keys.settings[0], position: 0.5 }] }, `setting "2 o'clock"`],
  ])("refuses to mix in %j", async (change, named) => {
    await expect(scan(rigFrom({ ...keys, ...change }), { outDir })).rejects.toMatchObject({
      code: "scan-changed",
      message: expect.stringContaining(`changed: ${named}.`),
    });
  });

  it("refuses to go on with another device", async () => {
    const longer = rigFrom({ ...keys, settings: [keys.settings[0], { name: "New", position: 0 }] });
    const audio = { ...(await openAudio(rig)), device: "other" };
    await expect(scan(longer, { outDir, audio })).rejects.toThrow("changed: device.");
  });
});

it("refuses a rig without settings", async () => {
  await expect(scan(rigFrom())).rejects.toMatchObject({ code: "no-settings", exitStatus: 2 });
});
