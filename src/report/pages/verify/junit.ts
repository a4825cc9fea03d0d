import { isExact } from "../../../analysis/chain/result/checks.js";
import type { ChainCheck, ChainResult } from "../../../analysis/chain/result/result.js";
import type { CheckStatus } from "../../../analysis/limits.js";
import { limitOf, valueOf } from "../../../analysis/chain/result/wording.js";
import type { AmbirigError } from "../../../errors.js";
import { junitXml, type TestCase } from "../../../formats/junit.js";

const OUTCOMES: Record<CheckStatus, TestCase["outcome"]> = {
  pass: "passed",
  fail: "failure",
  inconclusive: "error",
  skipped: "skipped",
};

function caseOf(check: ChainCheck): TestCase {
  const bound = isExact(check.id) ? "expected" : "limit";
  const message = `${check.id}: ${check.id === "band" ? "carries only bass" : `${valueOf(check)}, ${bound} ${limitOf(check)}`}`;
  return { name: check.id, outcome: OUTCOMES[check.status], message };
}

/** A suite per channel with a case per check, and one case for the verdict, which says what to fix. */
export function verifyJunit({ verdict, findings, channels, provenance }: ChainResult): string {
  const name = provenance.rigName + (provenance.simulated ? " (simulated)" : "");
  const overall: TestCase = {
    name: "ready",
    outcome: verdict === "ready" ? "passed" : verdict === "not-ready" ? "failure" : "error",
    message: [verdict, ...findings.map(({ code, message }) => `${code}: ${message}`)].join("\n"),
  };
  return junitXml(name, provenance.date, [
    { name, cases: [overall] },
    ...channels.map((channel) => ({ name: channel.name, cases: channel.checks.map(caseOf) })),
  ]);
}

/** For a run that could not be measured. */
export function refusalJunit(name: string, { code, message }: AmbirigError): string {
  const overall: TestCase = { name: "ready", outcome: "error", message: `${code}: ${message}` };
  return junitXml(name, new Date().toISOString(), [{ name, cases: [overall] }]);
}
