import { describe, expect, it } from "vitest";
import { benchWith, expectNear, IDEAL, polar } from "./bench.js";
import { ratio } from "../../support/tones.js";

const FREE = { ...IDEAL, wallReflection: 0, unit: "designed" };
const RADIANS = Math.PI / 180;
const only = (kept) =>
  ["LF", "RF", "RB", "LB"].filter((name) => name !== kept).map((speaker) => ({ speaker, dead: true }));

describe("the simulated B-format microphone", () => {
  const seat = (format) => ({
    layout: { preset: "rectangle", aspect: Math.sqrt(3), distance: 2 },
    bFormatMicrophone: { format, inputs: [1, 2, 3, 4] },
  });
  const faults = [...only("LF"), { speaker: "LF", azimuthDeg: 50, elevationDeg: 20 }];
  const [flat, up] = [Math.cos(20 * RADIANS), Math.sin(20 * RADIANS)];
  const [x, y] = [(deg) => flat * Math.cos(deg * RADIANS), (deg) => flat * Math.sin(deg * RADIANS)];

  it.each([
    ["ambix", {}, [y(50), up, x(50)]],
    ["fuma", { turnedDeg: 15 }, [x(35), y(35), up].map((gain) => gain * Math.SQRT2)],
    ["ambix", { turnedDeg: 15, upsideDown: true }, [-y(35), -up, x(35)]],
  ])("hears a point source where it really stands: %s %j", async (format, microphone, gains) => {
    const { responseTo } = await benchWith({ ...FREE, faults, microphone }, seat(format));
    const heard = await responseTo(1, [100]);
    const kr = (2 * Math.PI * 100 * 2) / 343;
    gains.forEach((gain, c) =>
      expectNear(ratio(heard(c + 2, 100), heard(1, 100)), { re: gain, im: -gain / kr }),
    );
  });
});

describe("simulated microphones in a field", () => {
  it("hear a point source by their distance from it, each in its own group", async () => {
    const microphones = [
      { x: 0, y: 0, input: 1 },
      { x: 0.3, y: -0.2, input: 2 },
      { x: 0, y: 0, input: 1, group: 2 },
      { x: -0.5, y: 0.1, input: 2, group: 2 },
    ];
    const layout = { preset: "rectangle", aspect: Math.sqrt(3), distance: 2 };
    const { audio, responseTo } = await benchWith(
      { ...FREE, faults: only("LF") },
      { kind: "field", layout, microphones },
    );
    for (const { x, y, group = 1 } of [microphones[1], microphones[3]]) {
      audio.simulated.setGrouping({ outputGroup: 1, inputGroup: group });
      const heard = await responseTo(1, [2000]);
      const metres = Math.hypot(Math.sqrt(3) - x, 1 - y);
      const expected = polar(2 / metres, (-2 * Math.PI * 2000 * (metres - 2)) / 343);
      expectNear(ratio(heard(2, 2000), heard(1, 2000)), expected, { db: 0.005, deg: 0.02 });
    }
  });
});

describe("the simulated head", () => {
  /** Left over right at 100 Hz, for a source on the left, by superposition. */
  async function interaural(faults) {
    const keys = { kind: "binaural", speakers: undefined, format: "ambix", ears: { left: 1, right: 2 } };
    const { responseTo } = await benchWith({ ...IDEAL, faults }, keys);
    const [w, y] = [await responseTo(1, [100]), await responseTo(3, [100])];
    const ear = (input) => ({
      re: w(input, 100).re + y(input, 100).re,
      im: w(input, 100).im + y(input, 100).im,
    });
    return ratio(ear(1), ear(2));
  }
  // Rayleigh's sphere in the bass: an ITD of 3a/c.
  const leadDeg = (360 * 100 * 3 * 0.0875) / 343;

  it.each([
    [[], leadDeg],
    [[{ receiver: "left", swappedWith: "right" }], -leadDeg],
    [[{ receiver: "right", inverted: true }], leadDeg - 180],
  ])("has a sphere's time difference, and its faults: %j", async (faults, expectedDeg) => {
    expect(Math.abs((await interaural(faults)).deg - expectedDeg)).toBeLessThan(0.6);
  });
});
