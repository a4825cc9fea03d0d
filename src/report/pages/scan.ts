import { hasUnreadFilters } from "../../analysis/decoder/caveats.js";
import { describeRectangle, rectangleOf } from "../../analysis/decoder/layout/room.js";
import type { PolarPoint } from "../../analysis/decoder/plots/plots.js";
import { positionFor } from "../../analysis/knob/dial.js";
import type { ScannedSetting, ScanResult } from "../../analysis/scan/scan-result.js";
import { toRadians } from "../../dsp/units.js";
import type { DecoderRig } from "../../rig/rig.js";
import { fixed, hertz, NO_VALUE, withUncertainty } from "../../text/typeset.js";
import { findingsList, note, numeric, section, table, verdictBadge, verdictBanner } from "../kit/blocks.js";
import { figure } from "../kit/figure.js";
import { html, type Html } from "../kit/html.js";
import { renderPage } from "../kit/page.js";
import { COLOURS } from "../kit/palette.js";
import type { Plot } from "../kit/plot.js";
import { provenanceBlock } from "../kit/provenance.js";
import { HEARD_AXIS, panPlot, polarAt, stageText } from "./decoder/input-stage.js";

const CURVE_POINTS = 80;

const COST =
  "The cost of a setting is the direction error that its rectangle alone causes. " +
  "The verdict's direction criterion counts every cause, and can fail where the cost is small.";

export function renderScanReport(result: ScanResult, rig: DecoderRig): string {
  const { settings, dial, findings } = result;
  const stereo = rig.encoding === "stereo";
  return renderPage({
    kind: "Scan of settings",
    title: rig.name,
    provenance: settings.map(({ provenance }) => provenance),
    summary: stereo
      ? [
          verdictBanner("info", "The width control", result.summary),
          findingsList(findings),
          widthTable(settings),
        ]
      : [banner(result), findingsList(findings), settingsTable(settings), note(COST)],
    sections: [
      dial.length > 1 && section("Dial", dialFigure(result)),
      stereo ? section("Width", widthFigure(settings)) : section("Polars", ...polarFigures(settings, rig)),
      section(
        "About this scan",
        provenanceBlock(settings[settings.length - 1].provenance),
        note("A setting's name opens its own report, as long as its run folder stays beside this file."),
      ),
    ],
  });
}

function banner({ bestPosition, nearestSetting, summary, findings, settings }: ScanResult): Html {
  const doubtful = findings.some(({ code }) => code !== "dropout");
  if (bestPosition !== null) {
    return verdictBanner(doubtful ? "warning" : "pass", `Set the knob to ${bestPosition}`, summary);
  }
  const nearest = settings.find(({ name }) => name === nearestSetting);
  if (!nearest) return verdictBanner("info", "No layout setting was read", summary);
  const suits = nearest.layout.adjust === "none" && !doubtful;
  return verdictBanner(suits ? "pass" : "warning", `The nearest setting is ${nearest.name}`, summary);
}

const linkTo = (name: string, folder: string): Html =>
  html`<a href="./${encodeURIComponent(folder)}/report.html">${name}</a><small>${folder}</small>`;

const widthTable = (settings: ScannedSetting[]): Html =>
  table(
    ["Setting", ...["Position", "Width", "Stage by rV, 150 Hz", "Stage by rE, 3 kHz"].map(numeric)],
    settings.map(({ name, folder, position, inputStage, listenerPolars: polars = [] }) => [
      linkTo(name, folder),
      position ?? NO_VALUE,
      withUncertainty(inputStage?.width ?? null, inputStage?.widthUncertainty, 3),
      stageText(polars, "rV"),
      stageText(polars, "rE"),
    ]),
  );

function widthFigure(settings: ScannedSetting[]): Html {
  const byPosition = settings.every(({ position }) => position !== null);
  const measured = {
    name: "Measured",
    colour: COLOURS.pressure,
    y: settings.map(({ inputStage }) => inputStage?.width ?? null),
  };
  const widths: Plot = byPosition
    ? {
        kind: "xy",
        x: { label: "Knob position" },
        y: { label: "Width" },
        series: [{ ...measured, style: "points", x: settings.map(({ position }) => position!) }],
      }
    : {
        kind: "bars",
        categories: settings.map(({ name }) => name),
        y: { label: "Width" },
        series: [measured],
      };
  const landing = (vector: "rV" | "rE", hz: number): Plot =>
    panPlot(
      `${vector} at ${hertz(hz)}`,
      HEARD_AXIS,
      settings.map(({ name, listenerPolars: polars = [] }) => ({
        name,
        polar: polarAt(polars, hz),
        of: (point) => point[`${vector}AzimuthDeg`],
      })),
    );
  return figure({
    title: "The width at each setting",
    caption: "Beside it, where each pan position then lands, at the listener.",
    plots: [{ ...widths, title: "Width", narrow: true }, landing("rV", 150), landing("rE", 3000)],
  });
}

