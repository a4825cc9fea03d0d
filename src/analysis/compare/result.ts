import type { Finding } from "../../findings.js";
import type { Provenance } from "../../measure/model/provenance.js";
import type { Rig } from "../../rig/rig.js";

/** result.json of a comparison, and what `compare --json` prints. Every difference is a run less the first. */
export interface Comparison {
  schemaVersion: 1;
  kind: "comparison";
  runKind: Rig["kind"];
  runs: ComparedRun[];
  /** Whether any figure of any run differs by more than its uncertainty. */
  differs: boolean;
  figures: ComparedFigure[];
  /** What was matched, converted or left out. */
  findings: Finding[];
}

export interface ComparedRun {
  /** The folder's name, made unique. */
  label: string;
  folder: string;
  verdict: string;
  /** The run's own. */
  findings: Finding[];
  provenance: Provenance;
}

export interface ComparedFigure {
  id: string;
  label: string;
  /** As the first run names it; null for a figure of the whole decoder. */
  channel: string | null;
  unit: string;
  /** As many as are worth reading; values keep two more. */
  decimals: number;
  /** One per run. All are null for a figure that exists only as a difference, such as that of two curves. */
  values: (number | null)[];
  /** One per run after the first; null where the two cannot be compared. */
  differences: (Difference | null)[];
}

export interface Difference {
  /** Null when only one of the two runs has the thing at all, such as NFC. */
  value: number | null;
  /** Noise alone stays within this on every row of the table at once, 19 times in 20. Null if unknown. */
  uncertainty: number | null;
  /** Null when the uncertainty is unknown and the values do not read the same. */
  withinUncertainty: boolean | null;
  /** For curves, where they are furthest apart. */
  frequencyHz?: number;
  component?: string;
}
