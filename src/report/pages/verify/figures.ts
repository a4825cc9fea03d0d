import { findCheck } from "../../../analysis/chain/result/checks.js";
import { UNCERTAINTY_DEG_PER_DB } from "../../../analysis/limits.js";
import type {
  ChainResult,
  ChannelResult,
  CheckId,
  Localisation,
} from "../../../analysis/chain/result/result.js";
import type { ChainRig } from "../../../rig/rig.js";
import { AZIMUTH_AXIS, overAzimuth } from "../../kit/azimuth.js";
import { figure } from "../../kit/figure.js";
import { fixed, hertz } from "../../../text/typeset.js";
import type { Content } from "../../kit/html.js";
import { COLOURS } from "../../kit/palette.js";
import type { Axis, BarPlot, Curve, FrequencyPlot, Guide, Plot, Series } from "../../kit/plot.js";
import { UNTRUSTED_DB } from "../../kit/trust.js";

/** More curves than colours cannot be told apart. */
const CHANNELS_PER_PLOT = 8;

const STATUS_COLOURS = {
  pass: COLOURS.pass,
  fail: COLOURS.fail,
  inconclusive: COLOURS.warning,
  skipped: COLOURS.reference,
};

const limitLine = (at: number): Guide => ({ axis: "y", at, role: "limit" });

function bars(result: ChainResult, id: CheckId, y: Axis, limit: number): BarPlot {
  const channels = result.channels.filter(({ role }) => !role);
  const checks = channels.map((channel) => findCheck(channel.checks, id));
  return {
    kind: "bars",
    categories: channels.map(({ name }) => name),
    y,
    series: [
      {
        name: y.label,
        y: checks.map((check) => check?.value ?? null),
        colours: checks.map((check) => STATUS_COLOURS[check?.status ?? "skipped"]),
      },
    ],
    guides: [limitLine(limit), limitLine(-limit)],
  };
}

/** Bars of many channels need the page's whole width. */
export function alignmentFigures(result: ChainResult): Content {
  const gain = bars(result, "gain", { label: "Gain", unit: "dB" }, result.limits.gainDb);
  const delay = bars(result, "delay", { label: "Delay", unit: "µs" }, result.limits.delayUs);
  const caption = "Each bar is a channel's distance from the median, and passes between the red lines.";
  if (result.channels.length <= 2 * CHANNELS_PER_PLOT) {
    return figure({ title: "Against the median", caption, plots: [gain, delay] });
  }
  return [
    figure({ title: "Gain", caption, plots: [gain] }),
    figure({ title: "Delay", caption, plots: [delay] }),
  ];
}

/** A figure over a few channels at a time, starting with those that fail the checks it shows. */
function channelFigure(
  { channels }: ChainResult,
  text: { title: string; caption: string },
  ids: CheckId[],
  plotsOf: (shown: ChannelResult[]) => Plot[],
): Content {
  if (channels.length <= CHANNELS_PER_PLOT) return figure({ ...text, plots: plotsOf(channels) });
  const failing = channels.filter(({ checks }) =>
    checks.some(({ id, status }) => ids.includes(id) && status === "fail"),
  );
  const variants = failing.length > 0 ? [{ label: "Failing", plots: plotsOf(failing) }] : [];
  for (let first = 0; first < channels.length; first += CHANNELS_PER_PLOT) {
    const shown = channels.slice(first, first + CHANNELS_PER_PLOT);
    variants.push({ label: `${shown[0].name} to ${shown[shown.length - 1].name}`, plots: plotsOf(shown) });
  }
  return figure({ ...text, selector: "Channels", variants });
}

const identityOf = ({ channels }: ChainResult, channel: ChannelResult) => ({
  name: channel.name,
  channel: channels.indexOf(channel),
});

export function responseFigure(result: ChainResult): Content {
  const { limits, frequenciesHz } = result;
  const plot = (shown: ChannelResult[], key: "magnitudeDb" | "phaseDeg"): FrequencyPlot => {
    const [y, limit, perDb] =
      key === "magnitudeDb"
        ? [{ label: "Magnitude", unit: "dB" }, limits.responseDb, 1]
        : [{ label: "Phase", unit: "°" }, limits.phaseDeg, UNCERTAINTY_DEG_PER_DB];
    const series = shown.flatMap((channel): Curve[] => {
      if (!channel.response) return [];
      const uncertainty = channel.response.uncertaintyDb.map((db) => perDb * db);
      const untrusted = frequenciesHz.map(
        (hz, k) => hz < limits.lowHz || hz > limits.highHz || uncertainty[k] > limit,
      );
      return [{ ...identityOf(result, channel), y: channel.response[key], uncertainty, untrusted }];
    });
    return { kind: "frequency", frequenciesHz, y, series, guides: [limitLine(limit), limitLine(-limit)] };
  };
  const caption = `Gain, delay and polarity are taken out, so matched channels lie on zero; faint parts are too noisy, or outside the judged ${hertz(limits.lowHz)} to ${hertz(limits.highHz)}.`;
  return channelFigure(
    result,
    { title: "Response against the median", caption },
    ["response", "phase"],
    (shown) => [plot(shown, "magnitudeDb"), plot(shown, "phaseDeg")],
  );
}

export function medianFigure({ median, frequenciesHz }: ChainResult): Content {
  if (!median) return null;
  const plot = (y: Axis, values: number[]): FrequencyPlot => ({
    kind: "frequency",
    frequenciesHz,
    y,
    series: [{ name: "Median", colour: COLOURS.pressure, y: values }],
  });
  return figure({
    title: "The median response",
    caption: "What the channels have in common, against 1 kHz and without delay; no limit applies to it.",
    plots: [
      plot({ label: "Magnitude", unit: "dB", minSpan: 2 }, median.magnitudeDb),
      plot({ label: "Phase", unit: "°", minSpan: 20 }, median.phaseDeg),
    ],
  });
}

