import type { Rectangle } from "../../../analysis/decoder/layout/room.js";
import { columns, facts, paragraph, type Section, section } from "../../kit/blocks.js";
import { figure } from "../../kit/figure.js";
import { fixed, signed, withUncertainty } from "../../../text/typeset.js";
import { COLOURS } from "../../kit/palette.js";
import type { PolarCurve } from "../../kit/plot.js";
import type { AnalysedDecoder } from "../../../analysis/decoder/result.js";

function corners({
  frontAngleDeg,
}: Pick<Rectangle, "frontAngleDeg">): Pick<PolarCurve, "anglesDeg" | "radii"> {
  const half = frontAngleDeg / 2;
  return { anglesDeg: [half, 180 - half, 180 + half, -half], radii: [1, 1, 1, 1] };
}

export function layoutSection({ result: { layout }, rig }: AnalysedDecoder): Section {
  const { aspectRatio, frontAngleDeg, uncertainty, room, imbalance } = layout;
  if (frontAngleDeg === null || !room) return section("Layout", paragraph(layout.summary));
  const figures = facts([
    [
      "Aspect ratio",
      `${withUncertainty(aspectRatio, uncertainty?.aspectRatio, 3)}; the speakers need ${fixed(room.aspectRatio, 3)}`,
    ],
    [
      "Front angle",
      `${withUncertainty(frontAngleDeg, uncertainty?.frontAngleDeg, 2, "°")}; the speakers need ${fixed(room.frontAngleDeg, 2, "°")}`,
    ],
    ["Cost", `Up to ${fixed(layout.directionErrorDeg, 2, "°")} of direction error`],
    layout.regularPolygonMatrix && ["Matrix", "That of a regular polygon, which these speakers are not"],
    imbalance && ["Front over back", signed(imbalance.frontBackDb, 2, "dB")],
    imbalance && ["Left over right", signed(imbalance.leftRightDb, 2, "dB")],
  ]);
  const plan = figure({
    title: "The setting and the room",
    caption: "Seen from above, the two rectangles coincide when the layout knob is right.",
    plots: [
      {
        kind: "polar",
        radius: { label: "Corner", range: [0, 1] },
        bare: true,
        speakers: rig.speakers,
        series: [
          { name: "The decoder's setting", colour: COLOURS.pressure, ...corners({ frontAngleDeg }) },
          { name: "What the speakers need", colour: COLOURS.reference, style: "dashed", ...corners(room) },
        ],
      },
    ],
  });
  return section("Layout", columns([paragraph(layout.summary), figures], plan));
}
