import { expect, it } from "vitest";
import { openBench } from "../../../src/devices/bench/open-bench.js";
import { rigFrom } from "../../support/rigs.js";
import {
  cablesInMemory,
  grblEmulator,
  lcusEmulator,
  numatoEmulator,
  plainEmulator,
} from "../../support/serial.js";

// The slow tests beside this one go through real pseudo-terminals, and through every mishap.
it("drives a controller of each type for a setting, and leaves the relays safe", async () => {
  cablesInMemory();
  const devices = {
    grbl: await grblEmulator(),
    lcus: await lcusEmulator(),
    numato: await numatoEmulator(),
    plain: await plainEmulator(() => "OK"),
  };
  const controllers = Object.entries(devices).map(([type, { path }]) => ({
    name: type,
    type,
    port: path,
    timeoutSeconds: 60,
    ...(["lcus", "numato"].includes(type) && { relayCount: 2 }),
  }));
  const actions = [
    { controller: "lcus", on: [1] },
    { controller: "numato", on: [2] },
    { controller: "plain", send: "PRESET 2", expect: "OK" },
  ];
  const rig = rigFrom({
    controllers,
    knob: { controller: "grbl", min: 0, max: 270, homing: "none" },
    settings: [{ name: "A", position: 100, actions }],
  });
  const bench = await openBench(rig);
  await bench.applySetting(rig.bench.settings[0]);
  await bench.close();
  const { grbl, lcus, numato, plain } = devices;
  expect([grbl.knob, plain.heard]).toEqual([100, "PRESET 2\r"]);
  expect(lcus.history).toEqual([[1], []]);
  expect(numato.history).toEqual([[2], []]);
});
