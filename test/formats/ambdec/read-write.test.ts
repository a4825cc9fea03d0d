import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseAmbdec } from "../../../src/formats/ambdec/read.js";
import { formatAmbdec } from "../../../src/formats/ambdec/write.js";
import { expectReadOrRefused } from "../../support/garble.js";

const VERSION_2 = `# Two speakers
/description   A pair # 1
/version       2
/dec/hor_order 2
/dec/ver_order 1
/dec/freq_bands 1
/dec/speakers  2
/dec/coeff_scale fmset
/opt/input_scale sn3d
/opt/nfeff_comp output
/opt/delay_comp on
/opt/level_comp off
/opt/xover_freq 300
/speakers/{
add_spkr L 2.5  30.0  0.0 system:playback_1
add_spkr R 2.0 330.0 10.0
/}
/matrix/{
order_gain 1.0 0.8 0.5
#       W   X   Y   Z   U   V
add_row 0.1 0.2 0.3 0.4 0.5 0.6
add_row 1   2  -3   4   5  -6
/}
/end
`;

describe("reading", () => {
  it("puts the FuMa-ordered columns of versions 1 and 2 into ACN order", () => {
    expect(parseAmbdec(VERSION_2, "pair.ambdec")).toEqual({
      description: "A pair # 1",
      acns: [0, 1, 2, 3, 4, 8],
      matrixFormat: "fuma",
      inputFormat: "ambix",
      speakers: [
        { name: "L", distanceM: 2.5, azimuthDeg: 30, elevationDeg: 0 },
        { name: "R", distanceM: 2, azimuthDeg: -30, elevationDeg: 10 },
      ],
      nfc: "output",
      delayCompensation: true,
      levelCompensation: false,
      crossoverHz: 300,
      crossoverRatioDb: 0,
      bands: [
        {
          orderGains: [1, 0.8, 0.5],
          matrix: [
            [0.1, 0.3, 0.4, 0.2, 0.6, 0.5],
            [1, -3, 4, 2, -6, 5],
          ],
        },
      ],
    });
  });

  it("takes CRLF, a byte-order mark, indents and capitals", () => {
    const typed = `\uFEFF${VERSION_2.replaceAll("\n", " \r\n\t").replace("/version", "/VERSION").replace("sn3d", "SN3D")}`;
    expect(parseAmbdec(typed, "a")).toEqual(parseAmbdec(VERSION_2, "a"));
  });

  it.each([
    ["2.5 ", "2,5 ", /line 15: add_spkr has "2,5" where it needs a distance in metres.* a point/],
    ["10.0", "100", /line 16: .* elevation in degrees from -90 to 90/],
    ["/dec/speakers  2", "/dec/speakers 3", /line 14: .* has 2 add_spkr lines, and needs 3/],
    ["/version       2", "/version 4", /line 3: .* from 1 to 3/],
    ["/version       2", "/version 3", /has no \/dec\/chan_mask/],
    [" 0.6", "", /line 21: add_row has 5 gains/],
    ["0.8 0.5", "0.8", /line 19: order_gain ends where it needs a gain for order 2/],
    ["xover_freq", "xover_frq", /line 13: "\/opt\/xover_frq" is no AmbDec setting/],
    ["/opt/level_comp", "/opt/delay_comp", /line 12: .* given twice/],
    ["/}\n/end\n", "", /line 18: .* never closed/],
  ])("refuses %j changed to %j", (from, to, message) => {
    expect(() => parseAmbdec(VERSION_2.replace(from, to), "pair.ambdec")).toThrow(message);
  });

  it("reads or refuses a damaged file", () => expectReadOrRefused(parseAmbdec, VERSION_2));
});

describe("writing", () => {
  const pair = parseAmbdec(VERSION_2, "pair.ambdec");

  it("reads back what it wrote", () => {
    const figure = (min, max) => fc.integer({ min: min * 100, max: max * 100 }).map((value) => value / 100);
    const list = (item, length) => fc.array(item, { minLength: length, maxLength: length });
    const format = fc.constantFrom("fuma", "ambix", "n3d");
    const place = fc.record({
      azimuthDeg: figure(-179, 180),
      elevationDeg: figure(-90, 90),
      distanceM: figure(0.5, 20),
    });
    const decoder = fc
      .tuple(fc.subarray([...Array(16).keys()], { minLength: 1 }), fc.integer({ min: 4, max: 12 }))
      .chain(([acns, count]) =>
        fc.record({
          description: fc.constant("Some room"),
          acns: fc.constant(acns),
          matrixFormat: format,
          inputFormat: format,
          speakers: list(place, count).map((places) => places.map((at, s) => ({ name: `S${s}`, ...at }))),
          nfc: fc.constantFrom("none", "input", "output"),
          delayCompensation: fc.boolean(),
          levelCompensation: fc.boolean(),
          crossoverHz: fc.integer({ min: 50, max: 5000 }),
          crossoverRatioDb: figure(-30, 30),
          bands: fc.array(
            fc.record({
              orderGains: list(figure(0, 3), Math.floor(Math.sqrt(acns.at(-1))) + 1),
              matrix: list(list(figure(-2000, 2000), acns.length), count),
            }),
            { minLength: 1, maxLength: 2 },
          ),
        }),
      );
    fc.assert(
      fc.property(decoder, (original) => {
        const { text, findings } = formatAmbdec(original);
        expect([parseAmbdec(text, "a"), findings]).toEqual([original, []]);
      }),
      { seed: 5, numRuns: 50 },
    );
  });

  it("says what it changed to suit AmbDec: names, too few outputs, orders above 3", () => {
    const speakers = pair.speakers.map((speaker, s) => ({ ...speaker, name: ["Front left", "1"][s] }));
    const description = `Line one\n/end ${"ü".repeat(200)}`;
    const { text, findings } = formatAmbdec({ ...pair, description, speakers, acns: [0, 3, 1, 2, 16, 8] });
    const written = parseAmbdec(text, "a");
    expect(written.speakers.map(({ name }) => name)).toEqual(["2", "1", "3", "4"]);
    expect(written.bands[0].matrix).toEqual([
      [0.1, 0.4, 0.2, 0.3, 0.5],
      [1, 4, 2, -3, 5],
      [0, 0, 0, 0, 0],
      [0, 0, 0, 0, 0],
    ]);
    expect(Buffer.byteLength(written.description)).toBeLessThanOrEqual(100);
    expect(findings.map(({ message }) => message).join()).toMatch(
      /up to order 4.*Front left is 2.*after the first 2 are silent/,
    );
  });

  it("refuses a distance that AmbDec would", () => {
    const speakers = pair.speakers.map((speaker) => ({ ...speaker, distanceM: 0.3 }));
    expect(() => formatAmbdec({ ...pair, speakers })).toThrow(/no distance under 0.5 m, and L needs 0.3 m/);
  });
});
