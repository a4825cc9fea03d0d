import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { scan } from "../../../src/workflows/scan.js";
import { BROWSER, openReport, PHONE } from "../../support/browser.js";
import { scratchFolder } from "../../support/scratch.js";
import { missing } from "../../support/tools.js";
import { ODD_NAME, rig } from "../../workflows/scan-rig.js";

it.skipIf(missing(BROWSER))("the report of a scan has the dial and the polars of every setting", async () => {
  const run = await scan(rig, { outDir: join(scratchFolder(), "scan") });
  const report = await openReport(run.reportPath, { viewport: PHONE });
  try {
    expect((await report.figures()).map(({ plots }) => plots)).toEqual([2, 2, 2]);
    const text = await report.text();
    for (const part of [`Set the knob to ${run.result.bestPosition}`, "Simulated", ODD_NAME]) {
      expect(text).toContain(part);
    }
    const [rV] = await report.traces("Length of rV and rE");
    expect(rV.filter(({ r }) => r.length >= 72)).toHaveLength(4);
    expect([report.errors, report.requests, await report.overflowPx()]).toEqual([[], [], 0]);

    // A scan of an earlier release has no report for a setting until it is run again.
    const { folder } = run.result.settings.find(({ name }) => name === ODD_NAME);
    rmSync(join(run.folder, folder, "report.html"));
    await scan(rig, { outDir: run.folder });
    await report.page.getByRole("link", { name: ODD_NAME }).click();
    await report.page.waitForURL(/-[^/]*\/report\.html$/);
    expect(await report.text(".verdict")).toMatch(/Ambisonic/);
  } finally {
    await report.close();
  }
});
