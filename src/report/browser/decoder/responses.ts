import { INTERVAL_PER_SIGMA } from "../../../analysis/limits.js";
import { nearestIndex } from "../../../dsp/grid.js";
import {
  delayed,
  magnitudeAt,
  magnitudeDbAt,
  phaseDegAt,
  type Response,
  type Spectrum,
} from "../../../dsp/spectrum.js";
import { sum } from "../../../dsp/statistics.js";
import { toDb, toDegrees, wrapDegrees } from "../../../dsp/units.js";
import { COLOURS } from "../../kit/palette.js";
import type { Curve, FrequencyPlot, HeatMap, Plot } from "../../kit/plot.js";
import { untrustedPoints } from "../../kit/trust.js";
import type { View } from "../frame/view.js";
import { chosenSpeakers, type Decoder, frequencySlider, pathControls, fullRangeOnly } from "./data.js";

/** More turns of phase than this are easier to read wrapped. */
const MAX_UNWRAPPED_DEG = 720;
/** Further below the loudest curve than this, a path carries only leakage, and need not fit on the plot. */
const LEVEL_RANGE_DB = 60;

/** The factor that gives the ideal decoder the measured one's power at 100 Hz. */
function idealGain(decoder: Decoder): number {
  const { matrix, ideal, stops, stopsHz } = fullRangeOnly(decoder);
  const stop = nearestIndex(stopsHz, 100);
  const power = (table: Spectrum[][], i: number): number =>
    sum(table.flat().map((path) => magnitudeAt(path, i) ** 2));
  return Math.sqrt(power(matrix, stops[stop]) / power(ideal, stop));
}

/** Continuous over the trusted points, and from -270° to 90° at `anchor`, so that inverted paths lie together. */
export function unwrapped(phaseDeg: number[], untrusted: boolean[], anchor: number): number[] {
  const result = [...phaseDeg];
  for (const step of [1, -1]) {
    let last = -90;
    for (let i = anchor; i >= 0 && i < result.length; i += step) {
      result[i] = last + wrapDegrees(phaseDeg[i] - last);
      if (!untrusted[i] && Number.isFinite(result[i])) last = result[i];
    }
  }
  return result;
}

function pathCurves(decoder: Decoder, s: number, response: Response): { level: Curve; phase: Curve } {
  const { frequenciesHz, validBandHz } = decoder;
  const share = frequenciesHz.map(
    (_, i) => (INTERVAL_PER_SIGMA * response.sigma[i]) / magnitudeAt(response, i),
  );
  const shared = {
    name: decoder.speakers[s].name,
    channel: s,
    untrusted: untrustedPoints(frequenciesHz, validBandHz, (i) => share[i]),
  };
  return {
    level: {
      ...shared,
      y: share.map((_, i) => magnitudeDbAt(response, i)),
      uncertainty: share.map((part) => toDb(1 + part)),
    },
    phase: { ...shared, y: share.map((_, i) => phaseDegAt(response, i)), uncertainty: share.map(toDegrees) },
  };
}

function withoutJumps(curves: Curve[], anchor: number): Curve[] {
  const smooth = curves.map((curve) => ({
    ...curve,
    y: unwrapped(curve.y as number[], curve.untrusted as boolean[], anchor),
  }));
  const winds = smooth.some(({ y, untrusted }) =>
    y.some((phase, i) => !untrusted?.[i] && Math.abs(phase) > MAX_UNWRAPPED_DEG),
  );
  return winds ? curves : smooth;
}

function idealCurve(decoder: Decoder, s: number, c: number): FrequencyPlot["series"] {
  const gainDb = toDb(idealGain(decoder));
  const y = decoder.stopsHz.map((_, i) => magnitudeDbAt(decoder.ideal[s][c], i) + gainDb);
  const carried = Math.max(...y) > gainDb - LEVEL_RANGE_DB;
  return carried
    ? [{ name: "Ideal decoder", colour: COLOURS.reference, style: "dashed", x: decoder.stopsHz, y }]
    : [];
}

function responsePlots(decoder: Decoder, c: number, speaker: number, withDelay: boolean): Plot[] {
  const { frequenciesHz } = decoder;
  const shown = chosenSpeakers(decoder, speaker);
  const advanceSeconds = withDelay ? 0 : decoder.commonDelaySeconds;
  const curves = shown.map((s) =>
    pathCurves(decoder, s, delayed(decoder.matrix[s][c], frequenciesHz, -advanceSeconds)),
  );
  const phases = curves.map(({ phase }) => phase);
  return [
    {
      kind: "frequency",
      title: `Gain from ${decoder.components[c].name}`,
      frequenciesHz,
      y: { label: "Gain", unit: "dB", minSpan: 6, maxSpan: LEVEL_RANGE_DB },
      series: [
        ...curves.map(({ level }) => level),
        ...(speaker === 0 ? [] : idealCurve(decoder, shown[0], c)),
      ],
    },
    {
      kind: "frequency",
      title: `Phase from ${decoder.components[c].name}`,
      frequenciesHz,
      y: { label: "Phase", unit: "°", minSpan: 30 },
      series: withDelay ? phases : withoutJumps(phases, nearestIndex(frequenciesHz, 200)),
    },
  ];
}

export function responsesView(decoder: Decoder): View {
  const [component, speaker] = pathControls(decoder);
  const choices = decoder.components.map((_, c) => [c]);
  // All of first order is shown at once, so that it all prints.
  if (choices.length <= 4) {
    choices.unshift(choices.flat());
    component.options.unshift("All");
  }
  return {
    controls: [component, speaker, { label: "Common delay", options: ["Removed", "Included"] }],
    plots: ([choice, s, delay]) => choices[choice].flatMap((c) => responsePlots(decoder, c, s, delay === 1)),
  };
}

/** Each path's size, negative where it opposes the pressure that W gives. */
function signedGains(table: Spectrum[][], index: number, w: number): number[][] {
  const re = sum(table.map((row) => row[w].re[index]));
  const im = sum(table.map((row) => row[w].im[index]));
  return table.map((row) =>
    row.map((path) => (path.re[index] * re + path.im[index] * im < 0 ? -1 : 1) * magnitudeAt(path, index)),
  );
}

function matrixPlots(decoder: Decoder, [stop, showDifference]: number[]): Plot[] {
  const { components, speakers } = decoder;
  const w = components.findIndex(({ acn }) => acn === 0);
  const gain = idealGain(decoder);
  const measured = signedGains(decoder.matrix, decoder.stops[stop], w);
  const ideal = signedGains(decoder.ideal, stop, w).map((row) => row.map((value) => gain * value));
  const largest = Math.max(
    ...[...measured, ...ideal].map((row) => Math.max(...row.map((value) => Math.abs(value) || 0))),
  );
  const map = (title: string, values: number[][]): HeatMap => ({
    kind: "heatmap",
    title,
    x: { label: "Component", values: components.map(({ name }) => name) },
    y: { label: "Speaker", values: speakers.map(({ name }) => name) },
    z: { label: "Gain", values, range: [-largest, largest], decimals: 3 },
    scale: "signed",
  });
  const difference = measured.map((row, s) => row.map((value, c) => value - ideal[s][c]));
  return [
    map("Measured", measured),
    showDifference ? map("Measured less ideal", difference) : map("Ideal decoder", ideal),
  ];
}

export const matrixView = (decoder: Decoder): View => ({
  controls: [frequencySlider(decoder, 150), { label: "Beside it", options: ["Ideal", "Difference"] }],
  plots: (chosen) => matrixPlots(decoder, chosen),
});
