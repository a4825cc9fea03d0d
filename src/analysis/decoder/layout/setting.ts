import { type Direction, unitVector } from "../../../ambisonics/geometry.js";
import { magnitudeAt } from "../../../dsp/spectrum.js";
import { mean } from "../../../dsp/statistics.js";
import { round, toDegrees, toFiniteDb, toRadians } from "../../../dsp/units.js";
import { type Grid, Z_95 } from "../../uncertainty.js";
import { UNBALANCED } from "./applies.js";
import { describeRectangle, type Rectangle, rectangleOf, roomOf, stretchErrorDeg } from "./room.js";
import { gainRatio, type HorizontalResponses } from "./gain-ratio.js";
import { fixed } from "../../../text/plain.js";

/** The `layout` key of a result. Whatever does not apply is null, and `summary` says why. */
export interface LayoutEstimate {
  /** `equivalent`: no rectangle, but a layout that a layout knob suits. `none`: there is no reading. */
  kind: "rectangle" | "equivalent" | "none";
  /** Of the rectangle that the decoder is set for: length (front to back) over width. */
  aspectRatio: number | null;
  frontAngleDeg: number | null;
  /** Half-widths of the 95 % intervals that the noise leaves. */
  uncertainty: Rectangle | null;
  /** What the speakers need. */
  room: Rectangle | null;
  /** The worst error in the direction of rV that the difference causes. */
  directionErrorDeg: number | null;
  /** What to do to the setting: `wider` is a larger front angle and a smaller aspect ratio. */
  adjust: "wider" | "narrower" | "none" | null;
  /** Each speaker is fed as if it stood in a regular polygon, which these do not. */
  regularPolygonMatrix: boolean;
  /** Positive when the front, or the left, is the louder in its response to W. */
  imbalance: { frontBackDb: number; leftRightDb: number } | null;
  /** One or two sentences for people. */
  summary: string;
}

/** No knob is set more finely. */
const ON_TARGET_DEG = 0.1;
/** A direction error that is not worth a word of advice. */
const HARMLESS_DEG = 0.5;
/** What 1 % parts can do to the front angle. */
const PARTS_DEG = 2;

function rounded({ aspectRatio, frontAngleDeg }: Rectangle): Rectangle {
  return { aspectRatio: round(aspectRatio, 5), frontAngleDeg: round(frontAngleDeg, 4) };
}

export function noLayout(reason: string, room: Rectangle | null = null): LayoutEstimate {
  return {
    kind: "none",
    aspectRatio: null,
    frontAngleDeg: null,
    uncertainty: null,
    room: room && rounded(room),
    directionErrorDeg: null,
    adjust: null,
    regularPolygonMatrix: false,
    imbalance: null,
    summary: `The layout setting does not apply: ${reason}.`,
  };
}

function imbalanceOf(
  speakers: readonly Direction[],
  rows: readonly HorizontalResponses[],
  indices: readonly number[],
): LayoutEstimate["imbalance"] {
  const levels = rows.map(({ w }) => mean(indices.map((i) => magnitudeAt(w, i))));
  const vectors = speakers.map(unitVector);
  const sideDb = (axis: number, sign: number): number =>
    toFiniteDb(mean(levels.filter((_, s) => sign * vectors[s][axis] > 0.05)));
  return {
    frontBackDb: round(sideDb(0, 1) - sideDb(0, -1), 3),
    leftRightDb: round(sideDb(1, 1) - sideDb(1, -1), 3),
  };
}

function summarise(kind: string, setting: Rectangle, room: Rectangle, adjust: string, errorDeg: number) {
  const need = kind === "rectangle" ? "the room is" : "these speakers need the setting for";
  const found = `The decoder is set for ${describeRectangle(setting)}`;
  if (adjust === "none" || errorDeg < HARMLESS_DEG) return `${found}, which suits the speakers.`;
  return (
    `${found}; ${need} ${describeRectangle(room)}. ` +
    `That moves sources by up to ${fixed(errorDeg, 1, "°")}; a ${adjust} setting removes it.`
  );
}

/** For a decoder whose design, and no knob, sets the ratio of Y to X. */
export function withoutAdvice(layout: LayoutEstimate): LayoutEstimate {
  const { aspectRatio, directionErrorDeg } = layout;
  if (aspectRatio === null || (directionErrorDeg ?? 0) < HARMLESS_DEG) return layout;
  const acts = `The decoder acts as if set for ${describeRectangle(rectangleOf(aspectRatio))}`;
  const cost = `which moves rV by up to ${fixed(directionErrorDeg, 1, "°")}`;
  return { ...layout, summary: `${acts}, ${cost}. Its design can account for that.` };
}

/**
 * Reads the layout setting from each speaker's W, X and Y responses, in the order of `speakers`. One
 * frequency is enough; 100 Hz to 4 kHz suits best. By default every point is used, with independent errors.
 */
export function readLayout(
  speakers: readonly Direction[],
  rows: readonly HorizontalResponses[],
  { indices = [...rows[0].w.re.keys()], grid }: { indices?: readonly number[]; grid?: Grid } = {},
): LayoutEstimate {
  const room = roomOf(speakers);
  if (!room) return noLayout(UNBALANCED);
  const ratio = gainRatio(speakers, rows, indices, grid);
  if (!ratio) {
    return noLayout("W, X and Y do not reach the speakers as a decoder for them would send them", room);
  }

  // On a rectangle the aspect ratio is the Y gain over the X gain (Benjamin et al., Eq. 5 and 6).
  const setting = rectangleOf(Math.exp(ratio.log) / room.aspectRatio);
  const uncertainty = {
    aspectRatio: Z_95 * ratio.sigma * setting.aspectRatio,
    frontAngleDeg: Z_95 * toDegrees(ratio.sigma * Math.sin(toRadians(setting.frontAngleDeg))),
  };
  const offDeg = room.frontAngleDeg - setting.frontAngleDeg;
  const onTarget = Math.abs(offDeg) <= Math.max(ON_TARGET_DEG, uncertainty.frontAngleDeg);
  const adjust = onTarget ? "none" : offDeg > 0 ? "wider" : "narrower";
  const errorDeg = stretchErrorDeg(setting.aspectRatio / room.aspectRatio);
  // Feeding each speaker X cos θ + Y sin θ is the right decoder for the same room turned sideways.
  const sidewaysDeg = Math.abs(180 - room.frontAngleDeg - setting.frontAngleDeg);
  return {
    kind: room.kind,
    ...rounded(setting),
    uncertainty: {
      aspectRatio: round(uncertainty.aspectRatio, 6),
      frontAngleDeg: round(uncertainty.frontAngleDeg, 5),
    },
    room: rounded(room),
    directionErrorDeg: round(errorDeg, 3),
    adjust,
    regularPolygonMatrix: sidewaysDeg <= PARTS_DEG && Math.abs(offDeg) > 2 * PARTS_DEG,
    imbalance: imbalanceOf(speakers, rows, indices),
    summary: summarise(room.kind, setting, room, adjust, errorDeg),
  };
}
