import { differsIn } from "../../../analysis/compare/compare.js";
import type {
  ComparedFigure,
  ComparedRun,
  Difference,
  Comparison,
} from "../../../analysis/compare/result.js";
import { round } from "../../../dsp/units.js";
import { badge, type Column, numeric, table } from "../../kit/blocks.js";
import { fixed, hertz, NO_VALUE, withUncertainty } from "../../../text/typeset.js";
import { type Content, html, type Html } from "../../kit/html.js";

/** `other` counts from the second run. */
export function differenceText(
  { differences, values, decimals, unit, id }: ComparedFigure,
  other: number,
): string {
  const difference = differences[other];
  if (!difference) return NO_VALUE;
  const { value, uncertainty } = difference;
  if (value === null) return values[0] === null ? "now present" : "now absent";
  if (id === "routing" || id === "polarity")
    return value === 0 ? "same" : `${fixed(values[0], 0)} → ${fixed(values[other + 1], 0)}`;
  return (round(value, decimals) > 0 ? "+" : "") + withUncertainty(value, uncertainty, decimals, unit);
}

/** Where two curves are furthest apart. */
export const placeOf = ({ frequencyHz, component }: Difference): string =>
  frequencyHz === undefined ? "" : `${component ? `from ${component} ` : ""}at ${hertz(frequencyHz)}`;

/** The mark shares the cell, so that it can drop under the difference on a narrow page. */
function differenceCell(figure: ComparedFigure, other: number): Content {
  const difference = figure.differences[other];
  if (!difference) return NO_VALUE;
  const { withinUncertainty: within } = difference;
  const text = differenceText(figure, other);
  const [shown, mark] =
    within === false
      ? [html`<b>${text}</b><small>${placeOf(difference)}</small>`, badge("warning", "differs")]
      : [text, within ? badge("pass", "within") : badge("skipped", "not judged")];
  return html`<div class="marked">
    <div>${shown}</div>
    <div>${mark}</div>
  </div>`;
}

export function differenceTable(figures: ComparedFigure[], runs: ComparedRun[]): Html {
  const [first, ...others] = runs;
  const valued = figures.some(({ values }) => values.some((value) => value !== null));
  const columns: Column[] = [
    "Figure",
    ...(valued ? [numeric(first.label)] : []),
    ...others.flatMap(({ label }) => [
      ...(valued ? [numeric(label)] : []),
      numeric(valued ? "Difference" : `${label} less ${first.label}`),
    ]),
  ];
  const rows = figures.map((figure) => {
    const value = (run: number): Content[] =>
      valued ? [fixed(figure.values[run], figure.decimals, figure.unit)] : [];
    return [
      nameOf(figure),
      ...value(0),
      ...others.flatMap((_, other) => [...value(other + 1), differenceCell(figure, other)]),
    ];
  });
  return table(columns, rows);
}

export const nameOf = ({ channel, label }: ComparedFigure): string =>
  channel === null ? label : `${channel} ${label}`;

/** The answer in one line, and what qualifies it. */
export function headlineOf({ figures, differs, runs }: Comparison): { headline: string; detail: string } {
  const untested = figures.filter(
    (figure) => !differsIn(figure) && figure.differences.some((d) => d?.withinUncertainty === null),
  ).length;
  const count = figures.filter(differsIn).length;
  const rest =
    untested === 0
      ? ""
      : ` ${untested} more ${untested === 1 ? "has" : "have"} changed, with no uncertainty to judge by.`;
  return {
    headline: differs ? "The runs differ" : "The runs agree within their uncertainty",
    detail: `${count || "None"} of ${figures.length} figures ${count > 1 ? "differ" : "differs"} from ${runs[0].label} by more than noise explains.${rest}`,
  };
}
