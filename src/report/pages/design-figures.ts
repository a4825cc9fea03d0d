import { orderResponses } from "../../ambisonics/design/design.js";
import { horizontalDirections, lengthOf } from "../../ambisonics/geometry.js";
import { atTerminals, type DecoderMatrix, feedsFor, hear } from "../../ambisonics/vectors.js";
import type { DesignResult, ResultBand } from "../../analysis/design/result.js";
import { titledBands } from "../../analysis/design/summary.js";
import { analysisGridHz } from "../../dsp/grid.js";
import { magnitudeDbAt, phaseDegAt, type Spectrum } from "../../dsp/spectrum.js";
import { AZIMUTH_AXIS, overAzimuth } from "../kit/azimuth.js";
import { figure } from "../kit/figure.js";
import type { Html } from "../kit/html.js";
import { COLOURS } from "../kit/palette.js";
import type { Axis, Plot } from "../kit/plot.js";

const SOURCES = horizontalDirections(180);
const AZIMUTHS_DEG = SOURCES.map(({ azimuthDeg }) => azimuthDeg);

const decoderOf = ({ format, components }: DesignResult, { matrix }: ResultBand): DecoderMatrix => ({
  format,
  acns: components.map(({ acn }) => acn),
  rows: matrix,
});

export function vectorFigure(result: DesignResult): Html {
  const { speakers } = result;
  const bands = titledBands(result).map((band) => ({
    title: band.title,
    vectors: hear(decoderOf(result, band), SOURCES, atTerminals(speakers)),
  }));
  const kinds = [
    { name: "rV", colour: COLOURS.velocity },
    { name: "rE", colour: COLOURS.energy },
  ] as const;
  const lengths = bands.map(({ title, vectors }): Plot => ({
    kind: "polar",
    title,
    radius: { label: "Length" },
    speakers: speakers.filter(({ role }) => !role),
    series: kinds.map((kind) => ({
      ...kind,
      anglesDeg: AZIMUTHS_DEG,
      radii: vectors.map((at) => lengthOf(at[kind.name])),
    })),
  }));
  const errors = bands.map(({ title, vectors }): Plot => ({
    kind: "xy",
    title,
    x: AZIMUTH_AXIS,
    y: { label: "Direction error", unit: "°", minSpan: 5 },
    series: kinds.map((kind) => ({
      ...kind,
      ...overAzimuth(
        AZIMUTHS_DEG,
        vectors.map((at) => at[`${kind.name}ErrorDeg`]),
      ),
    })),
  }));
  return figure({
    title: "rV and rE",
    caption:
      "For horizontal sources: rV should be 1 in the low band, rE long in the high band, and both should point at the source.",
    selector: "Show",
    variants: [
      { label: "Length", plots: lengths },
      { label: "Direction error", plots: errors },
    ],
  });
}

export function microphoneFigure(result: DesignResult): Html {
  const bands = titledBands(result).map((band) => ({
    title: band.title,
    feeds: SOURCES.map((source) => feedsFor(decoderOf(result, band), source).re),
  }));
  const plotsFor = (s: number): Plot[] =>
    bands.map(({ title, feeds }) => {
      const lobe = (sign: number): number[] => feeds.map((gains) => Math.max(0, sign * gains[s]));
      const peak = Math.max(...bands.flatMap((band) => band.feeds.map((gains) => Math.abs(gains[s]))));
      return {
        kind: "polar",
        title,
        radius: { label: "Gain", range: [0, Math.max(0.1, Math.ceil(10 * peak) / 10)] },
        speakers: [result.speakers[s]],
        series: [
          { name: "In phase", colour: COLOURS.pressure, anglesDeg: AZIMUTHS_DEG, radii: lobe(1) },
          {
            name: "Inverted",
            colour: COLOURS.pressure,
            style: "dotted",
            anglesDeg: AZIMUTHS_DEG,
            radii: lobe(-1),
          },
        ],
      };
    });
  return figure({
    title: "Pick-up pattern",
    caption:
      "The gain to one speaker from each horizontal source; only on a regular layout does it point at the speaker.",
    selector: "Speaker",
    variants: result.speakers.map(({ name }, s) => ({ label: name, plots: plotsFor(s) })),
  });
}

export function filterFigure(result: DesignResult): Html {
  const frequenciesHz = analysisGridHz();
  const farthest = result.speakers
    .filter(({ role }) => !role)
    .reduce((a, b) => ((b.distanceM ?? 0) > (a.distanceM ?? 0) ? b : a));
  const responses = orderResponses(result, farthest, frequenciesHz);
  const plot = (y: Axis, valueAt: (response: Spectrum, i: number) => number): Plot => ({
    kind: "frequency",
    frequenciesHz,
    y,
    series: responses.map((response, order) => ({
      name: `Order ${order}`,
      y: frequenciesHz.map((_, i) => valueAt(response, i)),
    })),
    guides: result.crossoverHz === null ? [] : [{ axis: "x", at: result.crossoverHz, label: "crossover" }],
  });
  return figure({
    title: "Response of each order",
    caption:
      "What comes before the matrix, for the farthest speaker: NFC cuts the bass, and above that all orders keep the same phase.",
    plots: [
      plot({ label: "Gain", unit: "dB", range: [-24, 12] }, magnitudeDbAt),
      plot({ label: "Phase", unit: "°", range: [-180, 180], step: 90 }, phaseDegAt),
    ],
  });
}
