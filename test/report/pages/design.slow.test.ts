import { join } from "node:path";
import { expect, it } from "vitest";
import { design } from "../../../src/workflows/design.js";
import { BROWSER, openReport, PHONE } from "../../support/browser.js";
import { expectNear } from "../../support/matrices.js";
import { rigFrom } from "../../support/rigs.js";
import { scratchFolder } from "../../support/scratch.js";
import { missing } from "../../support/tools.js";

it.skipIf(missing(BROWSER))("draws its report offline, with names as text", async () => {
  const outDir = join(scratchFolder(), "design");
  const name = "<img src=x onerror=alert(1)>";
  const layout = { preset: "square", distance: 2 };
  design(rigFrom({ name, layout, format: "ambix", order: 1, loopback: undefined }), { outDir });
  const report = await openReport(join(outDir, "report.html"), { viewport: PHONE });
  try {
    expect((await report.figures()).map(({ plots }) => plots)).toEqual([2, 2, 2]);
    const [low, high] = await report.traces("rV and rE");
    const radius = (traces, name) => traces.find((trace) => trace.name === name).r[10];
    expectNear([radius(low, "rV"), radius(high, "rE")], [1, Math.SQRT1_2], 1e-5);
    expect(await report.text("h1")).toBe("<img src=x onerror=alert(1)>");
    expect([report.errors, report.requests, await report.overflowPx()]).toEqual([[], [], 0]);
  } finally {
    await report.close();
  }
});
