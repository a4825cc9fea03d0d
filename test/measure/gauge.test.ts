import { describe, expect, it } from "vitest";
import { peak } from "../../src/dsp/statistics.js";
import { Gauge } from "../../src/measure/gauge/gauge.js";
import { rigFrom } from "../support/rigs.js";
import { capture, readings, rig } from "./gauge-capture.js";

describe("the gauge", () => {
  it.each([
    [53.13, "wider"],
    [59.85, "wider"],
    [60.05, "none"],
    [126.87, "narrower"],
  ])("reads %s° to 0.01° and says %s", async (angle, adjust) => {
    const [reading] = await readings(capture({ angleAt: () => angle }));
    expect(reading).toMatchObject({ status: "ok", adjust });
    expect(Math.abs(reading.frontAngleDeg - angle)).toBeLessThan(0.01);
  });

  it.each([
    { ppm: 200 },
    { ppm: -200 },
    { noiseDbfs: -85 },
    { mainsHz: 50, noiseDbfs: -85 },
    { mainsHz: 60, noiseDbfs: -85 },
    { delaysMs: [0, 1.5, 4, 7] },
  ])("stays within 0.03° with %j", async (trouble) => {
    for (const reading of await readings(capture({ ...trouble, periods: 6, angleAt: () => 90 }))) {
      expect(reading.status).toBe("ok");
      expect(Math.abs(reading.frontAngleDeg - 90)).toBeLessThan(0.03);
    }
  });

  it.each([44_100, 72_000, 96_000, 176_400])("gives ten readings a second at %s Hz", async (sampleRate) => {
    const of = rigFrom({ sampleRate });
    const [first, second] = await readings(capture({ of }), of);
    expect(second.seconds - first.seconds).toBeLessThan(0.1 + 1e-9);
    expect(Math.abs(second.frontAngleDeg - 60)).toBeLessThan(0.01);
  });

  it.each([0.5, 5, 60])("trusts no reading while the knob turns at %s° a second", async (speed) => {
    const angleAt = (seconds) => 60 + speed * Math.min(1, Math.max(0, seconds - 1.1));
    const all = await readings(capture({ periods: 8, angleAt, noiseDbfs: -85 }));
    const turning = all.filter(({ seconds }) => seconds > 1.4 && seconds < 2.1);
    expect(turning.map(({ status }) => status)).toEqual(Array(8).fill("moving"));
    expect(all.at(-1).status).toBe("ok");
    for (const { seconds, frontAngleDeg } of all.filter(({ status }) => status === "ok")) {
      expect(Math.abs(frontAngleDeg - angleAt(seconds - 0.17))).toBeLessThan(0.1);
    }
  });

  it.each([0.3, 2, 40])(
    "trusts no reading that lies between the two ends of a jump of %s°",
    async (jumpDeg) => {
      for (const jumpSeconds of [1.2, 1.23, 1.26]) {
        const angleAt = (seconds) => (seconds < jumpSeconds ? 60 : 60 + jumpDeg);
        const all = await readings(capture({ periods: 6, angleAt, noiseDbfs: -100 }));
        expect(all.filter(({ status }) => status === "moving").length).toBeGreaterThan(1);
        for (const { seconds, frontAngleDeg } of all.filter(({ status }) => status === "ok"))
          expect(Math.abs(frontAngleDeg - angleAt(seconds - 0.17))).toBeLessThan(0.1);
      }
    },
  );

  it("accuses no analog unit whose Y has a shelf 3 % off that of X", async () => {
    for (const reading of await readings(capture({ yShelfHz: 412, noiseDbfs: -100 }))) {
      expect(reading.status).toBe("ok");
      expect(reading.uncertaintyDeg).toBeLessThan(0.01);
    }
  });

  const at = 40_010;
  it.each([
    ["dropout", "a lost frame", (channels) => channels.forEach((c) => c.copyWithin(at, at + 1))],
    ["dropout", "a repeated frame", (channels) => channels.forEach((c) => c.copyWithin(at + 1, at))],
    ["dropout", "a zeroed frame", (channels) => channels.forEach((c) => (c[at] = 0))],
    ["clipping", "a full-scale sample", (channels) => (channels[2][at] = -1)],
    ["no-signal", "a dead speaker", (channels) => channels[2].fill(0)],
    ["no-match", "swapped speakers", (channels) => channels.splice(0, 2, channels[1], channels[0])],
  ])("gives no number but %s for %s", async (status, _, spoil) => {
    const audio = capture({ noiseDbfs: -100 });
    spoil(audio.channels);
    expect(await readings(audio)).toMatchObject(Array(3).fill({ status, frontAngleDeg: null, adjust: null }));
  });

  it("gives no advice that the noise could overturn", async () => {
    expect(await readings(capture({ noiseDbfs: -45 }))).toMatchObject(
      Array(3).fill({ status: "noisy", cause: "low-snr", adjust: null }),
    );
  });

  it("plays below the rig's level, from and to silence", () => {
    for (const samples of new Gauge(rig).take().channels) {
      expect(peak(samples)).toBeCloseTo(0.1 * Math.SQRT1_2, 6);
      expect(Math.max(peak(samples.subarray(0, 10)), peak(samples.subarray(-10)))).toBeLessThan(1e-5);
    }
  });

  it("refuses a rig that lacks X", () => {
    expect(() => new Gauge(rigFrom({ outputs: { W: 1, Y: 2 } }))).toThrow(/\bX\b/);
  });
});
