import type { DirectionCurves } from "../../../analysis/decoder/plots/plots.js";
import { nearestIndex } from "../../../dsp/grid.js";
import { wrapDegrees } from "../../../dsp/units.js";
import { fixed } from "../../../text/typeset.js";
import { COLOURS } from "../../kit/palette.js";
import type { Axis, Curve, Plot } from "../../kit/plot.js";
import type { View } from "../frame/view.js";
import type { Decoder } from "./data.js";
import { unwrapped } from "./responses.js";

type Quantity = Exclude<keyof DirectionCurves, "azimuthDeg">;

const sourceName = ({ azimuthDeg }: DirectionCurves): string => fixed(wrapDegrees(azimuthDeg), 0, "°");

function plotsOf({ pressureVelocity }: Decoder, sources: DirectionCurves[]): Plot[] {
  const { frequenciesHz, untrusted } = pressureVelocity;
  const anchor = nearestIndex(frequenciesHz, 200);
  const curves = (name: string, colour: string, quantity: Quantity): Curve[] =>
    sources.map((source) => {
      const y = source[quantity].map((value) => value ?? NaN);
      const detail = `source at ${sourceName(source)}`;
      return {
        name,
        detail,
        colour,
        untrusted,
        y: quantity.endsWith("PhaseDeg") ? unwrapped(y, untrusted, anchor) : y,
      };
    });
  const both = (pressure: Quantity, velocity: Quantity): Curve[] => [
    ...curves("Pressure", COLOURS.pressure, pressure),
    ...curves("Velocity", COLOURS.velocity, velocity),
  ];
  const plot = (y: Axis, series: Curve[]): Plot => ({
    kind: "frequency",
    narrow: true,
    frequenciesHz,
    y,
    series,
  });
  return [
    plot({ label: "Gain", unit: "dB", minSpan: 6, maxSpan: 60 }, both("pressureDb", "velocityDb")),
    plot({ label: "Phase", unit: "°", minSpan: 30 }, both("pressurePhaseDeg", "velocityPhaseDeg")),
    plot(
      { label: "Phase mismatch", unit: "°", minSpan: 20 },
      curves("Mismatch", COLOURS.velocity, "mismatchDeg"),
    ),
  ];
}

export function pressureVelocityView(decoder: Decoder): View {
  const { curves } = decoder.pressureVelocity;
  return {
    controls: [{ label: "Source", options: ["All directions", ...curves.map(sourceName)] }],
    plots: ([source]) => plotsOf(decoder, source === 0 ? curves : [curves[source - 1]]),
  };
}
