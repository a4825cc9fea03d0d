import { describe, expect, it, onTestFinished, vi } from "vitest";
import { openBench } from "../../../src/devices/bench/open-bench.js";
import { rigFrom } from "../../support/rigs.js";
import { grblEmulator, plainEmulator } from "../../support/serial.js";
import { missing } from "../../support/tools.js";

async function benchOn({ path }, { knob = {}, link = {}, ...options } = {}) {
  const rig = rigFrom({
    controllers: [{ name: "motor", type: "grbl", port: path, timeoutSeconds: 60, ...link }],
    knob: { controller: "motor", min: 0, max: 270, homing: "none", feedPerMinute: 100_000, ...knob },
  });
  const bench = await openBench(rig, options);
  onTestFinished(() => bench.close());
  return bench;
}

const failure = (code, text, exitStatus = 3) => ({
  code,
  exitStatus,
  message: expect.stringContaining(text),
});

describe.skipIf(missing({ socat: "socat" }))("a GRBL motor on the knob", () => {
  it("has stopped when turnKnob resolves, although its ok comes early", async () => {
    const grbl = await grblEmulator({ moveMs: 300 });
    const simulated = { setKnob: vi.fn() };
    const bench = await benchOn(grbl, { simulated });
    await bench.turnKnob(100);
    expect(grbl.knob).toBe(100);
    expect(grbl.heard).toBe("\x18?$$\nG21 G90 G94\nG92 X0\nG1 X100 F500\nG4 P0.01\n");
    expect(simulated.setKnob).not.toHaveBeenCalled();
    expect(bench.log().join("\n")).toMatch(/"motor" > "G1 X100 F500\\n"\n\S+ "motor" < "ok\\r\\n"/);
  });

  it("reaches the same place from either side in spite of backlash, and stays within its travel", async () => {
    const grbl = await grblEmulator({ play: 6 });
    const bench = await benchOn(grbl, { knob: { backlash: 10 } });
    for (const position of [100, 270, 100, 99, 101, 101, 8, 0, 100]) {
      await bench.turnKnob(position);
      expect(grbl.knob).toBe(Math.max(0, position - 6));
    }
    expect([Math.min(...grbl.shafts), Math.max(...grbl.shafts)]).toEqual([0, 270]);
  });

  it("is left alone by a position beyond the travel", async () => {
    const grbl = await grblEmulator();
    const bench = await benchOn(grbl);
    for (const position of [-0.1, 270.1, NaN]) {
      await expect(bench.turnKnob(position)).rejects.toMatchObject(failure("beyond-travel", "0 to 270", 2));
    }
    expect(bench.log()).toEqual([]);
  });

  it("homes out of its alarm, and calls the switch min", async () => {
    const grbl = await grblEmulator({ homing: true, shaft: 77, settings: { 23: 1 } });
    await (await benchOn(grbl, { knob: { homing: "switch", min: 20 } })).turnKnob(50);
    expect(grbl.shafts).toEqual([0, 30]);
  });

  it("homes upwards to a switch at max", async () => {
    const grbl = await grblEmulator({ homing: true, shaft: 77, switchAt: 270 });
    await (await benchOn(grbl, { knob: { homing: "switch-at-max", backlash: 10 } })).turnKnob(50);
    expect(grbl.shafts).toEqual([270, 40, 50]);
  });

  it.each([
    ["switch", 6, "send it $23=7; if it is at max, set knob.homing to switch-at-max"],
    ["switch-at-max", 1, "send it $23=0; if it is at min, set knob.homing to switch."],
  ])("with homing: %s and $23=%i does not drive away from the switch", async (homing, mask, fix) => {
    const grbl = await grblEmulator({ homing: true, shaft: 77, settings: { 23: mask } });
    const bench = await benchOn(grbl, { knob: { homing } });
    await expect(bench.turnKnob(50)).rejects.toMatchObject(failure("serial-error", fix));
    expect(grbl.shafts).toEqual([]);
  });

  it("waits for a move at the board's top speed, however fast the rig's feed", async () => {
    const grbl = await grblEmulator({ moveMs: null });
    await (await benchOn(grbl, { link: { timeoutSeconds: 2 } })).turnKnob(20);
    expect(grbl.knob).toBe(20);
  });

  it("after a reset in motion unlocks once a person has placed the knob, and otherwise says how", async () => {
    const grbl = Object.assign(await grblEmulator(), { moving: true });
    const unattended = await benchOn(grbl);
    await expect(unattended.turnKnob(50)).rejects.toMatchObject(failure("serial-error", "ALARM:3"));
    await unattended.close();
    expect(grbl.lines).toEqual(["$$"]);
    const operator = { ask: async () => {} };
    await (await benchOn(grbl, { knob: { homing: "operator" }, operator })).turnKnob(50);
    expect(grbl.shafts).toEqual([50]);
  });

  it("does not take the knob to stand at min when the board knows that it has turned", async () => {
    const grbl = await grblEmulator();
    const first = await benchOn(grbl);
    await first.turnKnob(200);
    await first.close();
    await expect((await benchOn(grbl)).turnKnob(200)).rejects.toMatchObject(
      failure("serial-error", "has turned 200"),
    );
    expect(grbl.shafts).toEqual([200]);
  });

  it("by default has a person turn the knob to min first, and refuses without one", async () => {
    const grbl = await grblEmulator();
    const knob = { homing: undefined };
    await expect((await benchOn(grbl, { knob })).turnKnob(5)).rejects.toMatchObject(
      failure("needs-operator", "knob.homing", 2),
    );
    const asked = [];
    const operator = { ask: async (text) => asked.push([text, grbl.heard]) };
    const bench = await benchOn(grbl, { knob, operator });
    await bench.turnKnob(5);
    await bench.turnKnob(9);
    expect(asked).toEqual([["Turn the knob by hand to its end at 0.", "\x18$$\n"]]);
  });

  it.each([
    [true, "none", "set knob.homing to switch"],
    [false, "switch", "$22=1"],
  ])("with homing %s on the board and %s in the rig, gives the fix", async (enabled, homing, fix) => {
    const grbl = await grblEmulator({ homing: enabled });
    const bench = await benchOn(grbl, { knob: { homing } });
    await expect(bench.turnKnob(50)).rejects.toMatchObject(failure("serial-error", fix));
    expect(grbl.shafts).toEqual([]);
  });

  it("passes over status reports and messages", async () => {
    const grbl = await grblEmulator();
    grbl.intercept = () => void grbl.say("<Idle|MPos:0.000,0.000,0.000|FS:0,0>\r\n[MSG:Pgm End]\r\n");
    await (await benchOn(grbl)).turnKnob(50);
    expect(grbl.knob).toBe(50);
  });

  it.each([
    ["an alarm", (grbl) => grbl.say("ALARM:1\r\n"), "serial-error", "limit switch"],
    ["an error", (grbl) => grbl.say("error:33\r\n"), "serial-error", '"error:33" after "G4 P0.01"'],
    ["a soft reset", (grbl) => grbl.restart({ soft: true }), "serial-error", "reset in motion"],
    ["a reset", (grbl) => grbl.restart(), "serial-reset", "position is lost"],
    ["an unplugged cable", (grbl) => grbl.unplug(), "serial-unplugged", "unplugged"],
  ])("stops on %s during a move", async (_, mishap, code, text) => {
    const grbl = await grblEmulator();
    grbl.intercept = (line) => line.startsWith("G4") && mishap(grbl);
    await expect((await benchOn(grbl)).turnKnob(50)).rejects.toMatchObject(failure(code, text));
  });

  it("notices a reset between moves", async () => {
    const grbl = await grblEmulator();
    const bench = await benchOn(grbl);
    await bench.turnKnob(200);
    await bench.check();
    await grbl.restart();
    await expect(bench.check()).rejects.toMatchObject(failure("serial-reset", 'Controller "motor"'));
  });

  it("quotes what a device that is no GRBL board said instead of the banner", async () => {
    const other = await plainEmulator(() => "Marlin 2.1\n", { end: "\x18" });
    const bench = await benchOn(other, { link: { timeoutSeconds: 1 } });
    await expect(bench.turnKnob(1)).rejects.toMatchObject(
      failure("serial-timeout", 'it sent "Marlin 2.1\\n"'),
    );
  });

  it("is stopped by Ctrl-C", async () => {
    const grbl = await grblEmulator({ moveMs: 600_000 });
    const stop = new AbortController();
    grbl.intercept = (line) => void (line.startsWith("G4") && stop.abort());
    const bench = await benchOn(grbl, { signal: stop.signal });
    await expect(bench.turnKnob(50)).rejects.toMatchObject({ code: "interrupted" });
    await expect.poll(() => grbl.heard.at(-1), { timeout: 60_000 }).toBe("!");
  });

  it("names a port that is missing, or in use", async () => {
    const grbl = await grblEmulator();
    await expect((await benchOn({ path: `${grbl.path}-none` })).turnKnob(1)).rejects.toMatchObject(
      failure("serial-open", "no such port"),
    );
    await (await benchOn(grbl)).turnKnob(1);
    await expect((await benchOn(grbl)).turnKnob(1)).rejects.toMatchObject(
      failure("serial-open", "another program"),
    );
  });
});
