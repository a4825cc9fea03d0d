import type { DecoderDesign } from "../../../ambisonics/design/design.js";
import { dot, horizontalDirections, type Loudspeaker, unitVector } from "../../../ambisonics/geometry.js";
import type { BandIdentity, MeasuredMicrophone } from "../../../analysis/decoder/identity/identity.js";
import { type AnalysedDecoder } from "../../../analysis/decoder/result.js";
import { fromDb } from "../../../dsp/units.js";
import { WEIGHTING_NAMES } from "../../../text/names.js";
import { fixed, signed } from "../../../text/typeset.js";
import { columns, folded, note, numeric, paragraph, type Section, section, table } from "../../kit/blocks.js";
import { figure } from "../../kit/figure.js";
import type { Html } from "../../kit/html.js";
import { COLOURS } from "../../kit/palette.js";
import type { FigureData, Plot, PolarCurve } from "../../kit/plot.js";
import { fitNotice, matrixTag } from "./run.js";

const BANDS: Record<BandIdentity["band"], string> = {
  low: "Low band",
  high: "High band",
  all: "Single band",
};
const RULES = { amplitude: "amplitude", rms: "RMS", energy: "energy", other: "none of the usual" };
const WEIGHTINGS = { ...WEIGHTING_NAMES, other: RULES.other };
const MAX_PATTERNS = 8;
const AROUND = horizontalDirections(60);

const bandsTable = (bands: BandIdentity[]): Html =>
  table(
    [
      "Band",
      numeric("Order"),
      "Weighting",
      "Weights from order 0",
      numeric("Matching error"),
      numeric("Allowing for weights"),
    ],
    bands.map((band) => [
      BANDS[band.band],
      band.order,
      WEIGHTINGS[band.weighting] + (band.weightingDimensions ? ` (${band.weightingDimensions}-D)` : ""),
      band.weights.map((weight) => fixed(weight, 3)).join(", "),
      fixed(band.matchingErrorPercent, 1, "%"),
      fixed(band.weightedMatchingErrorPercent, 1, "%"),
    ]),
  );

function weightsPlot({ band, weights }: BandIdentity, ideal: DecoderDesign): Plot {
  const { orderGains } = band === "low" ? ideal.low : ideal.high;
  const x = weights.map((_, order) => order);
  return {
    kind: "bars",
    categories: x.map((order) => `Order ${order}`),
    y: { label: "Weight" },
    series: [
      { name: "Measured", colour: COLOURS.pressure, y: weights },
      {
        name: "Ideal decoder",
        colour: COLOURS.reference,
        y: x.map((order) => (orderGains[order] ?? 0) / orderGains[0]),
      },
    ],
  };
}

function pattern({ azimuthDeg, elevationDeg, directivity, gainDb }: MeasuredMicrophone): number[] {
  const axis = unitVector({ azimuthDeg: azimuthDeg ?? 0, elevationDeg: elevationDeg ?? 0 });
  const share = directivity ?? 0;
  return AROUND.map(
    (source) => fromDb(gainDb ?? NaN) * Math.abs(1 - share + share * dot(axis, unitVector(source))),
  );
}

function microphonesPlot(series: PolarCurve[], speakers: Loudspeaker[]): Plot {
  const largest = Math.max(1e-6, ...series.map(({ radii }) => Math.max(...(radii as number[])) || 0));
  return { kind: "polar", radius: { label: "Gain", range: [0, 1.15 * largest] }, series, speakers };
}

/** All speakers in one band at a time; or, when they are too many to tell apart, one speaker at a time. */
function microphoneVariants({ result: { identity }, rig }: AnalysedDecoder): FigureData {
  const bands = identity.bands.toReversed();
  const curve = (name: string, band: BandIdentity, s: number): PolarCurve => ({
    name,
    channel: s,
    anglesDeg: AROUND.map(({ azimuthDeg }) => azimuthDeg),
    radii: pattern(band.virtualMicrophones[s]),
  });
  const ofBand = (band: BandIdentity): Plot =>
    microphonesPlot(
      rig.speakers.map(({ name }, s) => curve(name, band, s)),
      rig.speakers,
    );
  const ofSpeaker = (s: number): Plot =>
    microphonesPlot(
      bands.map((band, i) => ({ ...curve(BANDS[band.band], band, s), style: i === 0 ? "line" : "dotted" })),
      [rig.speakers[s]],
    );
  return rig.speakers.length <= MAX_PATTERNS
    ? {
        selector: "Band",
        variants: bands.map((band) => ({ label: BANDS[band.band], plots: [ofBand(band)] })),
      }
    : {
        selector: "Speaker",
        variants: rig.speakers.map(({ name }, s) => ({ label: name, plots: [ofSpeaker(s)] })),
      };
}

const microphonesTable = (bands: BandIdentity[]): Html =>
  table(
    ["Speaker", "Band", numeric("Azimuth"), numeric("Elevation"), numeric("Directivity"), numeric("Gain")],
    bands.flatMap(({ band, virtualMicrophones }) =>
      virtualMicrophones.map(({ speaker, azimuthDeg, elevationDeg, directivity, gainDb }) => [
        speaker,
        BANDS[band],
        fixed(azimuthDeg, 1, "°"),
        fixed(elevationDeg, 1, "°"),
        fixed(directivity, 3),
        fixed(gainDb, 2, "dB"),
      ]),
    ),
  );

export function identitySection(run: AnalysedDecoder, ideal: DecoderDesign): Section {
  const { bands, balance, message } = run.result.identity;
  if (bands.length === 0) return section("Decoder type", paragraph(message));
  return section(
    "Decoder type",
    fitNotice(run),
    paragraph(message),
    bandsTable(bands),
    note([
      "The matching error is how far the speaker feeds, encoded again, are from the input.",
      balance &&
        ` The high band's pressure is ${signed(balance.gainDb, 2, "dB")} against the low band's; balance rule: ${RULES[balance.rule]}.`,
    ]),
    columns(
      figure({
        title: "Weights by order",
        caption:
          "The gain of each order against the exact decoder: all 1 is a basic decoder, and a taper narrows the spread of energy.",
        tag: matrixTag(run),
        selector: "Band",
        variants: bands
          .toReversed()
          .map((band) => ({ label: BANDS[band.band], plots: [weightsPlot(band, ideal)] })),
      }),
      figure({
        title: "Virtual microphones",
        caption:
          "The first-order pick-up pattern of a speaker feed, seen from above; except in a regular layout, it rightly does not point at its speaker.",
        tag: matrixTag(run),
        ...microphoneVariants(run),
      }),
    ),
    folded("Virtual microphone settings", microphonesTable(bands)),
  );
}
