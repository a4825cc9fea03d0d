import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { verifyPage } from "../../../src/report/pages/verify/page.js";
import { BROWSER, launchBrowser, openReport, PHONE } from "../../support/browser.js";
import { chainResult, chainRig } from "../../support/chains.js";
import { highPass } from "../../support/measurements.js";
import { scratchFolder } from "../../support/scratch.js";
import { missing } from "../../support/tools.js";

describe.skipIf(missing(BROWSER))("the report of a chain", () => {
  let browser;
  beforeAll(async () => (browser = await launchBrowser()));
  afterAll(() => browser.close());

  function open(result, rig, options = {}) {
    const path = join(scratchFolder(), "report.html");
    writeFileSync(path, verifyPage(result, rig));
    return openReport(path, { browser, ...options });
  }

  it("draws every plot, shows failing channels first, and keeps names as text", async () => {
    const name = "<img src=x onerror=alert(1)>";
    const rig = chainRig(10, { speaker: (i) => (i === 9 ? { name } : {}) });
    const faults = { B: { to: {} }, [name]: { filter: (hz) => highPass(hz, 20) } };
    const report = await open(chainResult(rig, faults, { baseline: chainResult(rig) }), rig);

    expect(await report.text(".verdict")).toContain(`2 of 10 channels fail: B and ${name}.`);
    expect(await report.text()).toContain("Changes since “Test rig”");
    expect((await report.figures()).map(({ plots }) => plots)).toEqual([2, 2, 2, 1, 1, 2, 1]);
    const [magnitude] = await report.traces("Response against the median");
    expect(Math.min(...magnitude.flatMap(({ y }) => y).filter(Number.isFinite))).toBeLessThan(-3);
    expect([report.errors, report.requests]).toEqual([[], []]);
  });

  it("gives a room's distances, and fits a phone", async () => {
    const rig = chainRig(3, { acoustic: {} });
    const result = chainResult(rig, {}, { all: { delayUs: 2e6 / 343 } });
    const report = await open(result, rig, { viewport: PHONE, draw: false });
    expect(await report.text(".verdict")).toContain("Ready");
    expect(await report.text()).toMatch(/A\s+5\.831\s+2\.000/);
    expect([await report.overflowPx(), report.errors]).toEqual([0, []]);
  });

  it("opens when every channel is dead", async () => {
    const rig = chainRig(2);
    const report = await open(chainResult(rig, {}, { all: { to: {} } }), rig);
    expect([await report.figures(), report.errors]).toEqual([[], []]);
    expect(await report.text()).toContain("A is dead");
  });
});