function settingsTable(settings: ScannedSetting[]): Html {
  const headings = ["Position", "Length : width", "Front angle", "Cost of the setting", "NFC distance"];
  const rows = settings.map(({ name, folder, position, layout, nfc, shelf, verdict, criteria }) => {
    const failed = criteria.filter(({ status }) => status === "fail").map(({ id }) => id);
    return [
      linkTo(name, folder),
      html`${verdictBadge(verdict)}<small>${failed.join(", ")}</small>`,
      position ?? NO_VALUE,
      fixed(layout.aspectRatio, 3),
      withUncertainty(layout.frontAngleDeg, layout.uncertainty?.frontAngleDeg, 2, "°"),
      fixed(layout.directionErrorDeg, 1, "°"),
      nfc.present || hasUnreadFilters({ nfc, shelf }) ? fixed(nfc.distanceM, 2, "m") : "off",
    ];
  });
  return table(["Setting", "Verdict", ...headings.map(numeric)], rows);
}

function dialFigure({ dial, room, bestPosition }: ScanResult): Html {
  const angles = dial.map(({ frontAngleDeg }) => frontAngleDeg);
  const [least, most] = [Math.min(...angles), Math.max(...angles)];
  const between = Array.from(
    { length: CURVE_POINTS },
    (_, i) => least + ((most - least) * i) / CURVE_POINTS,
  ).flatMap((angleDeg) => {
    const position = positionFor(dial, angleDeg);
    return position === undefined
      ? []
      : [{ position, ...rectangleOf(1 / Math.tan(toRadians(angleDeg / 2))) }];
  });
  const curve = [...dial, ...between].sort((a, b) => a.position - b.position);
  const plot = (key: "aspectRatio" | "frontAngleDeg", label: string, unit?: string): Plot => {
    const line = (points: typeof curve) => ({
      x: points.map((p) => p.position),
      y: points.map((p) => p[key]),
    });
    return {
      kind: "xy",
      x: { label: "Knob position" },
      y: { label, unit },
      series: [
        { name: "Interpolated", style: "dashed", colour: COLOURS.reference, ...line(curve) },
        {
          name: "Measured",
          style: "points",
          colour: COLOURS.pressure,
          ...line(dial),
          labels: dial.map((p) => p.name),
        },
        ...(room && bestPosition !== null
          ? [
              {
                name: `Best position, ${bestPosition}`,
                style: "points" as const,
                colour: COLOURS.pass,
                x: [bestPosition],
                y: [room[key]],
              },
            ]
          : []),
      ],
      // Labels on these would run into the settings' names.
      guides: [
        ...(room ? [{ axis: "y", at: room[key] } as const] : []),
        ...(bestPosition === null ? [] : [{ axis: "x", at: bestPosition } as const]),
      ],
    };
  };
  return figure({
    title: "The rectangle at each position",
    caption: `The best position is where the curve crosses the level line: what the speakers need${room ? `, ${describeRectangle(room)}` : ""}.`,
    plots: [plot("aspectRatio", "Length over width"), plot("frontAngleDeg", "Front angle", "°")],
  });
}

function polarFigures(settings: ScannedSetting[], { speakers }: DecoderRig): Html[] {
  const overlay = (
    frequencyHz: number,
    label: string,
    of: (p: PolarPoint) => number | null,
    unit?: string,
  ): Plot => ({
    kind: "polar",
    title: `${label} at ${hertz(frequencyHz)}`,
    radius: { label, unit },
    speakers,
    series: settings.map(({ name, polars }, i) => {
      const points = polarAt(polars, frequencyHz)?.points ?? [];
      return { name, channel: i, anglesDeg: points.map((p) => p.azimuthDeg), radii: points.map(of) };
    }),
  });
  return [
    figure({
      title: "Length of rV and rE",
      caption: "By source direction, at the decoder's terminals; the right setting gives a circle for rV.",
      plots: [overlay(150, "rV", (p) => p.rV), overlay(3000, "rE", (p) => p.rE)],
    }),
    figure({
      title: "Direction error",
      caption: "The angle between the vector and the source; the right setting shrinks to the centre.",
      plots: [
        overlay(150, "rV error", (p) => p.rVErrorDeg, "°"),
        overlay(3000, "rE error", (p) => p.rEErrorDeg, "°"),
      ],
    }),
  ];
}
