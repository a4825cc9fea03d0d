import type { Finding } from "../../findings.js";

const LOUDEST_DBFS = -12;

/** A warning for a level that is only played on request. */
export function loudnessFindings(levelDbfs: number): Finding[] {
  if (levelDbfs <= LOUDEST_DBFS) return [];
  const message = `levelDbfs is ${levelDbfs}, and levels above ${LOUDEST_DBFS} dBFS can damage loudspeakers and ears.`;
  return [{ code: "too-loud", severity: "warning", channels: [], message }];
}
