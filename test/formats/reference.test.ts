import { describe, expect, it } from "vitest";
import { parseReferenceFile } from "../../src/formats/reference/reference-file.js";
import { expectReadOrRefused } from "../support/garble.js";
import { expectNear } from "../support/matrices.js";
import { refusal } from "../support/refusal.js";
import { rigFrom } from "../support/rigs.js";

const player = (acns, format = "ambix") => ({ format, acns, sampleRate: 48000, speedOfSoundMps: 343 });
const highOf = (...given) => parseReferenceFile(...given).readings[0].high;
const counting = (length) => Array.from({ length }, (_, i) => i + 1);

describe("an .ambdec file", () => {
  const AMBDEC = `/version 3
/dec/chan_mask b
/dec/freq_bands 2
/dec/speakers 2
/dec/coeff_scale fuma
/opt/input_scale sn3d
/opt/nfeff_comp output
/opt/delay_comp on
/opt/level_comp on
/opt/xover_freq 500
/opt/xover_ratio 12.0412
/speakers/{
add_spkr L 1.5 30 0
add_spkr R 2.5 -30 0
/}
/lfmatrix/{
order_gain 1 1 0 0
add_row 1 0.2 0.4
add_row 1 -0.2 0.4
/}
/hfmatrix/{
order_gain 1 0.5 0 0
add_row 1 0.2 0.4
add_row 1 -0.2 0.4
/}
/end`;

  it("gives both bands, with half of the ratio each, and each speaker's compensation", () => {
    const { format, readings } = parseReferenceFile(AMBDEC, "a", player([0, 1, 3]));
    const [{ acns, low, high, crossoverHz, speakers }, exact] = readings;
    expect([format, acns, crossoverHz]).toEqual(["ambix", [0, 1, 3], 500]);
    expectNear(
      [low[0], high[0]],
      [
        [0.35355, 0.1, 0.2],
        [1.41421, 0.2, 0.4],
      ],
      1e-5,
    );
    expectNear(
      speakers.map(Object.values),
      [
        [0.6, 141 / 48000, 36.0751],
        [1, 0, 21.6451],
      ],
      1e-4,
    );
    expectNear([speakers[0].delaySeconds, exact.speakers[0].delaySeconds], [141 / 48000, 1 / 343], 1e-12);
  });

  it("has one NFC for the mean distance at the input", () => {
    const [{ speakers }] = parseReferenceFile(AMBDEC.replace("comp output", "comp input"), "a").readings;
    expectNear(
      speakers.map(({ nfcCornerHz }) => nfcCornerHz),
      [27.056, 27.056],
      1e-3,
    );
  });
});

