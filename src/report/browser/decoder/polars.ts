import {
  angleBetweenDeg,
  type Direction,
  directionOf,
  lengthOf,
  unitVector,
  type Vector,
} from "../../../ambisonics/geometry.js";
import { bFormatOf, encoderOf, isTwoChannelUhj } from "../../../ambisonics/uhj.js";
import type { Position } from "../../../analysis/decoder/scene/scene.js";
import {
  atListener,
  atPoint,
  atTerminals,
  hear,
  superpose,
  type Gains,
  type Vectors,
  vectorsOf,
} from "../../../ambisonics/vectors.js";
import { nearestIndex } from "../../../dsp/grid.js";
import type { Spectrum } from "../../../dsp/spectrum.js";
import { toRadians } from "../../../dsp/units.js";
import { fixed, hertz } from "../../../text/typeset.js";
import { AZIMUTH_AXIS, overAzimuth } from "../../kit/azimuth.js";
import { COLOURS } from "../../kit/palette.js";
import { angleInPlaneDeg, PLANE_AXES } from "../../kit/planes.js";
import type { Plane, Plot, PolarCurve, PolarPlot } from "../../kit/plot.js";
import { angleUncertaintyDeg, untrustedPoints, vectorShare } from "../../kit/trust.js";
import type { Control } from "../frame/controls.js";
import type { View } from "../frame/view.js";
import { type Decoder, frequencySlider } from "./data.js";

type VectorName = "rV" | "rE";

interface Setting {
  stop: number;
  position: Position;
  plane: Plane;
}

/** The vectors for sources all round a plane. */
type Circle = { angleDeg: number; source: Direction; vectors: Vectors }[];

type Circles = Setting & { measured: Circle; ideal: Circle };

const IDEAL = { name: "Ideal decoder", colour: COLOURS.reference, style: "dashed" } as const;
const VECTOR_COLOURS = { rV: COLOURS.velocity, rE: COLOURS.energy };
const POSITIONS: Position[] = ["listener", "terminals"];
const POSITION_CONTROL: Control = { label: "At the", options: ["Listener", "Terminals"] };
const STEP_DEG = 2.5;

function sourcesRound(plane: Plane): Direction[] {
  const [along, across] = PLANE_AXES[plane];
  return Array.from({ length: 360 / STEP_DEG }, (_, i) => {
    const vector: Vector = [0, 0, 0];
    vector[along] = Math.cos(toRadians(i * STEP_DEG));
    vector[across] = Math.sin(toRadians(i * STEP_DEG));
    return directionOf(vector);
  });
}

function throughEncoder(row: Gains, encoder: Gains[]): Gains {
  const [real, imaginary] = [row.re, row.im].map((part) => superpose(encoder, part));
  return {
    re: Array.from(real.re, (re, b) => re - imaginary.im[b]),
    im: Array.from(real.im, (im, b) => im + imaginary.re[b]),
  };
}

function circles(decoder: Decoder, setting: Setting): Circles {
  const { stop, position, plane } = setting;
  const { speakers, format, directions, directionGains } = decoder;
  const { encoding, components } = decoder;
  const acns = (encoding ? bFormatOf(decoder) : components).map(({ acn }) => acn);
  const propagation =
    position === "listener"
      ? atListener(speakers, decoder.stopsHz[stop], decoder.speedOfSoundMps)
      : atTerminals(speakers);
  const angleOf = (source: Direction): number =>
    Math.round(1e6 * angleInPlaneDeg(unitVector(source), plane)) / 1e6;
  function synthesised(matrix: Spectrum[][], index: number): Circle {
    const rows = matrix
      .map((row) => atPoint(row, index))
      .map((row) => (encoding ? throughEncoder(row, encoderOf({ encoding, components })) : row));
    return hear({ format, acns, rows }, sourcesRound(plane), propagation).map((vectors) => ({
      angleDeg: angleOf(vectors.source),
      source: vectors.source,
      vectors,
    }));
  }
  const real = (plane === "horizontal" ? directions : []).map((source, d) => ({
    angleDeg: angleOf(source),
    source,
    vectors: vectorsOf(
      atPoint(
        directionGains.map((row) => row[d]),
        stop,
      ),
      propagation,
    ),
  }));
  return {
    ...setting,
    measured: real.length > 0 ? real : synthesised(decoder.matrix, decoder.stops[stop]),
    ideal: synthesised(decoder.ideal, stop),
  };
}

const lengths = (circle: Circle, name: VectorName): Pick<PolarCurve, "anglesDeg" | "radii"> => ({
  anglesDeg: circle.map(({ angleDeg }) => angleDeg),
  radii: circle.map(({ vectors }) => lengthOf(vectors[name])),
});

const uncertaintyOf = (decoder: Decoder, { stop, position }: Setting, name: VectorName): number | null =>
  decoder.vectorUncertainty[position][name][stop];

function shareOf(decoder: Decoder, both: Circles, name: VectorName): number {
  const longest = Math.max(...both.measured.map(({ vectors }) => lengthOf(vectors[name]) || 0));
  return vectorShare(uncertaintyOf(decoder, both, name), longest);
}

const isTrusted = (decoder: Decoder, both: Circles, name: VectorName): boolean =>
  !untrustedPoints([decoder.stopsHz[both.stop]], decoder.validBandHz, () => shareOf(decoder, both, name))[0];

