import { describe, expect, it } from "vitest";
import { openAudio } from "../../src/devices/backends.js";
import { knob } from "../../src/workflows/knob.js";
import { rigFrom } from "../support/rigs.js";
import { unit } from "./knob-rigs.js";

const angleOf = (aspect) => (2 * Math.atan(1 / aspect) * 180) / Math.PI;

describe("the live gauge", () => {
  it("follows the knob in one stream, through drift, noise and hum", async () => {
    const rig = rigFrom({ interface: unit({ knob: 0, driftPpm: 200, noiseDbfs: -85, humDbfs: -65 }) });
    const audio = await openAudio(rig);
    let streams = 0;
    const counting = { ...audio, stream: (...args) => (streams++, audio.stream(...args)) };
    const onReading = ({ seconds }) => seconds > 1.5 && audio.simulated.setKnob(1);
    const { result, folder } = await knob(rig, { audio: counting, seconds: 3, onReading });

    expect([streams, folder]).toEqual([1, null]);
    expect(result.readings[0].adjust).toBe("narrower");
    expect(result.setting.adjust).toBe("wider");
    for (const { frontAngleDeg, seconds } of result.readings.filter(({ status }) => status === "ok")) {
      expect(Math.abs(frontAngleDeg - angleOf(seconds < 1.8 ? 0.5 : 2))).toBeLessThan(0.03);
    }
  });

  it.each([
    [{ interface: unit({ faults: [{ speaker: "LF", swappedWith: "RF" }] }) }, {}, "no-match", 3],
    [{ interface: unit({ faults: [{ speaker: "RB", dead: true }] }) }, {}, "no-signal", 3],
    [{ excitation: { levelDbfs: -6 } }, {}, "too-loud", 2],
    [{ kind: "chain" }, {}, "no-gauge", 2],
    [{ layout: { preset: "5.0" }, loopback: undefined }, {}, "no-gauge", 2],
    [{ layout: { preset: "octagon" }, order: 2, loopback: undefined }, {}, "no-gauge", 2],
    [{}, { toleranceDeg: NaN }, "bad-usage", 2],
    [{}, { seconds: 0 }, "bad-usage", 2],
  ])("refuses %j %j with %s", async (keys, options, code, exitStatus) => {
    await expect(knob(rigFrom(keys), { seconds: 1, ...options })).rejects.toMatchObject({ code, exitStatus });
  });
});
