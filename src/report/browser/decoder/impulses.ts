import { peak, peakIndex } from "../../../dsp/statistics.js";
import { toDb } from "../../../dsp/units.js";
import type { Plot } from "../../kit/plot.js";
import type { View } from "../frame/view.js";
import { chosenSpeakers, type Decoder, pathControls, unpack } from "./data.js";

/** The close-up, around the peaks of the responses that are within 20 dB of the largest. */
const BEFORE_MS = 0.3;
const AFTER_MS = 1.2;

function impulseOf({ impulses, speakers, sampleRate }: Decoder, s: number, c: number) {
  const pairs = Array.from(unpack(impulses[s][c]));
  return {
    name: speakers[s].name,
    channel: s,
    x: pairs.filter((_, i) => i % 2 === 0).map((frame) => (1000 * frame) / sampleRate),
    y: pairs.filter((_, i) => i % 2 === 1),
  };
}

function impulsePlots(decoder: Decoder, [c, speaker]: number[]): Plot[] {
  const series = chosenSpeakers(decoder, speaker).map((s) => impulseOf(decoder, s, c));
  const largest = Math.max(...series.map(({ y }) => peak(y)));
  const peaksMs = series.filter(({ y }) => peak(y) >= largest / 10).map(({ x, y }) => x[peakIndex(y)] ?? 0);
  const time = { label: "Time", unit: "ms" };
  // Thinning keeps the top and the bottom of each stretch, and the envelope is the larger of the two.
  const envelopeDb = (y: number[]): number[] =>
    y.map((value, i) => toDb(Math.max(Math.abs(value), Math.abs(y[i + 1] ?? 0))));
  return [
    {
      kind: "xy",
      title: "Around the peak",
      x: { ...time, range: [Math.min(...peaksMs) - BEFORE_MS, Math.max(...peaksMs) + AFTER_MS] },
      y: { label: "Amplitude" },
      series,
    },
    {
      kind: "xy",
      title: "Peak envelope of the whole response",
      x: time,
      y: { label: "Level", unit: "dB", maxSpan: 160 },
      series: series.map((curve) => ({ ...curve, y: envelopeDb(curve.y) })),
    },
  ];
}

export const impulsesView = (decoder: Decoder): View => ({
  controls: pathControls(decoder),
  plots: (chosen) => impulsePlots(decoder, chosen),
});
