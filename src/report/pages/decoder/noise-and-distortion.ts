import type { DecoderMeasurement, Distortion, InputNoise } from "../../../measure/model/measurement.js";
import { folded, numeric, paragraph, readouts, type Section, section, table } from "../../kit/blocks.js";
import { figure } from "../../kit/figure.js";
import { fixed, hertz, NO_VALUE, signed } from "../../../text/typeset.js";
import type { Content, Html } from "../../kit/html.js";
import { COLOURS, HARMONIC_COLOURS } from "../../kit/palette.js";
import type { Axis, FrequencyPlot, Plot } from "../../kit/plot.js";
import type { AnalysedDecoder } from "../../../analysis/decoder/result.js";

type Speakers = DecoderMeasurement["speakers"];
type Curves = FrequencyPlot["series"];

const HARMONICS = ["2nd", "3rd", "4th", "5th"];
/** A table with more rows than this is folded. */
const ROWS_SHOWN = 12;

/** THD below the floor means "below this", so it is drawn at the floor, and as not to be trusted. */
function thdCurve(
  name: string,
  s: number,
  { frequenciesHz, thdPercent, floorPercent }: Distortion,
): Curves[0] {
  return {
    name,
    channel: s,
    x: frequenciesHz,
    y: thdPercent.map((thd, i) => Math.max(thd, floorPercent[i])),
    untrusted: thdPercent.map((thd, i) => thd <= floorPercent[i]),
  };
}

function distortionPlot(distortions: Distortion[], series: Curves): Plot {
  const levels = distortions
    .flatMap(({ thdPercent, floorPercent }) => thdPercent.map((thd, i) => Math.max(thd, floorPercent[i])))
    .filter((level) => level > 0);
  const decade = (level: number, round: (x: number) => number): number => 10 ** round(Math.log10(level));
  const top = decade(1.5 * Math.max(1e-5, ...levels), Math.ceil);
  const bottom = Math.max(top / 1e6, decade(Math.min(top / 10, ...levels) / 3, Math.floor));
  const y: Axis = { label: "Distortion", unit: "%", log: true, range: [bottom, top] };
  return { kind: "frequency", frequenciesHz: distortions[0].frequenciesHz, y, series };
}

function harmonicsPlot(s: number, distortion: Distortion): Plot {
  return distortionPlot(
    [distortion],
    [
      thdCurve("THD", s, distortion),
      ...distortion.harmonicsPercent.map((y, h) => ({ name: HARMONICS[h], colour: HARMONIC_COLOURS[h], y })),
      { name: "Noise floor", colour: COLOURS.reference, style: "dashed", y: distortion.floorPercent },
    ],
  );
}

export function distortionSection({ measurement }: AnalysedDecoder): Section {
  const measured = measurement.speakers.flatMap(({ name, distortion }, s) =>
    distortion ? [{ name, s, distortion }] : [],
  );
  if (measured.length === 0) {
    return section("Distortion", paragraph("Not measured: it takes a sweep to separate the harmonics."));
  }
  const all = distortionPlot(
    measured.map(({ distortion }) => distortion),
    measured.map(({ name, s, distortion }) => thdCurve(name, s, distortion)),
  );
  return section(
    "Distortion",
    figure({
      title: "Harmonic distortion",
      caption:
        "THD of the decoder and the interface together, against the fundamental's frequency; where it is dotted, the distortion is somewhere below the line, hidden by noise.",
      selector: "Speaker",
      variants: [
        { label: "All", plots: [all] },
        ...measured.map(({ name, s, distortion }) => ({
          label: name,
          plots: [{ ...harmonicsPlot(s, distortion), title: `${name}, with ${distortion.driven} driven` }],
        })),
      ],
    }),
  );
}

function thdText(distortion: Distortion | null): string {
  const i = distortion?.frequenciesHz.indexOf(1000) ?? -1;
  if (!distortion || i < 0) return NO_VALUE;
  const [thd, floor] = [distortion.thdPercent[i], distortion.floorPercent[i]];
  return thd > floor ? fixed(thd, 4, "%") : `<\u00a0${fixed(Math.max(floor, 1e-4), 4, "%")}`;
}

function worstBandText({ bands }: InputNoise): string {
  const [worst] = bands.toSorted((a, b) => a.snrDb - b.snrDb);
  return worst ? `${fixed(worst.snrDb, 0, "dB")} at ${hertz(worst.centreHz)}` : NO_VALUE;
}

function noiseTable(speakers: Speakers): Content {
  const all = table(
    ["Speaker", numeric("Noise"), numeric("Hum"), numeric("Lowest SNR"), numeric("THD at 1 kHz")],
    speakers.map(({ name, noise, distortion }) => [
      name,
      fixed(noise.noiseDbfs, 1, "dBFS"),
      noise.hum ? `${fixed(noise.hum.levelDbfs, 1, "dBFS")} at ${hertz(noise.hum.mainsHz)}` : "none",
      worstBandText(noise),
      thdText(distortion),
    ]),
  );
  return speakers.length > ROWS_SHOWN ? folded("Noise, hum and THD of each speaker", all) : all;
}

function noiseFigure(speakers: Speakers): Html {
  const plot = (y: Axis, key: "noiseDbfs" | "snrDb"): Plot => ({
    kind: "frequency",
    frequenciesHz: [],
    y,
    series: speakers.map(({ name, noise: { bands } }) => ({
      name,
      x: bands.map(({ centreHz }) => centreHz),
      y: bands.map((band) => band[key]),
    })),
  });
  return figure({
    title: "Noise by octave",
    caption:
      "The noise on each input while nothing plays, and how far the measured response stands above its own error; 40 dB is about ±0.1 dB.",
    plots: [
      plot({ label: "Noise", unit: "dBFS", minSpan: 20 }, "noiseDbfs"),
      plot({ label: "Signal-to-noise ratio", unit: "dB", minSpan: 20 }, "snrDb"),
    ],
  });
}

export function qualitySection({ measurement }: AnalysedDecoder): Section {
  const { speakers, timing, linearity, validBandHz } = measurement;
  return section(
    "Noise and timing",
    readouts([
      ["Valid band", `${hertz(validBandHz.lowHz)} to ${hertz(validBandHz.highHz)}`],
      [
        "Latency",
        timing.latencySamples === null ? "No loopback" : fixed(timing.latencySamples, 1, "samples"),
      ],
      ["Clock drift", signed(timing.driftPpm, 1, "ppm")],
      ["Stimulus", fixed(timing.stimulusSeconds, 1, "s")],
      ["Takes repeated", timing.retries],
      [`Non-linearity (limit ${linearity.limitPercent} %)`, fixed(linearity.deviationPercent, 2, "%")],
    ]),
    noiseTable(speakers),
    speakers.some(({ noise }) => noise.bands.length > 0) && noiseFigure(speakers),
  );
}
