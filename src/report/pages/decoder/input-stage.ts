import type { InputStage } from "../../../analysis/decoder/encoded/input-stage.js";
import type { Network } from "../../../analysis/decoder/encoded/networks.js";
import type { Polar, PolarPoint } from "../../../analysis/decoder/plots/plots.js";
import type { AnalysedDecoder } from "../../../analysis/decoder/result.js";
import { fixed, hertz, withUncertainty } from "../../../text/typeset.js";
import { note, numeric, paragraph, type Section, section, subheading, table } from "../../kit/blocks.js";
import { figure } from "../../kit/figure.js";
import type { Content, Html } from "../../kit/html.js";
import { COLOURS } from "../../kit/palette.js";
import type { Axis, Series, XyPlot } from "../../kit/plot.js";
import { directionsTag, POSITIONS } from "./run.js";

/** A point that is known no better than this says nothing about a band of 5°. */
const UNTRUSTED_DEG = 5;

export const bandText = (band: Network["within2Deg"]): string =>
  band ? `${hertz(band.lowHz)} to ${hertz(band.highHz)}` : "nowhere";

function networkParts({ networks }: InputStage): Content {
  if (networks.length === 0) return false;
  return [
    figure({
      title: "The phase-shift networks",
      caption:
        "Each should stay near zero: an ageing capacitor raises a hump at its section's frequency. Shading is the noise and what unequal feeds can add.",
      plots: [
        {
          kind: "frequency",
          frequenciesHz: networks[0].frequenciesHz,
          y: { label: "Departure from 90°", unit: "°", minSpan: 12 },
          series: networks.map(({ name, departureDeg, uncertaintyDeg }) => ({
            name,
            y: departureDeg,
            uncertainty: uncertaintyDeg,
            untrusted: uncertaintyDeg.map((degrees) => !((degrees ?? Infinity) < UNTRUSTED_DEG)),
          })),
          guides: [
            { axis: "y", at: -2, to: 2, role: "allowed" },
            { axis: "y", at: -5 },
            { axis: "y", at: 5 },
          ],
        },
      ],
    }),
    table(
      ["Network", numeric("Within 2°"), numeric("Within 5°"), numeric("Worst, 100 Hz to 5 kHz")],
      networks.map(({ name, within2Deg, within5Deg, worst }) => [
        name,
        bandText(within2Deg),
        bandText(within5Deg),
        worst &&
          `${withUncertainty(worst.departureDeg, worst.uncertaintyDeg, 1, "°")} at ${hertz(worst.frequencyHz)}`,
      ]),
    ),
  ];
}

function coefficientParts({ coefficients }: InputStage): Content {
  if (coefficients.length === 0) return false;
  const sets = Object.keys(coefficients[0].published);
  return [
    subheading("Decoding coefficients"),
    table(
      ["Term", numeric("Measured"), ...sets.map((name) => numeric(`Published: ${name}`))],
      coefficients.map(({ component, signal, measured, published }) => [
        `${signal} in ${component}`,
        fixed(measured, 3),
        ...sets.map((name) => fixed(published[name], 3)),
      ]),
    ),
    note(
      "S is L + R, D is L − R, and j is a lead of 90°. They are read from 1.5 to 4 kHz, without the shelves. " +
        "A layout setting that does not suit the speakers shows as X against Y.",
    ),
  ];
}

export function inputSection({ result: { inputStage } }: AnalysedDecoder): Section {
  const title = inputStage?.format === "stereo" ? "Stereo input" : "UHJ input";
  if (!inputStage) return section(title);
  return section(
    title,
    paragraph(inputStage.summary),
    networkParts(inputStage),
    coefficientParts(inputStage),
  );
}

type PanCurve = Series & { polar: Polar | undefined; of: (point: PolarPoint) => number | null };

export const HEARD_AXIS: Axis = { label: "Azimuth heard, left up", unit: "°", minSpan: 90 };

export const panPlot = (title: string, y: Axis, curves: PanCurve[]): XyPlot => ({
  kind: "xy",
  title,
  narrow: true,
  x: { label: "Pan, left to right", range: [-1, 1], step: 0.5 },
  y,
  series: curves.map(({ polar, of, ...series }) => ({
    ...series,
    x: polar?.points.map(({ pan }) => pan ?? NaN) ?? [],
    y: polar?.points.map(of) ?? [],
  })),
});

export const polarAt = (polars: Polar[], hz: number): Polar | undefined =>
  polars.find(({ frequencyHz }) => frequencyHz === hz);

/** Where each pan position lands, with each vector in the band where the ear relies on it. */
export function panFigure(run: AnalysedDecoder): Html {
  const plots = (polars: Polar[]): XyPlot[] => {
    const rV = { name: "rV at 150 Hz", colour: COLOURS.velocity, polar: polarAt(polars, 150) };
    const rE = { name: "rE at 3 kHz", colour: COLOURS.energy, polar: polarAt(polars, 3000) };
    return [
      panPlot("Direction", HEARD_AXIS, [
        { ...rV, of: (point) => point.rVAzimuthDeg },
        { ...rE, of: (point) => point.rEAzimuthDeg },
      ]),
      panPlot("Length", { label: "Length", minSpan: 1 }, [
        { ...rV, of: (point) => point.rV },
        { ...rE, of: (point) => point.rE },
      ]),
      panPlot(
        "Phasiness",
        { label: "Imaginary part of rV", minSpan: 0.5 },
        polars
          .slice(1)
          .map((polar) => ({ name: hertz(polar.frequencyHz), polar, of: (point) => point.phasiness })),
      ),
    ];
  };
  return figure({
    title: "Where each pan position lands",
    caption:
      "For a constant-power pan pot; hearing follows rV below 700 Hz and rE above, and phasiness blurs an image.",
    tag: directionsTag(run),
    selector: "At the",
    variants: [
      { label: POSITIONS.listener, plots: plots(run.result.listenerPolars) },
      { label: POSITIONS.terminals, plots: plots(run.result.polars) },
    ],
  });
}

/** The azimuths of hard left and hard right. */
export function stageText(polars: Polar[], vector: "rV" | "rE"): string {
  const points = polarAt(polars, vector === "rV" ? 150 : 3000)?.points ?? [];
  return [points[0], points.at(-1)]
    .map((point) => fixed(point?.[`${vector}AzimuthDeg`] ?? null, 0, "°"))
    .join(" to ");
}
