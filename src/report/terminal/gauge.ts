import { describeRectangle, type Rectangle } from "../../analysis/decoder/layout/room.js";
import type { KnobGoal, TimedReading } from "../../analysis/knob/knob-reading.js";
import { clamp } from "../../dsp/statistics.js";
import { printable } from "../../text/quote.js";
import { colours } from "./colours.js";

/** A little more than 1:2 to 2:1. */
const DIAL_DEG = { widest: 130, narrowest: 50 };
/** The fine scale reaches this many tolerances to either side. */
const FINE_TOLERANCES = 10;

const rectangleText = (rectangle: Rectangle): string =>
  `${describeRectangle(rectangle).split(" ")[0]}, front angle ${rectangle.frontAngleDeg.toFixed(2)}°`;

function settingText({ aspectRatio, frontAngleDeg, uncertaintyDeg }: TimedReading): string {
  if (aspectRatio === null || frontAngleDeg === null) return "no reading";
  const uncertainty = Math.max(0.01, uncertaintyDeg ?? 0).toFixed(2);
  return `${rectangleText({ aspectRatio, frontAngleDeg })} ±${uncertainty}°`;
}

const adviceText = ({ status, message }: TimedReading): string =>
  printable(status === "ok" ? message : `Not trusted. ${message}`);

/** For pipes, and for the few readings of a search. */
export function readingLine(reading: TimedReading, goal: KnobGoal): string {
  const when = reading.position === null ? `${reading.seconds.toFixed(2)} s` : `at ${reading.position}`;
  return `${when.padEnd(11)} ${settingText(reading)}, target ${goal.frontAngleDeg.toFixed(2)}°. ${adviceText(reading)}`;
}

function scale(width: number, [wideDeg, narrowDeg]: number[], reading: TimedReading, goal: KnobGoal): string {
  const cell = (angleDeg: number): number =>
    clamp(Math.round(((wideDeg - angleDeg) / (wideDeg - narrowDeg)) * (width - 1)), 0, width - 1);
  const { frontAngleDeg: targetDeg, toleranceDeg } = goal;
  const cells = Array<string>(width)
    .fill("-")
    .fill("=", cell(targetDeg + toleranceDeg), cell(targetDeg - toleranceDeg) + 1);
  cells[cell(targetDeg)] = "|";
  if (reading.frontAngleDeg !== null)
    cells[cell(reading.frontAngleDeg)] = reading.status === "ok" ? "O" : "?";
  return `wide ${cells.join("")} narrow`;
}

/** The live gauge, as lines that fit in `columns`. */
export function gaugeLines(reading: TimedReading, goal: KnobGoal, help: string, columns: number): string[] {
  const { frontAngleDeg: targetDeg, toleranceDeg } = goal;
  const width = clamp(columns - 22, 11, 61);
  const reach = FINE_TOLERANCES * toleranceDeg;
  const colour =
    reading.status !== "ok" ? colours.dim : reading.adjust === "none" ? colours.green : colours.yellow;
  const fit = (line: string): string => line.slice(0, columns - 1);
  return [
    fit(`Target  ${rectangleText(goal)} ±${toleranceDeg}°`),
    colour(fit(`Now     ${settingText(reading)}`)),
    fit(`Dial    ${scale(width, [DIAL_DEG.widest, DIAL_DEG.narrowest], reading, goal)}`),
    fit(`Fine    ${scale(width, [targetDeg + reach, targetDeg - reach], reading, goal)}`),
    colours.bold(colour(fit(`        ${adviceText(reading)}`))),
    colours.dim(fit(help)),
  ];
}