export function bassFigure(result: ChainResult): Content {
  const curves = result.channels.flatMap((channel) => (channel.bass ? { ...channel.bass, channel } : []));
  if (curves.length === 0) return null;
  const plot = (key: "magnitudeDb" | "phaseDeg", y: Axis): FrequencyPlot => ({
    kind: "frequency",
    // A lone curve has no legend.
    title: curves.length === 1 ? curves[0].channel.name : undefined,
    frequenciesHz: curves[0].frequenciesHz,
    y,
    series: curves.map((curve) => ({
      ...identityOf(result, curve.channel),
      y: curve[key],
      untrusted: curve.uncertaintyDb.map((db) => db > UNTRUSTED_DB),
    })),
  });
  return figure({
    title: "Channels in the bass",
    caption: "Each without its gain, delay and polarity; a microphone hears the room in these too.",
    plots: [
      plot("magnitudeDb", { label: "Magnitude", unit: "dB", minSpan: 6, maxSpan: 50 }),
      plot("phaseDeg", { label: "Phase", unit: "°", minSpan: 20 }),
    ],
  });
}

/** Below the noise, the noise is shown, faintly. */
export function distortionCurves(channel: ChannelResult | null, series: Series) {
  if (!channel?.distortion) return [];
  const { frequenciesHz: x, thdPercent, floorPercent } = channel.distortion;
  const y = thdPercent.map((percent, k) => Math.max(percent, floorPercent[k]));
  return [{ ...series, x, y, untrusted: y.map((percent, k) => percent <= floorPercent[k]) }];
}

export function distortionFigure(result: ChainResult): Content {
  if (!result.channels.some(({ distortion }) => distortion)) return null;
  const caption =
    "The red line is the limit at 1 kHz; a faint part is the noise floor, and the distortion is below it.";
  return channelFigure(result, { title: "Harmonic distortion", caption }, ["thd"], (shown) => [
    {
      kind: "frequency",
      frequenciesHz: result.channels.find(({ distortion }) => distortion)?.distortion?.frequenciesHz ?? [],
      y: { label: "THD", unit: "%", log: true },
      series: shown.flatMap((channel) => distortionCurves(channel, identityOf(result, channel))),
      guides: [limitLine(result.limits.thdPercent)],
    },
  ]);
}

export function crosstalkFigure({ crosstalk, channels, limits }: ChainResult): Content {
  if (!crosstalk.some(({ levelDb }) => levelDb.flat().some((level) => level !== null))) return null;
  const names = channels.map(({ name }) => name);
  const range: [number, number] = [limits.crosstalkDb - 35, limits.crosstalkDb + 20];
  return figure({
    title: "Leaks between channels",
    caption: `A darker cell is a stronger leak, and the limit is ${fixed(limits.crosstalkDb, 0, "dB")} at 1 kHz; where there is no leak, a cell shows the noise floor.`,
    selector: "Frequency",
    variants: crosstalk.map(({ frequencyHz, levelDb }) => ({
      label: hertz(frequencyHz),
      plots: [
        {
          kind: "heatmap",
          x: { label: "Heard on", values: names },
          y: { label: "Driven", values: names },
          z: { label: "Crosstalk", unit: "dB", range, values: levelDb },
          scale: "error",
        },
      ],
    })),
  });
}

export function localisationFigures(localisation: Localisation, rig: ChainRig): Content {
  const speakers = rig.speakers
    .filter(({ role }) => !role)
    .map(({ name, azimuthDeg = 0, elevationDeg = 0 }) => ({
      name,
      azimuthDeg,
      elevationDeg,
    }));
  const vectors = (["rV", "rE"] as const).map((vector) => ({
    name: `${vector} at ${hertz(localisation[vector].frequencyHz)}`,
    colour: vector === "rV" ? COLOURS.velocity : COLOURS.energy,
    points: localisation[vector].points,
    anglesDeg: localisation[vector].points.map(({ azimuthDeg }) => azimuthDeg),
  }));
  const polars = vectors.map(({ name, colour, points, anglesDeg }): Plot => ({
    kind: "polar",
    title: name,
    radius: { label: "Length" },
    speakers,
    series: [
      { name: "This chain", colour, anglesDeg, radii: points.map(({ length }) => length) },
      {
        name: "A perfect chain",
        colour: COLOURS.reference,
        style: "dashed",
        anglesDeg,
        radii: points.map(({ idealLength }) => idealLength),
      },
    ],
  }));
  const shifts: Plot = {
    kind: "xy",
    x: AZIMUTH_AXIS,
    y: { label: "Shift", unit: "°", minSpan: 5 },
    series: vectors.map(({ name, colour, points, anglesDeg }) => ({
      name,
      colour,
      ...overAzimuth(
        anglesDeg,
        points.map(({ shiftDeg }) => shiftDeg),
      ),
    })),
  };
  return [
    figure({
      title: "Length of rV and rE",
      tag: "Prediction",
      caption:
        "Where the solid curve leaves the dashed one, the chain changes how sharp a source from that side is.",
      plots: polars,
    }),
    figure({
      title: "Shift of direction",
      tag: "Prediction",
      caption: "How far the chain turns each vector from where a perfect chain would put it.",
      plots: [shifts],
    }),
  ];
}
