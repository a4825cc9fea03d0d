import type { FieldErrors, FieldResult } from "../../../analysis/field/result.js";
import type { FieldRig } from "../../../rig/field.js";
import { fixed } from "../../../text/typeset.js";
import { facts, numeric, paragraph, section, table } from "../../kit/blocks.js";
import { runPage } from "../../kit/run-page.js";
import { COLOURS } from "../../kit/palette.js";
import type { Series } from "../../kit/plot.js";
import { mapFigure, zoneFigure } from "./figures.js";
import { headlineOf, methodText, radiusRows } from "./wording.js";

export function fieldPage(result: FieldResult, rig: FieldRig): string {
  const { soundField, prediction } = result;
  const { centre, spacingM, firstReflectionMs } = soundField;
  const curves: [Series, FieldErrors][] = [
    [{ name: "Measured", colour: COLOURS.pressure, style: "line-points" }, soundField],
  ];
  if (prediction) curves.push([{ name: "Predicted", colour: COLOURS.velocity, style: "dashed" }, prediction]);
  const [[corner, ...headings], ...rows] = radiusRows(result);
  const maps = {
    title: "Errors over the listening area",
    caption:
      "Seen from above, with a patch for each microphone: pale is accurate, grey is not known, and the dashed circle is the accurate zone.",
  };
  return runPage(result, rig, {
    kind: "Sound field",
    headline: headlineOf(result),
    detail: methodText(soundField),
    summary: table([corner, ...headings.map(numeric)], rows),
    sections: [
      section(
        "Maps",
        paragraph(
          `${soundField.basis} ${prediction?.basis ?? "For a prediction beside it, give the rig its layout."}`,
        ),
        mapFigure(
          maps,
          soundField,
          curves.map(([{ name }, errors]) => ({ label: name, ...errors })),
        ),
      ),
      section("Zone", zoneFigure(soundField, curves)),
    ],
    facts: facts([
      ["Centre", `${centre.name}, at x = ${fixed(centre.xM, 3, "m")}, y = ${fixed(centre.yM, 3, "m")}`],
      spacingM !== null && ["Spacing", fixed(100 * spacingM, 1, "cm")],
      [
        "First reflection",
        firstReflectionMs === null ? "None found" : `After ${fixed(firstReflectionMs, 1, "ms")}`,
      ],
      ["Stimulus", fixed(result.timing.stimulusSeconds, 0, "s")],
    ]),
  });
}