describe("IEM JSON", () => {
  const speaker = (Channel, Azimuth, IsImaginary = false) => ({
    Azimuth,
    Elevation: 0,
    Radius: 1,
    IsImaginary,
    Channel,
    Gain: 1,
  });
  const iem = (
    keys = {},
    Loudspeakers = [speaker(1, 30), speaker(4, -30), speaker(5, 0, true), speaker(1, 0, true)],
  ) =>
    JSON.stringify(
      {
        Description: "http://a // b /* c, ]",
        Decoder: {
          ExpectedInputNormalization: "n3d",
          Weights: "maxrE",
          Matrix: [Array(9).fill(2), Array(9).fill(1), Array(9).fill(0)],
          Routing: [4, 1, 5],
          ...keys,
        },
        LoudspeakerLayout: { Loudspeakers },
      },
      null,
      1,
    );
  const byOrder = (row) => [row[0], row[1], row[4]];

  it("has the plug-ins' weights, for the file's order or the lower one that is played", () => {
    const { format, readings } = parseReferenceFile(iem(), "a", player([0, 1, 2, 3]));
    expect(format).toBe("n3d");
    // The tables in the suite's MaxRE.h.
    expectNear(
      readings.map(({ high }) => byOrder(high[1])),
      [
        [1, 0.7752077, 0.4014204],
        [1, 0.577541, 0],
      ],
      1e-4,
    );
    expectNear(byOrder(highOf(iem({ Weights: "inPhase" }), "a")[1]), [1, 0.5, 0.1], 1e-12);
    expectNear(byOrder(highOf(iem({ WeightsAlreadyApplied: true }), "a")[1]), [1, 1, 1], 1e-12);
  });

  it("routes its rows, without those of imaginary speakers", () => {
    const { outputs } = parseReferenceFile(iem(), "a");
    expect(outputs.map(({ channel, speaker }) => [channel, speaker.azimuthDeg])).toEqual([
      [4, -30],
      [1, 30],
    ]);
  });

  it("is read with comments and trailing commas", () => {
    const edited = `// ours\n${iem()
      .replace('"n3d",', '"N3D", /* not\nsn3d */')
      .replace(/\n\s*\]/g, ", // end\n]")}`;
    expect(parseReferenceFile(edited, "a")).toEqual(parseReferenceFile(iem(), "a"));
  });

  it.each([
    [
      { ExpectedInputNormalization: undefined },
      /ExpectedInputNormalization is missing. Give one of n3d, sn3d/,
    ],
    [{ Weights: "max" }, /line 5: Weights is "max"/],
    [{ Matrix: [[1, 2, 3]] }, /row 1 of Matrix has 3 gains/],
    [{ Matrix: [[1, 2, "0,5", 4]] }, /row 1 of Matrix holds "0,5"/],
    [{ Routing: [1, 1, 2] }, /Routing is "\[1,1,2\]"/],
  ])("refuses %j", (keys, message) => expect(() => highOf(iem(keys), "a")).toThrow(message));

  it("reads or refuses a damaged file", () => expectReadOrRefused(parseReferenceFile, iem()));

  describe("in a rig", () => {
    const Matrix = counting(3).map((gain) => [gain, 0, 0, 0]);
    const referenceOf = (speakers, Routing, azimuths) =>
      rigFrom(
        {
          reference: "a.json",
          loopback: undefined,
          speakers: speakers.map(([azimuth, input, role]) => ({ name: `S${input}`, azimuth, input, role })),
        },
        {
          attachments: {
            "a.json": iem(
              { Matrix, Routing },
              Routing.map((channel, row) => speaker(channel, azimuths[row])),
            ),
          },
        },
      ).reference;

    it.each([
      [
        "by channel",
        [
          [0, 1],
          [120, 2],
          [-120, 3],
        ],
        [3, 1, 2],
        [-120, 0, 120],
        [1, 2, 0],
      ],
      [
        "whatever inputs capture them",
        [
          [0, 2],
          [120, 1],
          [-120, 3],
        ],
        [1, 2, 3],
        [0, 120, -120],
        [0, 1, 2],
      ],
      [
        "as `design` routes them",
        [
          [0, 7],
          [120, 5],
          [-120, 6],
        ],
        [7, 5, 6],
        [0, 120, -120],
        [0, 1, 2],
      ],
      [
        "around a subwoofer",
        [
          [0, 1],
          [0, 2, "subwoofer"],
          [120, 3],
          [-120, 4],
        ],
        [1, 3, 4],
        [0, 120, -120],
        [0, 1, 2],
      ],
    ])("gives its outputs to the speakers %s", (_, speakers, routing, azimuths, rows) => {
      expect(referenceOf(speakers, routing, azimuths)).toMatchObject({
        rows: rows.map((row) => ({ row })),
        misplaced: [],
      });
    });

    it("notes speakers that stand elsewhere, and refuses another number of them", () => {
      expect(
        referenceOf(
          [
            [0, 1],
            [-120, 2],
            [120, 3],
          ],
          [1, 2, 3],
          [0, 120, -120],
        ).misplaced,
      ).toEqual(["S2", "S3"]);
      expect(
        refusal(() =>
          referenceOf(
            [
              [0, 1],
              [120, 2],
            ],
            [1, 2, 3],
            [0, 120, -120],
          ),
        ).message,
      ).toMatch(/reference: a.json has 3 outputs, and the rig has 2 speakers/);
    });
  });
});

