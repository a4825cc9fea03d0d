import type { ChainResult } from "../../../analysis/chain/result/result.js";
import type { CheckStatus } from "../../../analysis/limits.js";
import {
  bassFigure,
  alignmentFigures,
  crosstalkFigure,
  distortionFigure,
  localisationFigures,
  medianFigure,
  responseFigure,
} from "./figures.js";
import { type CheckTable, checkTable, directionTable, headlineOf, trimTable, bassNote } from "./tables.js";
import { LAYOUT_FILE } from "./layout.js";
import { roomFigure } from "./room.js";
import type { ChainRig } from "../../../rig/rig.js";
import {
  badge,
  facts,
  folded,
  note,
  numeric,
  readouts,
  section,
  type Section,
  table,
} from "../../kit/blocks.js";
import { dateText } from "../../../text/numbers.js";
import { fixed, NO_VALUE, signed } from "../../../text/typeset.js";
import { type Content, html } from "../../kit/html.js";
import { runPage } from "../../kit/run-page.js";

/** Above this many channels, a table shows those that need attention and folds the rest. */
const MOST_ROWS = 16;

const typeset = (text: string): string => (text === "-" ? NO_VALUE : text.replace("-", "−"));

function cell({ text, status }: { text: string; status: CheckStatus }): Content {
  return status === "fail" || status === "inconclusive" ? badge(status, typeset(text)) : typeset(text);
}

function checksTable({ columns, rows }: CheckTable): Content {
  const tableOf = (shown: CheckTable["rows"]): Content =>
    table(
      [
        "Channel",
        "Result",
        ...columns.map(({ label, unit }) => numeric(unit ? `${label} (${unit})` : label)),
      ],
      [
        ...shown.map(({ name, status, cells }) => [name, badge(status), ...cells.map(cell)]),
        [html`<i>Limit</i>`, "", ...columns.map(({ limit }) => html`<i>${typeset(limit)}</i>`)],
      ],
    );
  if (rows.length <= MOST_ROWS) return tableOf(rows);
  const doubtful = rows.filter(({ status }) => status !== "pass" && status !== "skipped");
  return [doubtful.length > 0 && tableOf(doubtful), folded(`All ${rows.length} channels`, tableOf(rows))];
}

function summary(result: ChainResult): Content {
  const bass = bassNote(result);
  return [
    checksTable(checkTable(result, "limits")),
    note(
      "Gain and delay are against the median channel; response and phase are the worst point against the " +
        "median curve. Gain, THD and crosstalk are at 1 kHz. “<” marks the noise floor.",
    ),
    bass && note(bass),
  ];
}

function baselineSection(result: ChainResult): Section | null {
  if (!result.baseline) return null;
  const { rigName, date } = result.baseline;
  return section(
    "Since the baseline",
    note(
      `Changes since “${rigName}” of ${dateText(date)}. For THD, noise, hum and crosstalk only a rise counts.`,
    ),
    checksTable(checkTable(result, "baseline")),
  );
}

const figuresTable = ({ headings, rows }: ReturnType<typeof trimTable>): Content =>
  table(
    [headings[0], ...headings.slice(1).map(numeric)],
    rows.map(([name, ...figures]) => [name, ...figures.map(typeset)]),
  );

function roomSection(result: ChainResult): Section | null {
  if (!result.room) return null;
  return section(
    "Directions",
    roomFigure(result.room),
    figuresTable(directionTable(result, result.room)),
    note(
      `The interval holds noise and close reflections, but not an error that the microphone makes at every frequency. ${LAYOUT_FILE}, beside this report, holds these positions for a rig's layout key.`,
    ),
  );
}

function speakersSection(result: ChainResult, rig: ChainRig): Section | null {
  const { acoustic } = result;
  if (!acoustic) return null;
  return section(
    "Distances and trims",
    note(
      "Add the trims to what the chain does now, and every speaker matches the latest and the quietest one. A level that is too far off to be trimmed gets none.",
    ),
    figuresTable(trimTable(result)),
    facts([
      ["Window", `${acoustic.windowMs} ms after each arrival`],
      ["Latency of the electronics", fixed(acoustic.latencyUs, 0, "µs")],
      ["Speed of sound", `${rig.speedOfSoundMps} m/s`],
      ["Microphone calibration", acoustic.microphone ?? "None applied"],
    ]),
  );
}

function alignmentSection(result: ChainResult): Section | null {
  if (!result.median) return null;
  const absolute = result.timing.origin === "loopback";
  return section(
    "Gain and delay",
    readouts([
      [absolute ? "Median gain, against the loopback" : "Median gain", signed(result.median.gainDb, 2, "dB")],
      absolute && ["Median delay, against the loopback", fixed(result.median.delayUs, 1, "µs")],
    ]),
    alignmentFigures(result),
  );
}

function localisationSection({ localisation }: ChainResult, rig: ChainRig): Section | null {
  if (!localisation) return null;
  return section(
    "Effect on localisation",
    note(
      "What these errors would do to an ideal first-order decoder for this layout: exact for rV, max-rE for rE.",
    ),
    readouts(
      (["rV", "rE"] as const).flatMap((vector) => [
        [`${vector} turns by up to`, fixed(localisation[vector].worstShiftDeg, 1, "°")] as const,
        [`${vector} changes in length by up to`, fixed(localisation[vector].worstLengthChange, 3)] as const,
      ]),
    ),
    localisationFigures(localisation, rig),
  );
}

export function verifyPage(result: ChainResult, rig: ChainRig): string {
  return runPage(result, rig, {
    kind: result.mode === "acoustic" ? "Acoustic verification" : "Chain verification",
    ...headlineOf(result),
    summary: summary(result),
    sections: [
      baselineSection(result),
      roomSection(result),
      speakersSection(result, rig),
      alignmentSection(result),
      result.median && section("Response", responseFigure(result), medianFigure(result)),
      section("Bass", bassFigure(result)),
      section("Distortion", distortionFigure(result)),
      section("Crosstalk", crosstalkFigure(result)),
      localisationSection(result, rig),
    ],
  });
}
