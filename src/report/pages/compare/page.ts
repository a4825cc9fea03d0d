import { differsIn } from "../../../analysis/compare/compare.js";
import type { ComparedRun, Comparison } from "../../../analysis/compare/result.js";
import {
  findingsList,
  folded,
  note,
  type Section,
  section,
  subheading,
  table,
  verdictBanner,
  verdictBadge,
} from "../../kit/blocks.js";
import { dateText } from "../../../text/numbers.js";
import { type Content, html, type Html } from "../../kit/html.js";
import { renderPage } from "../../kit/page.js";
import { provenanceBlock } from "../../kit/provenance.js";
import { differenceTable, headlineOf } from "./table.js";

/** A longer table of channels opens on the rows that differ. */
const MOST_OPEN_ROWS = 24;

function runTable(runs: ComparedRun[]): Html {
  const rows = runs.map(({ label, verdict, findings, provenance }, run) => {
    const codes = new Set(findings.filter(({ severity }) => severity === "error").map(({ code }) => code));
    return [
      html`${label}${run === 0 && html`<small>the reference</small>`}`,
      `${provenance.rigName}${provenance.simulated ? " (simulated)" : ""}`,
      dateText(provenance.date),
      html`${verdictBadge(verdict)}<small>${[...codes].join(", ")}</small>`,
    ];
  });
  return table(["Run", "Rig", "Date", "Verdict"], rows);
}

function differenceTables({ figures, runs }: Comparison): Content {
  const whole = figures.filter(({ channel }) => channel === null);
  const channels = figures.filter(({ channel }) => channel !== null);
  const differing = channels.filter(differsIn);
  return [
    whole.length > 0 && differenceTable(whole, runs),
    whole.length > 0 && channels.length > 0 && subheading("By speaker"),
    channels.length > MOST_OPEN_ROWS
      ? [
          differing.length > 0
            ? differenceTable(differing, runs)
            : note("No channel differs by more than its uncertainty."),
          folded(`All ${channels.length} figures`, differenceTable(channels, runs)),
        ]
      : channels.length > 0 && differenceTable(channels, runs),
    note(
      "Noise alone stays within the ± on every row at once, 19 times in 20. It does not cover drift between the runs. " +
        "Curves are compared where they are most surely apart, from 20 Hz to 20 kHz.",
    ),
  ];
}

/** `plots` are the sections of the runs' kind. */
export function comparePage(comparison: Comparison, plots: Section[]): string {
  const { runs, differs, findings } = comparison;
  const { headline, detail } = headlineOf(comparison);
  return renderPage({
    kind: "Comparison",
    title:
      runs.length === 2
        ? `${runs[1].label} against ${runs[0].label}`
        : `${runs.length - 1} runs against ${runs[0].label}`,
    provenance: runs.map(({ provenance }) => provenance),
    summary: [
      verdictBanner(differs ? "warning" : "pass", headline, detail),
      runTable(runs),
      findingsList(findings),
    ],
    sections: [
      section("Differences", differenceTables(comparison)),
      ...plots,
      section(
        "The runs",
        runs.map((run) => [
          subheading(run.label),
          findingsList(run.findings),
          provenanceBlock(run.provenance),
        ]),
      ),
    ],
  });
}