describe("an ambiX .config", () => {
  const config = (settings, row = counting(16)) =>
    `// A preset\n#GLOBAL\n${settings}\n#END\n#HRTF <file>\na.wav 1 0\n#END // KEMAR\n#DECODERMATRIX for us\n${row.join("\t")}\n1 2\n#END\n`;

  // The tables in the suite's ch_sequence.h, from 1.
  it.each([
    ["acn", counting(16)],
    ["fuma", [1, 3, 4, 2, 9, 7, 5, 6, 8, 16, 14, 12, 10, 11, 13, 15]],
    ["sid", [1, 3, 4, 2, 6, 8, 9, 7, 5, 11, 13, 15, 16, 14, 12, 10]],
  ])("is read in %s order", (sequence, row) =>
    expect(highOf(config(`/coeff_seq ${sequence}`), "a")[0]).toEqual(row),
  );

  it.each([
    ["/dec_mat_gain 0.5", [0.5, 1, 1.5, 2]],
    ["/flip 1\n/flap 0", [1, -2, 3, 4]],
    ["/flap 1", [1, 2, -3, 4]],
    ["/flop 1", [1, 2, 3, -4]],
    ["/invert_condon_shortley 1", [1, -2, 3, -4]],
  ])("applies %j", (settings, row) => expect(highOf(config(settings, counting(4)), "a")[0]).toEqual(row));

  it("is SN3D unless it says otherwise, and leaves the rest of a short row silent", () => {
    expect(
      ["", "/coeff_scale FuMa"].map((settings) => parseReferenceFile(config(settings), "a").format),
    ).toEqual(["ambix", "fuma"]);
    expect(highOf(config("", counting(4)), "a")[1]).toEqual([1, 2, 0, 0]);
  });

  it.each([
    [config("/coeff_scale maxn"), /line 3: \/coeff_scale is "maxn"/],
    [config("", ["0,5", 1]), /line 9: "0,5" is no gain/],
    [config("").slice(0, -5), /cut short/],
  ])("refuses a bad file", (text, message) => expect(() => highOf(text, "a")).toThrow(message));

  it("reads or refuses a damaged file", () => expectReadOrRefused(parseReferenceFile, config("/flip 1")));
});

describe("a table", () => {
  const read = (text, ...rig) => {
    const [{ acns, high }] = parseReferenceFile(
      text,
      "a.csv",
      rig.length ? player(...rig) : undefined,
    ).readings;
    return Object.fromEntries(acns.map((acn, c) => [acn, high[1][c]]));
  };

  it.each([
    "speaker,Y,W,X\nL,0.1,0.2,0.3\nR,-0.5,0.25,0.75",
    "Our decoder\n\nNo.;Azimuth;ACN 0;ACN 1 (Y);acn3\n1;30;0,1;0,2;0,3\n2;-30;0,25;-0,5;0,75\n",
    ",w,x,y\n0,0.1,0.2,0.3\n1,0.25,0.75,-0.5",
    'name W X Y\n"L" 0.1 0.2 0.3\n"R" 0.25 0.75 -5e-1',
  ])("goes by its header: %j", (text) => expect(read(text)).toEqual({ 0: 0.25, 1: -0.5, 3: 0.75 }));

  it("goes by the names of its rows where they are all the rig's", () => {
    const speakers = ["R", "Sub", "L"].map((name) => ({ name }));
    const rowsOf = (text) => highOf(text, "a.csv", { ...player([0]), speakers });
    expect(rowsOf("name,W\nl,0.1\nR,0.2")).toEqual([[0.2], [0.1]]);
    expect(rowsOf("name,W\nLeft,0.1\nR,0.2")).toEqual([[0.1], [0.2]]);
  });

  it("has the format's channel order without one", () => {
    expect(read("0.5,0.5,0.5\n0.1,0.2,0.3", [0, 3, 1], "fuma")).toEqual({ 0: 0.1, 3: 0.2, 1: 0.3 });
    expect(read("0.5,0.5,0,0.5\n0.1,0.2,0,0.3", [0, 1, 3])).toEqual({ 0: 0.1, 1: 0.2, 2: 0, 3: 0.3 });
  });

  it.each([
    [
      "columns that could be in the rig's order or the format's",
      "0.5,0.5,0.5\n0.1,0.2,0.3",
      [0, 3, 1],
      /not clear/,
    ],
    ["numbered rows", "1,0.5,0.5,0.5\n2,0.1,0.2,0.3", [0, 1, 3], /not clear/],
    ["an unknown heading", "W,X,Yy\n0.5,0.5,0.5\n0.1,0.2,0.3", [0], /"Yy" names no component/],
    ["a component twice", "W,X,acn3\n0.5,0.5,0.5\n0.1,0.2,0.3", [0], /two columns/],
    ["decimal commas between commas", "W,X\n0,5,0,5\n0,1,0,2", [0], /a\.csv, line/],
    ["a total", "name,W,X\nL,0.5,0.5\nR,0.1,0.2\nTotal,0.6,0.7", [0], /line 4: "Total" is no speaker/],
    ["a bad first cell", "n/a,0.5,0,0.5\n0.1,0.2,0,0.3\n0.1,0,0,0.3", [0, 1, 3], /line 1.*holds "n\/a"/],
    ["a gap", "W,X,Y\n0.5,0.5,0.5\n0.1,,0.3\n0.1,0.1,0.1", [0], /line 3.*is empty/],
  ])("refuses %s", (_, text, acns, message) => expect(() => read(text, acns)).toThrow(message));
});
