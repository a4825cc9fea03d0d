import { describe, expect, it } from "vitest";
import { junitXml } from "../../src/formats/junit.js";
import { verifyJunit } from "../../src/report/pages/verify/junit.js";
import { chainResult, chainRig } from "../support/chains.js";

describe("JUnit XML", () => {
  it("counts each outcome", () => {
    const cases = ["passed", "failure", "failure", "error", "skipped"].map((outcome) => ({
      name: "n",
      outcome,
      message: "m",
    }));
    const xml = junitXml("all", "2026-03-14T09:26:00.000Z", [
      { name: "one", cases },
      { name: "two", cases },
    ]);
    expect(xml).toContain('<testsuites name="all" tests="10" failures="4" errors="2">');
    expect(xml).toContain(
      'name="two" tests="5" failures="2" errors="1" skipped="1" timestamp="2026-03-14T09:26:00"',
    );
  });

  it("keeps any name as text", () => {
    const name = '<a b="c">&amp;]]>\u0001\uD800';
    const xml = junitXml(name, "2026", [{ name, cases: [{ name, outcome: "passed", message: name }] }]);
    expect(xml).toContain('name="&lt;a b=&quot;c&quot;>&amp;amp;]]>\uFFFD\uFFFD"');
    expect(xml).toContain('<system-out>&lt;a b="c"&gt;&amp;amp;]]&gt;\uFFFD\uFFFD</system-out>');
  });

  it("has a failure for each failed check, and an error for one that is undecided", () => {
    const xml = verifyJunit(chainResult(chainRig(4), { B: { gainDb: 1 }, C: { thdFloorPercent: 1 } }));
    expect(xml).toContain('<testsuites name="Test rig (simulated)" tests="41" failures="2" errors="1">');
    expect(xml).toMatch(/classname="B" name="gain">\s*<failure message="gain: 1.00 dB, limit 0.5 dB"/);
    expect(xml).toMatch(/classname="C" name="thd">\s*<error /);
  });
});
