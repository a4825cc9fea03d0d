import { expect, test } from "vitest";
import { plotRows } from "../../../src/report/kit/plot-rows.js";

const y = { label: "Gain", unit: "dB" };

test.each([
  [
    {
      kind: "frequency",
      frequenciesHz: [10],
      y,
      series: [
        { name: "A", y: [1] },
        { name: "B", x: [20], y: [null], uncertainty: [2] },
      ],
    },
    ["Series|Frequency (Hz)|Gain (dB)|Half of the 95 % interval", "A|10|1|", "B|20||2"],
  ],
  [
    {
      kind: "xy",
      x: { label: "Knob" },
      y,
      series: [{ name: "A", detail: "fit", x: [3], y: [4], labels: ["Noon"] }],
    },
    ["Series|Knob|Gain (dB)|Label", "A, fit|3|4|Noon"],
  ],
  [
    { kind: "bars", categories: ["L"], y, series: [{ name: "A", y: [5] }] },
    ["Series|Name|Gain (dB)", "A|L|5"],
  ],
  [
    {
      kind: "polar",
      radius: { label: "rV" },
      series: [{ name: "A", anglesDeg: [90], radii: [1], pointingDeg: [80] }],
    },
    ["Series|Angle in the horizontal plane (°)|rV|Points to (°)", "A|90|1|80"],
  ],
  [
    {
      kind: "heatmap",
      x: { label: "To", values: ["L", "R"] },
      y: { label: "From", values: ["C"] },
      z: { ...y, values: [[1, 2]] },
    },
    ["To|From|Gain (dB)", "L|C|1", "R|C|2"],
  ],
])("the rows of a plot hold its points (%#)", (plot, rows) => {
  expect(plotRows(plot).map((row) => row.join("|"))).toEqual(rows);
});
