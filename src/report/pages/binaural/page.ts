import type { BinauralResult } from "../../../analysis/binaural/result.js";
import type { BinauralRig } from "../../../rig/binaural.js";
import {
  badge,
  facts,
  findingsList,
  folded,
  listing,
  note,
  numeric,
  section,
  table,
  verdictBanner,
} from "../../kit/blocks.js";
import { html } from "../../kit/html.js";
import { renderPage } from "../../kit/page.js";
import { COLOURS } from "../../kit/palette.js";
import type { Series } from "../../kit/plot.js";
import { provenanceBlock } from "../../kit/provenance.js";
import { cueSections } from "./figures.js";
import { figureRows, GERZON, HEADLINES, limitText, MEANINGS, subjectsOf, valueText } from "./wording.js";

const STATUSES = { sound: "pass", faulty: "fail", inconclusive: "inconclusive" } as const;
const LOOKS: Omit<Series, "name">[] = [
  { colour: COLOURS.pressure },
  { colour: COLOURS.reference, style: "dashed" },
  { colour: COLOURS.velocity, style: "dotted" },
];

export function binauralPage({ result, rig }: { result: BinauralResult; rig: BinauralRig }): string {
  const { verdict, criteria, findings, head, ideal, provenance } = result;
  const [[first, ...headings], ...rows] = figureRows(result);
  const checks = table(
    ["Check", "Status", numeric("Value"), numeric("Limit")],
    criteria.map((one) => [
      html`${one.id}<small>${MEANINGS[one.id]}</small>`,
      badge(one.status),
      valueText(one),
      limitText(one),
    ]),
  );
  return renderPage({
    kind: "Binaural decoder",
    title: rig.name,
    provenance: [provenance],
    summary: [
      verdictBanner(STATUSES[verdict], HEADLINES[verdict], GERZON),
      findingsList(findings),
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
      section(
        "Rig",
        provenanceBlock(provenance),
        facts([
          ["Ears", rig.receivers.map(({ name, input }) => `${name} on input ${input}`).join(", ")],
          head && [
            "Head",
            `${head.name}: ${head.directionCount} directions at ${head.sampleRate / 1000} kHz`,
          ],
        ]),
        folded("The rig file", listing(rig.source.text)),
      ),
    ],
  });
}
