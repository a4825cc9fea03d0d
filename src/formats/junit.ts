import { statSync } from "node:fs";
import { resolve } from "node:path";
import xmlbuilder from "xmlbuilder";
import { InputError } from "../errors.js";
import { checkWritable, writeFileAtomic } from "../io/atomic.js";
import { withFileErrors } from "../io/file-error.js";
import { readText } from "../io/text.js";

export interface TestSuite {
  name: string;
  cases: TestCase[];
}

export interface TestCase {
  name: string;
  /** `error` is for a test that could not be decided. */
  outcome: "passed" | "failure" | "error" | "skipped";
  message: string;
}

function countsOf(cases: TestCase[]): Record<string, number> {
  const count = (wanted: string): number => cases.filter(({ outcome }) => outcome === wanted).length;
  return {
    tests: cases.length,
    failures: count("failure"),
    errors: count("error"),
    skipped: count("skipped"),
  };
}

/** JUnit XML, as Jenkins, GitLab and GitHub Actions read it. `date` is in ISO 8601. */
export function junitXml(name: string, date: string, suites: TestSuite[]): string {
  // The schema of Jenkins's xUnit plug-in allows `skipped` on a suite, but not on the root.
  const { tests, failures, errors } = countsOf(suites.flatMap(({ cases }) => cases));
  const root = xmlbuilder
    .create("testsuites", { encoding: "UTF-8" }, {}, { invalidCharReplacement: "\uFFFD" })
    .att({ name, tests, failures, errors });
  for (const suite of suites) {
    const element = root.ele("testsuite", {
      name: suite.name,
      ...countsOf(suite.cases),
      timestamp: date.slice(0, 19),
    });
    for (const { name: caseName, outcome, message } of suite.cases) {
      const testCase = element.ele("testcase", { classname: suite.name, name: caseName });
      if (outcome === "passed") testCase.ele("system-out", message);
      else testCase.ele(outcome, { message });
    }
  }
  return `${root.end({ pretty: true })}\n`;
}

function holdsJunit(path: string): boolean {
  try {
    return /^\s*($|(<\?xml[^>]*>\s*)?<testsuites?\b)/.test(readText(path, "JUnit file"));
  } catch {
    return false;
  }
}

/** Refuses a place that cannot be written, and a file that holds anything but an earlier JUnit report. */
export function checkJunitPath(path: string): void {
  withFileErrors(`write JUnit XML to ${path}`, () => {
    const existing = statSync(resolve(path), { throwIfNoEntry: false });
    if (existing?.isDirectory() || (existing?.isFile() && !holdsJunit(path))) {
      const found = existing.isDirectory() ? "is a folder" : "exists and is not JUnit XML";
      throw new InputError("bad-path", `The JUnit file "${path}" ${found}. Name another file.`);
    }
    checkWritable(path);
  });
}

export function writeJunit(path: string, xml: string): void {
  // The run may have put one of its own files there meanwhile.
  checkJunitPath(path);
  writeFileAtomic(path, xml);
}
