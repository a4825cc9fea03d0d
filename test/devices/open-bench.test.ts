import { describe, expect, it } from "vitest";
import { openBench } from "../../src/devices/bench/open-bench.js";
import { rigFrom } from "../support/rigs.js";
import { controls, person, cables, second, speakers } from "./bench-rigs.js";

const settings = [
  { name: "A", position: 2, nfc: true },
  { name: "B", position: 2, nfc: false, instruction: "Press Store." },
  { name: "C" },
];

describe("a bench without controllers", () => {
  const rig = rigFrom({ speakers, settings, knob: { min: 0, max: 10 } });

  it("prefers the simulation to the operator", async () => {
    const [simulated, operator] = [controls(), person()];
    const bench = await openBench(rig, { simulated, operator });
    await bench.selectGrouping(second, "Move the cables.");
    expect(await bench.patch(0, cables, "Patch.")).toBe(true);
    await bench.unpatch();
    await bench.applySetting(rig.bench.settings[0]);
    expect(simulated.setGrouping.mock.calls).toEqual([[second]]);
    expect(simulated.setPatch.mock.calls).toEqual([[cables], [undefined]]);
    expect(simulated.setKnob.mock.calls).toEqual([[0.2]]);
    expect(simulated.setNfc.mock.calls).toEqual([[true]]);
    expect(operator.ask).not.toHaveBeenCalled();
  });

  it("asks the operator once for each setting, and only for what changes", async () => {
    const operator = person();
    const bench = await openBench(rig, { operator });
    for (const setting of rig.bench.settings) await bench.applySetting(setting);
    await bench.selectGrouping(second, "Move the cables.");
    expect(operator.ask.mock.calls.flat()).toEqual([
      'Setting "A": Turn the knob to 2. Switch NFC on.',
      'Setting "B": Switch NFC off. Press Store.',
      'Setting "C": Set the decoder to it.',
      "Move the cables.",
    ]);
  });

  it("says so when nobody can act", async () => {
    const bench = await openBench(rig);
    const refusal = { code: "needs-operator", exitStatus: 2 };
    await expect(bench.selectGrouping(second, "Move.")).rejects.toMatchObject(refusal);
    await expect(bench.applySetting(rig.bench.settings[0])).rejects.toMatchObject(refusal);
    expect(await bench.patch(0, cables, "Patch.")).toBe(false);
  });
});
