import { describe, expect, it, vi } from "vitest";
import { openBench } from "../../src/devices/bench/open-bench.js";
import { rigFrom } from "../support/rigs.js";
import { numatoEmulator, plainEmulator } from "../support/serial.js";
import { missing } from "../support/tools.js";

const controls = () => ({ setKnob: vi.fn(), setNfc: vi.fn(), setPatch: vi.fn(), setGrouping: vi.fn() });
const person = () => ({ ask: vi.fn(async () => {}) });
const cables = [{ output: 1, input: 2 }];
const second = { outputGroup: 1, inputGroup: 2 };
const speakers = [30, -30, -150, 150].map((azimuth, i) => ({
  name: `S${i}`,
  azimuth,
  input: 1 + (i % 2),
  group: 1 + (i >> 1),
}));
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

describe.skipIf(missing({ socat: "socat" }))("a bench with controllers", () => {
  const relaysOn = ({ path }) => ({
    name: "r",
    type: "numato",
    port: path,
    relayCount: 4,
    timeoutSeconds: 60,
  });
  const on = (...relays) => [{ controller: "r", on: relays }];

  it("cables groups by relay, and has the operator do the side that has none", async () => {
    const relays = await numatoEmulator();
    const groups = [
      { inputGroup: 1, actions: [] },
      { inputGroup: 2, actions: on(1, 2) },
    ];
    const [simulated, operator] = [controls(), person()];
    const keys = { speakers, groups, controllers: [relaysOn(relays)] };
    const bench = await openBench(rigFrom(keys), { simulated });
    await bench.selectGrouping(second, "Move.");
    expect([...relays.on]).toEqual([1, 2]);
    await bench.selectGrouping({ outputGroup: 1, inputGroup: 1 }, "Move.");
    expect([...relays.on]).toEqual([]);
    expect(simulated.setGrouping).not.toHaveBeenCalled();
    await bench.close();

    const outputs = { W: 1, X: 2, Y: { output: 1, group: 2 } };
    const half = await openBench(rigFrom({ ...keys, outputs }), { operator });
    await half.selectGrouping({ outputGroup: 2, inputGroup: 2 }, "Move.");
    expect([...relays.on]).toEqual([1, 2]);
    expect(operator.ask).toHaveBeenCalledOnce();
    await half.close();
  });

  it("makes the rig's own patches, runs out of them, and puts the decoder back", async () => {
    const [relays, matrix] = [await numatoEmulator(), await plainEmulator(() => "OK")];
    const rig = rigFrom({
      controllers: [relaysOn(relays), { name: "m", type: "plain", port: matrix.path, timeoutSeconds: 60 }],
      patches: [{ actions: on(1, 2) }, { actions: on(1, 3) }],
      unpatch: [{ controller: "m", send: "THRU", expect: "OK" }],
    });
    const bench = await openBench(rig);
    for (const pass of [0, 1, 2]) expect(await bench.patch(pass, cables, "Patch.")).toBe(pass < 2);
    await bench.unpatch();
    expect(relays.history).toEqual([[1], [1, 2], [1], [1, 3], [3], []]);
    expect(matrix.heard).toBe("THRU\r");
    await bench.close();
  });
});
