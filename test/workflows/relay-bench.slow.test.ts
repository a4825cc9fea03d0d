import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { openAudio } from "../../src/devices/backends.js";
import { packagePath } from "../../src/package.js";
import { calibrate } from "../../src/workflows/calibrate.js";
import { knob } from "../../src/workflows/knob.js";
import { scan } from "../../src/workflows/scan.js";
import { rigFrom } from "../support/rigs.js";
import { scratchFolder } from "../support/scratch.js";
import { numatoEmulator, relayCables } from "../support/serial.js";
import { missing } from "../support/tools.js";

/** rigs/relay-bench.yaml, with the relays wired to the simulated unit as docs/serial.md draws them. */
async function relayBench(folder) {
  const relays = await numatoEmulator({
    onChange(on) {
      const cables = relayCables(on);
      simulation.simulated.setPatch(cables.length > 0 ? cables : undefined);
      simulation.simulated.setNfc(!on.has(7));
    },
  });
  const example = parse(readFileSync(packagePath("rigs/relay-bench.yaml"), "utf8"));
  const keys = {
    ...example,
    interface: { backend: "simulated", tolerancePercent: 0, aspect: 1.5, realTime: false },
    calibration: "calibration.json",
    controllers: [{ ...example.controllers[0], port: relays.path, timeoutSeconds: 60 }],
  };
  const rig = rigFrom(keys, { folder });
  const simulation = await openAudio(rig);
  // Without its controls, nothing but the relays can change the simulated bench.
  return { rig, relays, audio: { ...simulation, simulated: undefined } };
}

describe.skipIf(missing({ socat: "socat" }))("the relay bench", () => {
  it("calibrates unattended, well enough for the gauge", async () => {
    const { rig, relays, audio } = await relayBench(scratchFolder());
    const errorDeg = async () =>
      Math.abs((await knob(rig, { audio, seconds: 1 })).result.setting.frontAngleDeg - 67.38);
    expect(await errorDeg()).toBeGreaterThan(0.3);
    const { complete, passes } = await calibrate(rig, { audio });
    expect([complete, passes.length, relays.on.size]).toEqual([true, 2, 0]);
    expect(await errorDeg()).toBeLessThan(0.02);
  });

  it("drops a setting during which the board was unplugged, and goes on from another port", async () => {
    const folder = scratchFolder();
    const outDir = join(folder, "scan");
    const first = await relayBench(folder);
    const onProgress = (step) =>
      step.startsWith("Playing") && first.relays.on.has(7) && first.relays.unplug();
    await expect(scan(first.rig, { audio: first.audio, outDir, onProgress })).rejects.toMatchObject({
      code: "serial-unplugged",
      message: expect.stringMatching(/unplugged.*safe state.*1 finished setting.*--out ".*scan"/),
    });

    const { rig, audio, relays } = await relayBench(folder);
    const { result, resumed } = await scan(rig, { audio, outDir });
    expect(resumed).toEqual(["NFC on"]);
    expect(result.settings.map(({ nfc, folder }) => [nfc.present, folder])).toEqual([
      [true, "01-NFC-on"],
      [false, "02-NFC-off-2"],
    ]);
    expect(relays.history).toEqual([[7], []]);
    expect(readFileSync(join(outDir, "serial.log"), "utf8")).toMatch(
      /unplugged[^]*relay on 6[^]*relay off 6/,
    );
  });
});
