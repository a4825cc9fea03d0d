import { worstFirst, type Finding } from "../../findings.js";
import { methodCaveats, type Labelled } from "./caveats.js";
import { judgeRows, type Row } from "./rows.js";
import type { ComparedFigure, Comparison } from "./result.js";

/** What one kind of measurement finds between its runs. */
export interface Differences {
  runs: Labelled<{ verdict: string; findings: Finding[] }>[];
  rows: Row[];
  findings: Finding[];
}

export const differsIn = ({ differences }: ComparedFigure): boolean =>
  differences.some((difference) => difference?.withinUncertainty === false);

/** Sets every run against the first. */
export function compareRuns(
  runKind: Comparison["runKind"],
  { runs, rows, findings }: Differences,
): Comparison {
  const [first, ...others] = runs;
  const figures = judgeRows(rows);
  return {
    schemaVersion: 1,
    kind: "comparison",
    runKind,
    runs: runs.map(({ label, folder, result }) => ({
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
}
