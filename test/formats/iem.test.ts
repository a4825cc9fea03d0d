import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { designDecoder } from "../../src/ambisonics/design/design.js";
import { parseIemLayout } from "../../src/formats/iem/read.js";
import { formatIem } from "../../src/formats/iem/write.js";
import { parseLayoutFile } from "../../src/formats/layout-file.js";
import { designSchema } from "../../src/rig/design-schema.js";
import { expectReadOrRefused } from "../support/garble.js";
import { expectNear } from "../support/matrices.js";
import { decoderRig } from "../support/measurements.js";

const LAYOUT = `{
  "Name": "Studio",
  "LoudspeakerLayout": {
    "Loudspeakers": [
      { "Azimuth": 330.0, "Elevation": 0.0, "Radius": 2.5, "IsImaginary": false, "Channel": 5, "Gain": 1.0 },
      { "Azimuth": 0.0, "Elevation": -90.0, "Radius": 1.0, "IsImaginary": true, "Channel": 5, "Gain": 0.0 },
      { "Azimuth": 30.0, "Elevation": 15.5, "Radius": 2.0, "IsImaginary": false, "Channel": 2, "Gain": 1.0 }
    ]
  }
}`;
const SPEAKERS = [
  { name: "2", azimuthDeg: 30, elevationDeg: 15.5, distanceM: 2, channel: 2 },
  { name: "5", azimuthDeg: -30, elevationDeg: 0, distanceM: 2.5, channel: 5 },
];
const designFor = (rig, settings = {}) =>
  designDecoder({ ...decoderRig(rig), design: designSchema.parse(settings) });

describe("reading", () => {
  it("keeps the channel numbers and drops imaginary speakers", () => {
    expect(parseLayoutFile(LAYOUT, "studio.json")).toEqual(SPEAKERS);
  });

  it("takes a generic layout, other letter case and quoted numbers", () => {
    const typed = LAYOUT.replace("LoudspeakerLayout", "GenericLayout").replace("Loudspeakers", "Elements");
    expect(parseLayoutFile(`\uFEFF${typed.toLowerCase().replace("15.5", '"15.5"')}`, "studio")).toEqual(
      SPEAKERS,
    );
  });

  it("takes a radius of 1 everywhere as no distance", () => {
    const speakers = parseIemLayout(LAYOUT.replace(/"Radius": [\d.]+/g, '"Radius": 1'), "a");
    expect(speakers.map(({ distanceM }) => distanceM)).toEqual([undefined, undefined]);
  });

  it.each([
    ["15.5", "NaN", /line 7: this is not valid JSON/],
    ["15.5", "15,5", /line 7: this is not valid JSON/],
    ["15.5", '"15,5"', /line 7: Elevation is "15,5"/],
    ['"Azimuth": 30.0', '"Azimut": 30.0', /line 7: Azimuth is missing/],
    ['"Channel": 2', '"Channel": 5', /line 7: channel 5 is used twice/],
    ['"Channel": 2', '"Channel": 0', /line 7: Channel is "0".* a whole number from 1/],
    ["true", '"yes"', /line 6: IsImaginary is "yes"/],
    [/false/g, "true", /line 4: the layout has no real loudspeaker/],
    ["LoudspeakerLayout", "Decoder", /line 1: there is no LoudspeakerLayout/],
  ])("refuses %s changed to %s", (from, to, message) => {
    expect(() => parseLayoutFile(LAYOUT.replace(from, to), "studio.json")).toThrow(message);
  });

  it("reads or refuses a damaged file", () => expectReadOrRefused(parseIemLayout, LAYOUT));
});

describe("writing", () => {
  it("gives the high band for N3D in ACN order, and says what it leaves out", () => {
    const { text, findings } = formatIem(designFor({}), "Rectangle", [1, 2, 3, 4]);
    const { Decoder } = JSON.parse(text);
    // Benjamin et al., Table 2; FuMa is √½ of N3D's W and 1/√3 of its X and Y.
    const [w, x, y] = [0.433 * Math.SQRT1_2, 0.25 / Math.sqrt(3), 0.433 / Math.sqrt(3)];
    expectNear(
      Decoder.Matrix,
      [
        [w, y, 0, x],
        [w, -y, 0, x],
        [w, -y, 0, -x],
        [w, y, 0, -x],
      ],
      5e-5,
    );
    expect(Decoder).toMatchObject({
      ExpectedInputNormalization: "n3d",
      Weights: "none",
      Routing: [1, 2, 3, 4],
    });
    expect(findings[0].message).toMatch(/one band.*no near-field.*convert FuMa/);
  });

  it("reads back any layout that it wrote, channels included", () => {
    const place = fc.record({
      azimuthDeg: fc.integer({ min: -179, max: 180 }),
      elevationDeg: fc.integer({ min: -90, max: 90 }),
      distanceM: fc.integer({ min: 11, max: 90 }).map((value) => value / 10),
      channel: fc.integer({ min: 1, max: 64 }),
    });
    fc.assert(
      fc.property(fc.uniqueArray(place, { minLength: 1, selector: ({ channel }) => channel }), (places) => {
        const speakers = places.map((at) => ({ ...at, name: String(at.channel) }));
        const { text } = formatIem(
          designFor({ speakers }, { method: "pseudo-inverse" }),
          'A "name"',
          places.map(({ channel }) => channel),
        );
        expect(JSON.parse(text).Decoder.Routing).toEqual(places.map(({ channel }) => channel));
        expect(parseIemLayout(text, "a")).toEqual(speakers.toSorted((a, b) => a.channel - b.channel));
      }),
      { seed: 6, numRuns: 40 },
    );
  });
});
