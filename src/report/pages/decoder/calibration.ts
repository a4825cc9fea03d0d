import type { CalibrationSummary, ChannelCalibration } from "../../../measure/model/provenance.js";
import { folded, numeric, paragraph, type Section, section, table } from "../../kit/blocks.js";
import { figure } from "../../kit/figure.js";
import { dateText } from "../../../text/numbers.js";
import { fixed, signed } from "../../../text/typeset.js";
import type { Axis, Plot } from "../../kit/plot.js";

const SIDES = { output: "Output", input: "Input" };

const nameOf = ({ side, channel }: ChannelCalibration): string => `${SIDES[side]} ${channel}`;

function sidePlots({ frequenciesHz }: CalibrationSummary, channels: ChannelCalibration[]): Plot[] {
  const plot = (y: Axis, key: "magnitudeDb" | "phaseDeg"): Plot => ({
    kind: "frequency",
    frequenciesHz,
    y,
    series: channels.map((channel) => ({ name: nameOf(channel), y: channel[key] })),
  });
  return [
    plot({ label: "Gain", unit: "dB", minSpan: 0.5 }, "magnitudeDb"),
    plot({ label: "Phase without skew", unit: "°", minSpan: 2 }, "phaseDeg"),
  ];
}

export function calibrationSection(calibration: CalibrationSummary | null): Section {
  if (!calibration) {
    const effect =
      "Any difference in gain, delay or response between the interface's channels is counted as the decoder's.";
    return section("Calibration", paragraph(`No calibration was applied. ${effect}`));
  }
  const { device, date, sampleRate, closure, channels } = calibration;
  const check = closure
    ? `Redundant cables agreed within ${fixed(closure.gainDb, 3, "dB")} and ${fixed(closure.phaseDeg, 2, "°")}.`
    : "It had no redundant cables to check it against.";
  const variants = Object.entries(SIDES).flatMap(([side, label]) => {
    const own = channels.filter((channel) => channel.side === side);
    return own.length > 0 ? [{ label: `${label}s`, plots: sidePlots(calibration, own) }] : [];
  });
  return section(
    "Calibration",
    paragraph(`Made for ${device} at ${sampleRate / 1000} kHz on ${dateText(date)}. ${check}`),
    figure({
      title: "The calibration applied",
      caption:
        "Each channel of the interface against the median of its side; these differences were taken out of every response above.",
      selector: "Channels",
      variants: variants.toReversed(),
    }),
    folded(
      "Gain, polarity and skew of each channel",
      table(
        ["Channel", numeric("Gain at 1 kHz"), "Polarity", numeric("Skew")],
        channels.map((channel) => [
          nameOf(channel),
          signed(channel.gainDb, 3, "dB"),
          channel.polarity > 0 ? "normal" : "inverted",
          signed(channel.skewSamples, 3, "samples"),
        ]),
      ),
    ),
  );
}
