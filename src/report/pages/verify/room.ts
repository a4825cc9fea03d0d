import { type Direction, unitVector } from "../../../ambisonics/geometry.js";
import { aimText } from "../../../analysis/chain/directions/stance.js";
import type { Position, Room } from "../../../analysis/chain/result/result.js";
import { wrapDegrees } from "../../../dsp/units.js";
import { AZIMUTH_AXIS } from "../../kit/azimuth.js";
import { figure } from "../../kit/figure.js";
import type { Content } from "../../kit/html.js";
import { COLOURS } from "../../kit/palette.js";
import type { Plot, XyPlot } from "../../kit/plot.js";

type Point = [x: number, y: number];

/** Both rooms on one plot, with a line from where each speaker should be to where it is. */
function overlay(
  { speakers }: Room,
  pointOf: (position: Position, near?: Position) => Point,
): XyPlot["series"] {
  const stated = speakers.flatMap(({ stated, measured }) =>
    stated ? [{ from: pointOf(stated), to: pointOf(measured, stated) }] : [],
  );
  const xy = (points: Point[]) => ({ x: points.map(([x]) => x), y: points.map(([, y]) => y) });
  const colour = COLOURS.reference;
  return [
    {
      name: "Difference",
      colour,
      style: "dotted",
      ...xy(stated.flatMap(({ from, to }) => [from, to, [NaN, NaN]])),
    },
    { name: "In the rig", colour, style: "open-points", ...xy(stated.map(({ from }) => from)) },
    {
      name: "Measured",
      colour: COLOURS.velocity,
      style: "points",
      labels: speakers.map(({ name }) => name),
      ...xy(speakers.map(({ measured, stated }) => pointOf(measured, stated ?? undefined))),
    },
  ];
}

export function roomFigure(room: Room): Content {
  const timed = room.speakers.every(({ measured }) => (measured.distanceM ?? 0) > 0);
  const radiusOf = ({ distanceM }: Position, other?: Position | null): number =>
    timed ? (distanceM ?? other?.distanceM ?? 1) : 1;
  // Where the rig gives no distance, only the direction is compared.
  const sized = room.speakers.map(({ stated, measured, ...speaker }) => ({
    ...speaker,
    measured: { ...measured, distanceM: radiusOf(measured) },
    stated: stated && { ...stated, distanceM: radiusOf(stated, measured) },
  }));
  const reach =
    1.25 * Math.max(...sized.flatMap(({ stated, measured }) => [measured.distanceM, stated?.distanceM ?? 0]));
  const unit = timed ? "m" : "";
  const plan: Plot = {
    kind: "xy",
    title: "From above",
    square: true,
    x: { label: "To the left", unit, range: [reach, -reach] },
    y: { label: "To the front", unit, range: [-reach, reach] },
    series: overlay({ ...room, speakers: sized }, (position) => {
      const [front, left] = unitVector(position).map((part) => part * position.distanceM!);
      return [left, front];
    }),
  };
  // A speaker at the back stays on the side where the rig has it.
  const azimuthOf = ({ azimuthDeg }: Direction, near?: Direction): number => {
    const beside = near ? near.azimuthDeg + wrapDegrees(azimuthDeg - near.azimuthDeg) : azimuthDeg;
    return Math.abs(beside) < 190 ? beside : azimuthDeg;
  };
  const panorama: Plot = {
    kind: "xy",
    title: "From the seat",
    x: { ...AZIMUTH_AXIS, label: "Azimuth, left to right", range: [200, -200] },
    y: { label: "Elevation", unit: "°", minSpan: 60 },
    series: overlay(room, (position, near) => [azimuthOf(position, near), position.elevationDeg]),
  };
  const aim = aimText(room.microphone);
  return figure({
    title: "The room as it is, over the room in the rig",
    caption: `Each output is drawn where its direct sound comes from.${aim && ` The microphone ${aim}, which is taken out.`}`,
    plots: [plan, panorama],
  });
}
