import { expect, test } from "vitest";
import { columns } from "../../src/text/columns.js";
import { counted } from "../../src/text/numbers.js";
import { either, fixed, hertz, withUnit } from "../../src/text/plain.js";

test.each([
  [fixed(-1.25, 2, "dB"), "-1.25 dB"],
  [fixed(-0.004, 1, "°"), "0.0°"],
  [fixed(null, 1), "-"],
  [withUnit(0.5, "%"), "0.5 %"],
  [either(-1.54, 1, "dB", "louder", "quieter"), "1.5 dB quieter"],
  [hertz(31.25), "31 Hz"],
  [hertz(999.7), "1 kHz"],
  [hertz(16_140), "16.1 kHz"],
  [counted(2, "frame was", "frames were"), "2 frames were"],
])("%s reads %s", (text, expected) => expect(text).toBe(expected));

test("columns align what a terminal shows, whatever a name or a colour holds", () => {
  const rows = [
    ["L\x1b", "1.0", "x"],
    ["Centre", "-10.0"],
  ];
  expect(columns(rows)).toEqual(["  L         1.0  x", "  Centre  -10.0"]);
  const paint = (cell: string, row: number, column: number) => (row + column === 0 ? `<${cell}>` : cell);
  expect(columns(rows, { align: "l", indent: "", paint })[0]).toBe("<L     >  1.0    x");
});
