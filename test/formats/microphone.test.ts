import fc from "fast-check";
import { expect, it } from "vitest";
import { formatFrd } from "../../src/formats/frd.js";
import { parseMicrophoneCalibration } from "../../src/formats/microphone.js";
import { expectReadOrRefused } from "../support/garble.js";

const parse = (text) => parseMicrophoneCalibration(text, "mic.txt");
const CURVE = { frequenciesHz: [20.5, 1000, 20000], magnitudeDb: [-1.25, 0, 2.5], phaseDeg: null };

it.each([
  [
    "a UMIK's",
    '"Sens Factor =-.7312dB, SERNO: 7000001"\r\n"Auto-generated 90-degree calibration file"\r\n20.5\t-1.25\r\n1000\t0\r\n20000\t2.5\r\n',
  ],
  ["a Dayton's", "*1000Hz\t-38.4\n\n20.50\t-1.25\n1000.00\t0.0\n20000.00\t2.5\n"],
  [
    "an Earthworks'",
    '"Transfer Function Mag - dB volts/volts (0.10 oct)"\n   "Hz"   "Data"\n  20.5,  -1.25\n  1000,  0\n 20000,  2.5\n',
  ],
  ["a CSV", "Hz,dB\n20.5,-1.25\n1000,0\n20000,2.5\n,\n"],
  ["a German CSV", "Hz;dB\n20,5;-1,25\n1000;0\n20000;2,5\n"],
  ["a quoted German CSV", '"Hz","dB"\n"20,5","-1,25"\n1000,0\n20000,"2,5"\n'],
  ["a German text", "20,5 -1,25\n1000 0\n20000 2,5"],
  [
    "a titled",
    "90 degree curve\n2024-05-01\n7000001\n0 0\n2.05e1 −1.25 # low\n1000 +0.\n1000 0\n2E4 2.5\nEnd\n",
  ],
  ["an annotated", 'Hz,dB,Note\n20.5,-1.25,"low, 3 runs"\n1000,0,\n20000,2.5,7\n'],
  ["a reordered", "Note;Level (dB);Frequency (Hz)\nat 20 °C;-1,25;20,5\n;0;1000\n;2,5;20000\n"],
  ["a kilohertz", "Level\tFrequency\ndB\tkHz\n-1.25\t0.0205\n0\t1\n2.5\t20\n"],
  ["a two-line header's", "Frequency,Level\nHz,-\n20.5,-1.25\n1000,0\n20000,2.5\n"],
  ["a tab-aligned", "Sensitivity\t-38.4\n20.5\t\t-1.25\n1000\t\t0\n20000\t2.5\n"],
])("reads %s file", (_, text) => expect(parse(text)).toEqual(CURVE));

it("reads a phase column, and our own FRD", () => {
  const response = { re: [1, 0, -0.1, 1], im: [0, 10, 0, 0] };
  const text = formatFrd(["A name\n100 with a break"], [10, 100, 1000, 30000], response, {
    lowHz: 20,
    highHz: 20000,
  });
  expect(parse(text)).toEqual({ frequenciesHz: [100, 1000], magnitudeDb: [20, -20], phaseDeg: [90, 180] });
});

it.each([
  ["20,5,-1,25\n1000,0,0,0", /line 1: "20,5,-1,25" is not two or three numbers/],
  ["20,-1,25\n1000,0,5", /line 1: a comma .* may be a decimal mark or a separator/],
  ["20 -1.5\n1,000 0.5\n2,000 0.5", /line 2: .* no thousands separator/],
  ["20 -1.5\n1 000 0.5", /line 2: .* has 3 numbers, but line 1 has 2/],
  ["20 -1.O\n1000 0", /line 1: "20 -1.O" is not two or three numbers/],
  ["20 -1\n1000 0\n2000", /line 3: "2000" is not two or three numbers/],
  ["20 -1\nn/a 0\n2000 1", /line 2: "n\/a 0" is not two or three numbers/],
  ["2O -1\n1000 0\n2000 1", /line 1: "2O -1" is not two or three numbers/],
  ["Hz,dB\ntwenty,-1\n1000,0\n2000,1", /line 2: column "Hz" of "twenty,-1" holds "twenty"/],
  ["Hz,dB\n#N/A,-1\n1000,0\n2000,1", /line 2: .* holds "#N\/A"/],
  ["Hz\tdB\n\t-1\n1000\t0\n2000\t1", /line 2: .* is empty/],
  ["Hz,Left dB,Right dB\n20,1,2\n1000,0,0", /line 1: the columns "Left dB" and "Right dB"/],
  ["20 -1\n1000 NaN", /line 2/],
  ["20 -1\n1000 0\n20 -1\n1000 1", /line 3: 20 Hz follows 1000 Hz/],
  ["0.02 -1\n20 1", /in Hz, not kHz/],
  ["20 -1\n1000 4000", /line 2: .* out of range/],
  ["<html>Not found</html>", /mic.txt has fewer than two rows/],
])("refuses %j", (text, message) => expect(() => parse(text)).toThrow(message));

it("reads any curve with any separator and decimal mark", () => {
  const hundredths = (limit) => fc.integer({ min: -limit, max: limit }).map((value) => value / 100);
  const rows = fc.array(fc.tuple(hundredths(3000), hundredths(18000)), { minLength: 2, maxLength: 30 });
  const style = fc.constantFrom(
    ...[" ", "\t", ";", ", ", " ; "].flatMap((gap) => [
      [gap, "."],
      [gap, ","],
    ]),
    [",", "."],
  );
  fc.assert(
    fc.property(rows, style, fc.boolean(), (values, [gap, mark], withPhase) => {
      const points = values.map(([db, deg], i) => [100.25 * (i + 1), db, ...(withPhase ? [deg] : [])]);
      const text = points.map((point) => point.map((value) => value.toFixed(2).replace(".", mark)).join(gap));
      const column = (index) => points.map((point) => point[index]);
      expect(parse(text.join("\n"))).toEqual({
        frequenciesHz: column(0),
        magnitudeDb: column(1),
        phaseDeg: withPhase ? column(2) : null,
      });
    }),
    { seed: 4 },
  );
});

it("reads or refuses a damaged file", () => {
  expectReadOrRefused(
    parseMicrophoneCalibration,
    '"Sens Factor =-.7dB"\n20.5\t-1.25\t3\n1000\t0\t0\n20000\t2.5\t-8\n',
  );
});
