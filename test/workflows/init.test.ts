import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { loadRig } from "../../src/kinds/load.js";
import { channelCounts, groupingsOf } from "../../src/rig/wiring.js";
import { initRig } from "../../src/workflows/init/init.js";
import { refusal } from "../support/refusal.js";
import { design } from "../../src/workflows/design.js";
import { scratchFolder } from "../support/scratch.js";

it.each([
  [{}, "decoder", "portaudio"],
  [{ simulated: true }, "decoder", "simulated"],
  [{ kind: "chain" }, "chain", "portaudio"],
  [{ kind: "chain", simulated: true }, "chain", "simulated"],
])("writes a rig that loads, given %j", (options, kind, backend) => {
  const folder = join(scratchFolder(), "new");
  const rig = loadRig(initRig(join(folder, "room #1: a.yaml"), options));
  expect(rig).toMatchObject({ kind, interface: { backend } });
  expect(rig.calibrationPath).toBe(join(folder, "calibration/room-1-a.json"));
});

it("points editors to the JSON Schema", () => {
  const text = readFileSync(initRig(join(scratchFolder(), "rig.yaml")), "utf8");
  const [, location] = /^# yaml-language-server: \$schema=(\S+)\n/.exec(text);
  expect(existsSync(fileURLToPath(location))).toBe(true);
});

it("never overwrites", () => {
  const path = join(scratchFolder(), "rig.yaml");
  writeFileSync(path, "mine");
  expect(refusal(() => initRig(path)).message).toMatch(/rig\.yaml: it exists already/);
  expect(readFileSync(path, "utf8")).toBe("mine");
});

it("refuses an unknown kind", () => {
  expect(refusal(() => initRig(join(scratchFolder(), "rig.yaml"), { kind: "room" })).message).toMatch(
    /decoder or chain/,
  );
});

const written = (options) => loadRig(initRig(join(scratchFolder(), "rig.yaml"), options));

it.each([
  [{}, { output: 4, input: 5 }, 1],
  [{ outputs: 4, inputs: 4 }, undefined, 1],
  [{ outputs: 4, inputs: 4, device: "DAC", inputDevice: "ADC" }, { output: 4, input: 3 }, 2],
  [{ outputs: 2, inputs: 2 }, { output: 2, input: 2 }, 12],
  [{ outputs: 8, inputs: 6, layout: "cube" }, { output: 5, input: 5 }, 2],
  [{ kind: "chain" }, { output: 5, input: 5 }, 1],
  [{ kind: "chain", outputs: 4, inputs: 4 }, undefined, 1],
  [{ kind: "chain", outputs: 10, inputs: 2, layout: "octagon" }, { output: 9, input: 2 }, 8],
  [{ kind: "chain", outputs: 6, inputs: 2, microphone: true }, { output: 5, input: 2 }, 1],
])("fits %j with the loopback %j into %i takes", (options, loopback, takes) => {
  const rig = written(options);
  expect([rig.loopback, groupingsOf(rig).length]).toEqual([loopback, takes]);
  expect(rig.acoustic !== undefined).toBe(options.microphone === true);
  expect(channelCounts(rig).outputCount).toBeLessThanOrEqual(options.outputs ?? 5);
  expect(channelCounts(rig).inputCount).toBeLessThanOrEqual(options.inputs ?? 5);
});

it("takes a room's size, a layout file and any name", () => {
  expect(written({ length: 4, width: 3 }).speakers[0]).toMatchObject({ azimuthDeg: 36.8699, distanceM: 2.5 });
  const layout = join(scratchFolder(), "ring.csv");
  writeFileSync(layout, 'name,az\n"a: {b}, #1",0\n7,72\nnull,144\nD,216\nE,288\n');
  const rig = written({ layout, order: 2, device: 'Line "1": {x} #2' });
  expect(rig.speakers.map(({ name }) => name)).toEqual(["a: {b}, #1", "7", "null", "D", "E"]);
  expect(rig.components.map(({ acn }) => acn)).toEqual([0, 1, 3, 4, 8]);
  expect(rig.interface.inputDevice).toBe('Line "1": {x} #2');
});

it.each([
  [{ outputs: 2, inputs: 1 }, /2 outputs and 1 input is too small/],
  [{ kind: "chain", outputs: 2 }, /last speaker is on output 4/],
  [{ kind: "chain", outputs: 4, inputs: 2 }, /needs a loopback/],
  [{ sampleRate: 48 }, /--sample-rate cannot be "48"/],
  [{ layout: "sqare" }, /square/],
  [{ length: 4 }, /Give both/],
])("refuses %j, and writes nothing", (options, message) => {
  const path = join(scratchFolder(), "rig.yaml");
  expect(refusal(() => initRig(path, options)).message).toMatch(message);
  expect(existsSync(path)).toBe(false);
});

it("wires a UHJ decoder to L and R, and designs nothing for it", () => {
  const path = join(scratchFolder(), "rig.yaml");
  expect(() => initRig(path, { format: "uhj", order: 2 })).toThrow(/for B-format/);
  const rig = loadRig(initRig(path, { format: "uhj", outputs: 4, inputs: 4 }));
  expect(rig.components.map(({ name, output }) => `${name}${output}`)).toEqual(["L1", "R2"]);
  expect(() => design(rig)).toThrow(/for B-format/);
});
