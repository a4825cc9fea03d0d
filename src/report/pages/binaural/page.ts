import type { BinauralResult } from "../../../analysis/binaural/result.js";
import type { BinauralRig } from "../../../rig/binaural.js";
import { badge, facts, note, numeric, section, table } from "../../kit/blocks.js";
import { html } from "../../kit/html.js";
import { runPage } from "../../kit/run-page.js";
import { COLOURS } from "../../kit/palette.js";
import type { Series } from "../../kit/plot.js";
import { cueSections } from "./figures.js";
import {
  figureRows,
  GERZON,
  HEADLINES,
  limitText,
  MEANINGS,
  NAMES,
  subjectsOf,
  valueText,
} from "./wording.js";

const LOOKS: Omit<Series, "name">[] = [
  { colour: COLOURS.pressure },
  { colour: COLOURS.reference, style: "dashed" },
  { colour: COLOURS.velocity, style: "dotted" },
];

export function binauralPage({ result, rig }: { result: BinauralResult; rig: BinauralRig }): string {
  const { verdict, criteria, head, ideal } = result;
  const [[first, ...headings], ...rows] = figureRows(result);
  const checks = table(
    ["Criterion", numeric("Measured"), numeric("Limit"), "Result"],
    criteria.map((one) => [
      html`${NAMES[one.id]}<small>${MEANINGS[one.id]}</small>`,
      valueText(one),
      limitText(one),
      badge(one.status),
    ]),
  );
  return runPage(result, rig, {
    kind: "Binaural decoder",
    headline: HEADLINES[verdict],
    detail: GERZON,
    summary: [
      checks,
      note("These limits are ambirig's own. They catch faults, and do not rank sound decoders."),
    ],
    sections: [
      result.cues.length > 0 &&
        section(
          "Figures",
          table([first, ...headings.map(numeric)], rows),
          note(
            "“At the side” is the height of the sine of azimuth that fits best. The rest are root-mean-square over the horizon.",
          ),
          note(
            ideal
              ? `The ideal decoder is the least-squares fit to the head over the ${ideal.dimensions === 3 ? "sphere" : "horizon"}. Errors are against the head, without any filter that all directions share. Decoders that fit only the magnitude in the treble can do better.`
              : "Name a SOFA file as hrtf in the rig to set these beside a head's own cues, and an ideal decoder's.",
          ),
        ),
      ...cueSections(
        subjectsOf(result).map((one, i) => ({ ...one, series: { name: one.name, ...LOOKS[i] } })),
      ),
    ],
    facts: facts([
      ["Ears", rig.receivers.map(({ name, input }) => `${name} on input ${input}`).join(", ")],
      head && ["Head", `${head.name}: ${head.directionCount} directions at ${head.sampleRate / 1000} kHz`],
    ]),
  });
}