function lengthCurves(decoder: Decoder, both: Circles, name: VectorName, label: string): PolarCurve[] {
  const { measured, ideal, plane } = both;
  const trusted = isTrusted(decoder, both, name);
  return [
    {
      name: trusted ? label : `${label}: not to be trusted`,
      colour: VECTOR_COLOURS[name],
      style: trusted ? "line" : "dotted",
      ...lengths(measured, name),
      pointingDeg: measured.map(({ vectors }) => angleInPlaneDeg(vectors[name], plane)),
    },
    { ...IDEAL, detail: name, ...lengths(ideal, name) },
  ];
}

/** The scale stays put while the slider moves, unless a curve outgrows it. Beyond 3, nothing is learnt. */
function polarOf(decoder: Decoder, plane: Plane, series: PolarCurve[]): PolarPlot {
  const largest = Math.max(...series.flatMap(({ radii }) => Array.from(radii, (radius) => radius || 0)));
  const rim = [1.25, 1.75, 2.25].find((radius) => largest <= radius - 0.1) ?? 3;
  const radius = { label: "Length", range: [0, rim] as [number, number], step: rim > 1.25 ? 0.5 : 0.25 };
  return { kind: "polar", plane, radius, series, speakers: decoder.speakers };
}

function errors(circle: Circle, name: VectorName, uncertainty: number | null) {
  const sorted = [...circle].sort((a, b) => a.angleDeg - b.angleDeg);
  return {
    x: sorted.map(({ angleDeg }) => angleDeg),
    y: sorted.map(({ source, vectors }) => angleBetweenDeg(vectors[name], unitVector(source))),
    uncertainty: sorted.map(({ vectors }) => angleUncertaintyDeg(uncertainty, lengthOf(vectors[name]))),
  };
}

function errorPlot(decoder: Decoder, both: Circles): Plot {
  const curve = (name: VectorName) => ({
    name,
    colour: VECTOR_COLOURS[name],
    ...errors(both.measured, name, shareOf(decoder, both, name)),
    untrusted: new Array<boolean>(both.measured.length).fill(!isTrusted(decoder, both, name)),
  });
  const flat = both.plane === "horizontal";
  return {
    kind: "xy",
    title: "Direction error",
    narrow: true,
    x: {
      label: flat ? "Source azimuth, left to right" : "Source angle",
      unit: "°",
      range: flat ? [180, -180] : [-180, 180],
      step: 90,
    },
    y: { label: "Error", unit: "°", minSpan: 1.5 * decoder.directionLimitDeg },
    series: [
      curve("rV"),
      curve("rE"),
      { ...IDEAL, name: "Ideal decoder's rE", ...errors(both.ideal, "rE", null) },
    ],
    guides: isTwoChannelUhj(decoder)
      ? []
      : [{ axis: "y", at: 0, to: decoder.directionLimitDeg, role: "allowed" }],
  };
}

function phasinessPlot({ measured, ideal }: Circles): Plot {
  const curve = (circle: Circle) =>
    overAzimuth(
      circle.map(({ angleDeg }) => angleDeg),
      circle.map(({ vectors }) => vectors.rVImaginary[1]),
    );
  return {
    kind: "xy",
    title: "Phasiness",
    narrow: true,
    x: AZIMUTH_AXIS,
    y: { label: "Imaginary part of rV", minSpan: 0.5 },
    series: [
      { name: "Phasiness", colour: COLOURS.pressure, ...curve(measured) },
      { ...IDEAL, ...curve(ideal) },
    ],
  };
}

function polarPlots(decoder: Decoder, setting: Setting): Plot[] {
  const both = circles(decoder, setting);
  const polar = (name: VectorName, title: string): Plot => {
    const uncertainty = uncertaintyOf(decoder, setting, name) ?? 0;
    return {
      ...polarOf(decoder, setting.plane, lengthCurves(decoder, both, name, name)),
      title: uncertainty < 0.001 ? title : `${title}, within ±${fixed(uncertainty, 3)}`,
    };
  };
  return [
    polar("rV", "Velocity vector rV"),
    polar("rE", "Energy vector rE"),
    errorPlot(decoder, both),
    ...(decoder.encoding && setting.plane === "horizontal" ? [phasinessPlot(both)] : []),
  ];
}

export const polarsView = (decoder: Decoder): View => ({
  controls: [frequencySlider(decoder, 150), POSITION_CONTROL],
  plots: ([stop, position]) =>
    polarPlots(decoder, { stop, position: POSITIONS[position], plane: "horizontal" }),
});

export const verticalPolarsView = (decoder: Decoder): View => ({
  controls: [
    frequencySlider(decoder, 3000),
    POSITION_CONTROL,
    { label: "Plane", options: ["Front–back", "Left–right"] },
  ],
  plots: ([stop, position, plane]) =>
    polarPlots(decoder, { stop, position: POSITIONS[position], plane: plane === 0 ? "median" : "frontal" }),
});

/** Each vector in the band where the ear relies on it. */
export function glanceView(decoder: Decoder): View {
  function curves(name: VectorName, frequencyHz: number): PolarCurve[] {
    const stop = nearestIndex(decoder.stopsHz, frequencyHz);
    const setting: Setting = { stop, position: "listener", plane: "horizontal" };
    return lengthCurves(decoder, circles(decoder, setting), name, `${name} at ${hertz(frequencyHz)}`);
  }
  const [[rV, idealRV], [rE, idealRE]] = [curves("rV", 100), curves("rE", 3000)];
  return { controls: [], plots: () => [polarOf(decoder, "horizontal", [rV, rE, idealRV, idealRE])] };
}
