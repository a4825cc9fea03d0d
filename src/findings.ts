export type Severity = "error" | "warning" | "info";

/** Something the user should know about a measurement. docs/results.md lists the codes. */
export interface Finding {
  code: string;
  severity: Severity;
  /** Speaker or component names. */
  channels: string[];
  message: string;
}

const withSeverity =
  (severity: Severity) =>
  (code: string, channels: string[], message: string): Finding => ({ code, severity, channels, message });

export const fault = withSeverity("error");
export const caution = withSeverity("warning");
export const remark = withSeverity("info");

const RANK: Record<Severity, number> = { error: 0, warning: 1, info: 2 };

export function worstFirst(findings: Finding[]): Finding[] {
  return findings.toSorted((a, b) => RANK[a.severity] - RANK[b.severity]);
}
