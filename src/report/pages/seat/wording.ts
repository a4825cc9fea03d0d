// The words and the table that the terminal and the page share.
import type { SeatResult } from "../../../analysis/seat/result.js";
import { wrapDegrees } from "../../../dsp/units.js";
import { fixed, hertz, withUncertainty } from "../../../text/plain.js";

const HEADLINES = {
  "as-predicted": "Directions arrive as predicted",
  "not-as-predicted": "Directions do not arrive as predicted",
  inconclusive: "Inconclusive",
};

export const NO_ENERGY_VECTOR =
  "The energy vector rE cannot be had from one point, so this is no verdict on whether the decoder is Ambisonic.";

export function headlineOf({ verdict, band }: SeatResult): { headline: string; detail: string } {
  if (!band) return { headline: HEADLINES[verdict], detail: "No direction could be judged." };
  const { errorDeg, uncertaintyDeg, limitDeg } = band.direction;
  return {
    headline: HEADLINES[verdict],
    detail: `From ${hertz(band.lowHz)} to ${hertz(band.highHz)} they are up to ${withUncertainty(errorDeg, uncertaintyDeg, 1, "°")} off (limit ${limitDeg}°), and rV averages ${fixed(band.meanRV, 2)} where ${fixed(band.predictedMeanRV, 2)} is predicted.`,
  };
}

export const basisOf = ({ prediction: { reference } }: SeatResult): string =>
  `The prediction is for ${reference ?? "the decoder that `ambirig design` gives"}, in free field.`;

export const SOURCE_HEADINGS = [
  "Source (°)",
  "Azimuth (°)",
  "(predicted)",
  "Elevation (°)",
  "rV",
  "(predicted)",
];

/** Every 30° of the judged band. */
export const sourceRows = ({ band }: SeatResult): string[][] =>
  (band?.points ?? [])
    .filter(({ azimuthDeg }) => azimuthDeg % 30 === 0)
    .map(({ azimuthDeg, rVAzimuthDeg, predictedAzimuthDeg, rVElevationDeg, rV, predictedRV }) => {
      const source = wrapDegrees(azimuthDeg);
      const beside = (degrees: number | null): string =>
        fixed(source + wrapDegrees((degrees ?? NaN) - source), 1);
      return [
        fixed(source, 0),
        beside(rVAzimuthDeg),
        beside(predictedAzimuthDeg),
        fixed(rVElevationDeg, 1),
        fixed(rV, 2),
        fixed(predictedRV, 2),
      ];
    });
