import { describe, expect, it } from "vitest";
import { openBench } from "../../../src/devices/bench/open-bench.js";
import { rigFrom } from "../../support/rigs.js";
import { lcusEmulator, numatoEmulator } from "../../support/serial.js";
import { missing } from "../../support/tools.js";

const board = (type, { path }, keys) => ({
  name: type,
  type,
  port: path,
  relayCount: 4,
  timeoutSeconds: 60,
  ...keys,
});

async function benchOn(controllers, relayLists, options) {
  const settings = relayLists.map((on, i) => ({
    name: `Setting ${i}`,
    actions: controllers.map(({ name }) => ({ controller: name, on })),
  }));
  const rig = rigFrom({ controllers, settings });
  const bench = await openBench(rig, options);
  return { bench, apply: (i) => bench.applySetting(rig.bench.settings[i]) };
}

const READ_BACK = [
  ["numato", numatoEmulator, undefined],
  ["lcus", lcusEmulator, "text"],
  ["lcus", lcusEmulator, "bytes"],
];

// A mute LCUS board sends nothing that the driver could wait for.
const eventually = (read) => expect.poll(read, { timeout: 60_000 });

describe.skipIf(missing({ socat: "socat" }))("relay boards", () => {
  describe.each([
    ["lcus", lcusEmulator],
    ["numato", numatoEmulator],
  ])("%s", (type, emulator) => {
    it("starts and ends in the safe state, and breaks before it makes", async () => {
      const device = await emulator({ initiallyOn: [3] });
      const { bench, apply } = await benchOn([board(type, device, { safeOn: [4] })], [[1], [2]]);
      await apply(0);
      await apply(1);
      await bench.close();
      await eventually(() => device.history).toEqual([[], [4], [1, 4], [4], [2, 4], [4]]);
    });

    it("goes to the safe state after Ctrl-C", async () => {
      const device = await emulator();
      const stop = new AbortController();
      const { bench, apply } = await benchOn([board(type, device)], [[1, 2], [3]], { signal: stop.signal });
      await apply(0);
      stop.abort();
      await expect(apply(1)).rejects.toMatchObject({ code: "interrupted" });
      await bench.close();
      await eventually(() => device.history).toEqual([[1], [1, 2], [2], []]);
    });

    it("is missed when unplugged during a take; the other board is still made safe", async () => {
      const [device, other] = [await emulator(), await numatoEmulator()];
      const { bench, apply } = await benchOn(
        [board(type, device), board("numato", other, { name: "b" })],
        [[1]],
      );
      await apply(0);
      await device.unplug();
      await expect(bench.check()).rejects.toMatchObject({ code: "serial-unplugged", exitStatus: 3 });
      await expect(bench.close()).rejects.toThrow(`The relays of "${type}" may not be in their safe state`);
      expect(other.history).toEqual([[1], []]);
    });
  });

  it("sends an LCUS board the maker's frames", async () => {
    const device = await lcusEmulator();
    const { bench, apply } = await benchOn([board("lcus", device, { relayCount: 2 })], [[2]]);
    await apply(0);
    await eventually(() => Buffer.from(device.heard, "latin1").toString("hex")).toBe(
      "ffa00100a1a00200a2a00201a3",
    );
    expect(bench.log().at(-1)).toContain('"lcus" > A0 02 01 A3');
    await bench.close();
  });

  it("gives a Numato board's higher relays as capital letters", async () => {
    const device = await numatoEmulator();
    const { bench, apply } = await benchOn([board("numato", device, { relayCount: 16 })], [[13]]);
    await apply(0);
    expect(device.heard).toContain("relay on C\r");
    expect(device.history).toEqual([[13]]);
    await bench.close();
  });

  it.each(READ_BACK)(
    "reads a %s relay back, and releases the others when one sticks",
    async (type, emulator, answers) => {
      const stuck = [];
      const device = await emulator({ stuck, answers });
      const { bench, apply } = await benchOn([board(type, device)], [[1, 2]]);
      await apply(0);
      stuck.push(1);
      await expect(bench.close()).rejects.toThrow("left relay 1 on when told to switch it off");
      expect([...device.on]).toEqual([1]);
    },
  );

  it("does not start with an LCUS relay that is stuck out of its safe state", async () => {
    const device = await lcusEmulator({ answers: "text", initiallyOn: [2], stuck: [2] });
    await expect(benchOn([board("lcus", device)], [])).rejects.toThrow("left relay 2 on");
  });

  it.each(READ_BACK.slice(0, 2))("notices that a %s board has restarted", async (type, emulator, answers) => {
    const device = await emulator({ answers });
    const { bench, apply } = await benchOn([board(type, device)], [[2]]);
    await apply(0);
    await bench.check();
    device.restart();
    await expect(bench.check()).rejects.toMatchObject({ code: "serial-reset" });
    await bench.close();
  });

  it("gives up on a silent Numato board, and frees its port", async () => {
    const device = await numatoEmulator();
    device.deaf = true;
    await expect(benchOn([board("numato", device, { timeoutSeconds: 0.5 })], [])).rejects.toMatchObject({
      code: "serial-timeout",
      message: expect.stringContaining("within 0.5 s; it sent nothing"),
    });
    device.deaf = false;
    await (await benchOn([board("numato", device)], [])).bench.close();
  });
});
