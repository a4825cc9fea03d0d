import { describe, expect, it } from "vitest";
import { openBench } from "../../src/devices/bench/open-bench.js";
import { rigFrom } from "../support/rigs.js";
import { numatoEmulator, plainEmulator } from "../support/serial.js";
import { missing } from "../support/tools.js";
import { controls, person, cables, second, speakers } from "./bench-rigs.js";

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
