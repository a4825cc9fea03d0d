import { channelColour, channelDashes, COLOURS } from "../../kit/palette.js";
import { axisTitle } from "../../kit/plot-rows.js";
import type { Axis, Series, Values } from "../../kit/plot.js";

/** Plotly's attributes. Its published types lag behind it, so the browser tests check these instead. */
export type Attributes = Record<string, unknown>;

/** `seriesIndex` ties a trace to its entry in the legend. */
export type Trace = Attributes & { seriesIndex?: number };

export interface Chart {
  traces: Trace[];
  layout: Attributes;
}

export const FONT = {
  family: 'system-ui, "Segoe UI", Roboto, Helvetica, Arial, sans-serif',
  size: 11,
  color: "#3d4654",
};
export const GRID_COLOUR = "#e3e7ec";
export const AXIS_COLOUR = "#b9c1cc";

/** Plotly reads tags and entities in every label, and `%{…}` in templates. */
export const plain = (text: string): string =>
  text.replace(/[&<>]|%(?=\{)/g, (character) => `&#${character.charCodeAt(0)};`);

/** For labels that must not crowd out the plot. The whole name is shown under the pointer. */
export function shortened(text: string, length: number): string {
  const characters = [...text];
  return plain(characters.length > length ? `${characters.slice(0, length - 1).join("")}…` : text);
}

export const colourOf = (series: Series, index: number): string =>
  series.colour ?? channelColour(series.channel ?? index);

/** Lengths of dash and gap; none for a solid line. */
export function dashesOf({ style, colour, channel }: Series, index: number): number[] {
  if (style === "dashed") return [6, 4];
  return style === "dotted" ? [2, 3] : colour ? [] : channelDashes(channel ?? index);
}

export function translucent(hexColour: string, opacity: number): string {
  const [red, green, blue] = [1, 3, 5].map((at) => parseInt(hexColour.slice(at, at + 2), 16));
  return `rgba(${red},${green},${blue},${opacity})`;
}

/** Gaps become NaN, which arithmetic keeps and Plotly skips. */
export const numbers = (values: Values): number[] =>
  Array.from(values, (value) => (value !== null && Number.isFinite(value) ? value : NaN));

export function extent(lists: number[][]): [number, number] | undefined {
  let low = Infinity;
  let high = -Infinity;
  for (const list of lists) {
    for (const value of list) {
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return low <= high ? [low, high] : undefined;
}

/** A fit or an ideal lies broad and pale behind the measurement, so that both show where they coincide. */
export const isBackdrop = ({ colour, style }: Series): boolean =>
  colour === COLOURS.reference && style === "dashed";

export function strokeOf(series: Series, index: number): Attributes {
  const { style = "line", name, detail } = series;
  const color = colourOf(series, index);
  const dash =
    dashesOf(series, index)
      .map((length) => `${length}px`)
      .join() || "solid";
  return {
    seriesIndex: index,
    name: plain(detail ? `${name}, ${detail}` : name),
    mode: style === "line-points" ? "lines+markers" : style.endsWith("points") ? "markers" : "lines",
    line: { color, dash, width: isBackdrop(series) ? 4 : dash === "solid" ? 1.8 : 1.4 },
    opacity: isBackdrop(series) ? 0.5 : 1,
    marker: style === "open-points" ? { color, size: 13, symbol: "circle-open" } : { color, size: 7 },
  };
}

export const titleOf = (axis: Axis): string => plain(axisTitle(axis));

/** A value and its unit, in a template for the read-out under the pointer. */
export const readout = (variable: string, { unit }: Axis): string =>
  `%{${variable}:.5~r}${!unit || unit === "°" ? "" : " "}${plain(unit ?? "")}`;

export function speakerMarks(names: string[], labelled: boolean): Attributes {
  return {
    mode: labelled ? "markers+text" : "markers",
    text: names.map((name) => shortened(name, 7)),
    hovertext: names.map(plain),
    hoverinfo: "text",
    textfont: { size: 10, color: COLOURS.pressure },
    marker: { symbol: "square", size: 9, color: COLOURS.pressure, line: { color: "#fff", width: 1 } },
    cliponaxis: false,
  };
}
