import { describe, expect, it } from "vitest";
import { expectRight } from "./expect-right.js";
import { trial } from "./trial.js";

describe("a sound decoder", () => {
  it.each([
    ["behind a pad, with a leak", { padDb: 20, leak: { db: -55 } }, "leak"],
    ["that fades in after the first sound", { wake: { seconds: 0, fadeSeconds: 0.4 } }, "muted-start"],
    ["that is mute for its first 0.5 s", { wake: { seconds: 0.5 } }, "muted-start"],
    ["with 1.4 s of latency", { lateSeconds: 1.4 }],
    ["with one tick on all inputs", { tick: { atSeconds: 2.6, dbfs: -55 } }],
    ["in a recording that was normalised", { normalised: true }],
  ])("%s is measured as it is", async (_, flaws, code) => {
    const { result, codes } = await expectRight("decoder", flaws);
    expect(result.verdict).toBe("ambisonic");
    if (code) expect(codes).toContain(code);
  });

  it("under a steady 1 kHz tone has a whine and no hum", async () => {
    const { findings, codes } = await expectRight("decoder", { whine: { hz: 1000, dbfs: -65 } });
    expect(findings.find(({ code }) => code === "whine").message).toContain("1000 Hz");
    expect(codes).not.toContain("hum");
  });

  it("with azimuths counted clockwise has the rig file offered as the cause", async () => {
    const speakers = [-30, 30, 150, -150].map((azimuth, i) => ({ name: `S${i}`, azimuth, input: i + 1 }));
    const { result } = await trial({ kind: "decoder", keys: {}, flaws: {} }, { speakers });
    expect(result.findings[0].message).toMatch(/cable.*rig file counts azimuth clockwise/);
  });
});

describe("a room", () => {
  it("whose microphone is unplugged, and hears only a leak, is refused", async () => {
    const { error } = await expectRight("room", { unplugged: true, leak: { db: -60 } });
    expect(error).toMatchObject({ code: "no-signal", exitStatus: 3 });
  });

  it("shows its faults through a leak that is nearly as loud as the sound", async () => {
    const speakers = [{}, { metres: 2.4 }, { gainDb: -4 }, {}];
    const { result } = await expectRight("room", { padDb: 26, leak: { db: -45 } }, { speakers });
    const [first, late, low] = result.channels;
    expect(late.delayUs - first.delayUs).toBeCloseTo(0.4e6 / 343, -0.5);
    expect(late.gainDb - first.gainDb).toBeCloseTo(20 * Math.log10(2 / 2.4), 1);
    expect(low.gainDb - first.gainDb).toBeCloseTo(-4, 1);
  });

  it("is never ready behind automatic gain, and is told where to switch it off", async () => {
    const { error } = await expectRight("room", { agc: {} }, { speakers: [{}, {}, { gainDb: -4 }] });
    expect(error).toMatchObject({
      code: "unsteady-gain",
      message: expect.stringContaining("audio enhancements"),
    });
  });

  it("is ready once an amplifier has taken 3.6 s to wake", async () => {
    const { result, codes } = await expectRight("room", { wake: { seconds: 3.6, output: 2 } });
    expect([result.verdict, codes]).toEqual(["ready", expect.arrayContaining(["muted-start"])]);
  });

  it("is timed by a USB microphone with its own clock and no loopback", async () => {
    const speakers = [2.2, 2.5, 2, 2.3].map((metres) => ({ metres }));
    const { result } = await expectRight("room", { loopback: false, driftPpm: 40 }, { speakers });
    expect(result.channels.map(({ delayUs }) => Math.round(delayUs))).toEqual([583, 1458, 0, 875]);
  });

  it("of three-way speakers with reversed midranges is ready", async () => {
    expect((await expectRight("room", {}, { design: "three-way" })).result.verdict).toBe("ready");
  });
});

it("a chain's low-passed feed carries only bass, and is ready as a subwoofer", async () => {
  const chainWith = (role) => expectRight("chain", {}, { channels: [{}, {}, { subwooferHz: 80, role }] });
  expect((await chainWith(undefined)).findings[0].message).toContain("carries only bass");
  expect((await chainWith("subwoofer")).result.verdict).toBe("ready");
});
