import { expect, it } from "vitest";
import { parseRig } from "../../src/kinds/load.js";
import { rigFrom, rigText } from "../support/rigs.js";

const controllers = [
  { name: "motor", type: "grbl", port: "COM1" },
  { name: "relays", type: "lcus", port: "COM2", relayCount: 4 },
  { name: "unit", type: "plain", port: "COM3" },
];
const doing = (action) => ({ settings: [{ name: "A", actions: [action] }] });

it.each([
  [doing({ controller: "relais", on: [1] }), 'No controller is named "relais". Use one of "motor"'],
  [doing({ controller: "relays", on: [5] }), "has no relay 5"],
  [doing({ controller: "relays", on: [0] }), "on"],
  [doing({ controller: "relays", on: [1], off: [1] }), "both on and off"],
  [doing({ controller: "relays", send: "x" }), "List relays under on or off"],
  [doing({ controller: "unit", send: "x", sendHex: "A0" }), "either send or sendHex"],
  [doing({ controller: "unit", sendHex: "A0 1" }), "pairs of hex digits"],
  [doing({ controller: "motor", send: "G0 X999" }), "Move it with a setting's position"],
  [{ knob: { min: 0, max: 10, controller: "relays" } }, "Name a grbl controller"],
  [{ knob: { min: 10, max: 0 } }, "more than min"],
  [{ knob: { min: 0, max: 1, backlash: 5 } }, "more than half the travel"],
  [{ knob: { min: 0, max: 10 }, settings: [{ name: "A", position: 11 }] }, "11 is beyond the knob's travel"],
  [{ settings: [{ name: "A" }, { name: "a" }] }, 'Two settings have the name "a"'],
  [{ groups: [{ actions: [] }] }, "Give inputGroup, outputGroup or both"],
  [{ controllers: [controllers[0], { ...controllers[2], port: "com1" }] }, "Two controllers have the port"],
])("refuses %j", (keys, message) => {
  expect(() => rigFrom({ controllers, ...keys })).toThrow(message);
});

it("takes a controller's name in any letter case, and gives each type its baud rate", () => {
  const { bench } = rigFrom({ controllers, ...doing({ controller: "Relays", on: [4] }) });
  expect(bench.controllers.map(({ baudRate }) => baudRate)).toEqual([115200, 9600, 9600]);
});

it("keeps commands that look like numbers as they were typed", () => {
  const actions =
    "[{ controller: unit, sendHex: 0x10, expectHex: 06 }, { controller: unit, send: 01, expect: 1.0 }]";
  const text = `${rigText({ controllers })}settings: [{ name: A, actions: ${actions} }]`;
  expect(
    parseRig({ folder: ".", text, attachments: {} }, "rig.yaml").bench.settings[0].actions,
  ).toMatchObject([
    { sendHex: "0x10", expectHex: "06" },
    { send: "01", expect: "1.0" },
  ]);
});
