import type { Axis, Curve, Plot, Series, Values } from "./plot.js";

type Cell = string | number | boolean | null;
type Column = [heading: string, values: ArrayLike<Cell> | undefined];

export const axisTitle = ({ label, unit }: Axis): string => (unit ? `${label} (${unit})` : label);

/** A row per point. A column that no series has is left out. */
function longRows<S extends Series>(series: S[], columnsOf: (one: S) => Column[]): Cell[][] {
  const all = series.map(columnsOf);
  const kept = (all[0] ?? []).flatMap(([heading], c) => (all.some((own) => own[c][1]) ? { heading, c } : []));
  const rows = series.flatMap(({ name, detail }, s) =>
    Array.from(all[s][0][1] ?? [], (_, i) => [
      detail ? `${name}, ${detail}` : name,
      ...kept.map(({ c }) => all[s][c][1]?.[i] ?? null),
    ]),
  );
  return [["Series", ...kept.map(({ heading }) => heading)], ...rows];
}

const curveColumns = ({ y, uncertainty, spread, untrusted }: Curve, axis: Axis): Column[] => [
  [axisTitle(axis), y],
  ["Half of the 95 % interval", uncertainty],
  ["Least", spread?.min],
  ["Most", spread?.max],
  ["Untrusted", untrusted],
];

/** What a plot shows, as a table with a header. */
export function plotRows(plot: Plot): Cell[][] {
  switch (plot.kind) {
    case "frequency":
      return longRows(plot.series, (one) => [
        ["Frequency (Hz)", one.x ?? plot.frequenciesHz],
        ...curveColumns(one, plot.y),
      ]);
    case "xy":
      return longRows(plot.series, (one) => [
        [axisTitle(plot.x), one.x],
        ...curveColumns(one, plot.y),
        ["Label", one.labels],
      ]);
    case "bars":
      return longRows(plot.series, (one) => [["Name", plot.categories], ...curveColumns(one, plot.y)]);
    case "polar":
      return longRows(plot.series, ({ anglesDeg, radii, pointingDeg }) => [
        [`Angle in the ${plot.plane ?? "horizontal"} plane (°)`, anglesDeg],
        [axisTitle(plot.radius), radii],
        ["Points to (°)", pointingDeg],
      ]);
    case "heatmap": {
      const { x, y, z } = plot;
      const cells = (row: Values, r: number): Cell[][] =>
        Array.from(row, (value, c) => [x.values[c], y.values[r], value]);
      return [[x, y, z].map(axisTitle), ...z.values.flatMap(cells)];
    }
  }
}
