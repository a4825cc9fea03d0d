import type { FieldSubject } from "../../../analysis/compare/kinds/field.js";
import type { ErrorPoint } from "../../../analysis/field/result.js";
import { section, type Section } from "../../kit/blocks.js";
import { seriesOf } from "../compare/responses.js";
import { mapFigure, zoneFigure } from "./figures.js";

export function fieldSections(runs: FieldSubject[], differences: ErrorPoint[][]): Section[] {
  const { label: first, result } = runs[0];
  return [
    section(
      "Zone",
      zoneFigure(
        result.soundField,
        runs.map((run, k) => [seriesOf(run.label, k), run.result.soundField]),
      ),
    ),
    section(
      "Maps",
      mapFigure(
        {
          title: "Errors over the listening area",
          caption: "Measured, and seen from above: pale is accurate.",
        },
        result.soundField,
        runs.map((run) => ({ label: run.label, ...run.result.soundField })),
      ),
      mapFigure(
        {
          title: "Differences",
          caption: `Each run's errors less those of ${first}, where both have a microphone.`,
        },
        result.soundField,
        differences.map((points, k) => ({ label: runs[k + 1].label, points })),
        (map) => ({
          ...map,
          z: { ...map.z, label: "Difference", range: undefined, minSpan: map.z.range![1] / 12 },
        }),
      ),
    ),
  ];
}
