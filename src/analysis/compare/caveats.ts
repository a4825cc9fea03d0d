import { type Finding, type Severity, caution } from "../../findings.js";
import type { Provenance } from "../../measure/model/provenance.js";

/** What every compared run has. */
export interface Labelled<Result> {
  label: string;
  folder: string;
  result: Result & { provenance: Provenance; timing: { origin: string } };
}

export function unmatchedCaveat(what: string, names: string[], first: string, other: string): Finding[] {
  if (names.length === 0) return [];
  const message = `These ${what} are in only one of ${first} and ${other}, so they are not compared: ${names.join(", ")}.`;
  return [caution("not-compared", names, message)];
}

export const bothTimed = (...runs: Labelled<unknown>[]): boolean =>
  runs.every(({ result }) => result.timing.origin === "loopback");

/** Ways of measuring that can themselves make two runs differ. */
export function methodCaveats(first: Labelled<unknown>, other: Labelled<unknown>): Finding[] {
  const [a, b] = [first.result.provenance, other.result.provenance];
  const pair = (of: (provenance: Provenance) => string): string =>
    `${first.label} ${of(a)} and ${other.label} ${of(b)}`;
  const notes: [differs: boolean, severity: Severity, message: string][] = [
    [a.simulated !== b.simulated, "warning", `${pair((p) => (p.simulated ? "is simulated" : "is real"))}.`],
    [
      !a.calibration !== !b.calibration,
      "warning",
      `${pair((p) => (p.calibration ? "is calibrated" : "is not calibrated"))}, so a difference may be the interface's.`,
    ],
    [
      a.sampleRate !== b.sampleRate,
      "info",
      `${pair((p) => `ran at ${p.sampleRate} Hz`)}. They are compared at the same frequencies, where both are valid.`,
    ],
    [
      a.excitation.levelDbfs !== b.excitation.levelDbfs,
      "info",
      `${pair((p) => `played at ${p.excitation.levelDbfs} dBFS`)}; distortion depends on the level.`,
    ],
    [
      first.result.timing.origin !== other.result.timing.origin,
      "info",
      `Only one of ${first.label} and ${other.label} has a loopback, so the delay that all channels share is left out.`,
    ],
  ];
  return notes
    .filter(([differs]) => differs)
    .map(([, severity, message]) => ({ code: "method-differs", severity, channels: [], message }));
}
