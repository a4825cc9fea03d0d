import { worstFirst } from "../../findings.js";
import { methodCaveats } from "./caveats.js";
import { type ChainSubject, compareChains } from "./kinds/chain.js";
import { compareDecoders, type DecoderSubject } from "./kinds/decoder.js";
import { judgeRows } from "./rows.js";
import type { Overlay } from "./overlay.js";
import type { ComparedFigure, Comparison } from "./result.js";

export type Subjects = { kind: "decoder"; runs: DecoderSubject[] } | { kind: "chain"; runs: ChainSubject[] };

export const differsIn = ({ differences }: ComparedFigure): boolean =>
  differences.some((difference) => difference?.withinUncertainty === false);

/** Sets every run against the first. The overlays are the responses, for plots. */
export function compareRuns(subjects: Subjects): { comparison: Comparison; overlays: Overlay[] } {
  const { rows, overlays, findings } =
    subjects.kind === "decoder" ? compareDecoders(subjects.runs) : compareChains(subjects.runs);
  const [first, ...others] = subjects.runs;
  const figures = judgeRows(rows);
  const comparison: Comparison = {
    schemaVersion: 1,
    kind: "comparison",
    runKind: subjects.kind,
    runs: subjects.runs.map(({ label, folder, result }) => ({
      label,
      folder,
      verdict: result.verdict,
      findings: result.findings,
      provenance: result.provenance,
    })),
    differs: figures.some(differsIn),
    figures,
    findings: worstFirst([...findings, ...others.flatMap((run) => methodCaveats(first, run))]),
  };
  return { comparison, overlays };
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
