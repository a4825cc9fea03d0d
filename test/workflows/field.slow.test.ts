import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { compare, measure } from "../../src/index.js";
import { writeResponseFiles } from "../../src/store/response-files.js";
import { BROWSER, openReport, PHONE } from "../support/browser.js";
import { fieldRig, worstErrors } from "../support/field.js";
import { scratchFolder } from "../support/scratch.js";
import { grblEmulator } from "../support/serial.js";
import { missing } from "../support/tools.js";
import { LINE, lineBench, MOVED, SPEAKERS } from "./field-bench.js";

it.skipIf(missing({ socat: "socat", ...BROWSER }))(
  "a stepper moves the line, and the pages draw",
  async () => {
    const [bench, folder, asked] = [lineBench(), scratchFolder(), []];
    const grbl = await grblEmulator({ onKnob: (mm) => (bench.xM = (mm - 200) / 1000) });
    const rig = fieldRig(1, LINE, {
      ...MOVED,
      name: "<img src=x onerror=alert(1)>",
      layout: { preset: "square", distance: 2 },
      design: { soundField: { frequenciesHz: [500, 700] } },
      controllers: [{ name: "rail", type: "grbl", port: grbl.path, timeoutSeconds: 60 }],
      knob: { controller: "rail", min: -200, max: 200, feedPerMinute: 100_000 },
    });
    const operator = { ask: async (instruction) => void asked.push(instruction) };
    const run = await measure(rig, { audio: bench.audio, operator, outDir: join(folder, "run") });
    expect(asked).toEqual(["Move the microphones by hand to the end of their travel at -200."]);
    expect(worstErrors(run.result.soundField.points, SPEAKERS).db).toBeLessThan(0.2);

    const comparison = await compare([run.folder, run.folder], { outDir: join(folder, "both") });
    expect(comparison.result.differs).toBe(false);
    for (const [{ reportPath }, plots] of [
      [run, [6, 1]],
      [comparison, [1, 6, 2]],
    ]) {
      const report = await openReport(reportPath, { viewport: PHONE });
      try {
        expect((await report.figures()).map((figure) => figure.plots)).toEqual(plots);
        // Rows run from back to front and columns from right to left.
        const [[map]] = await report.traces("Errors over the listening area");
        const point = run.result.soundField.points.find(({ xM, yM }) => xM === 0.1 && yM === -0.1);
        expect([map.y[2], map.x[0], map.z[2][0]]).toEqual([0.1, -0.1, point.amplitudeErrorDb]);
        expect([report.errors, report.requests, await report.overflowPx()]).toEqual([[], [], 0]);
      } finally {
        await report.close();
      }
    }
  },
);

it("more places than a WAV file has channels go into several", () => {
  const folder = scratchFolder();
  const path = { response: { re: [1], im: [0] }, impulse: { startFrame: 0, samples: new Float32Array(4) } };
  const rows = Array.from({ length: 1160 }, (_, k) => ({ speaker: `M${k}`, path }));
  writeResponseFiles(folder, { sampleRate: 48000, frequenciesHz: [1000] }, [{ driven: "W", rows }]);
  expect(readdirSync(join(folder, "impulse-responses")).sort()).toEqual(["W-from-1025.wav", "W.wav"]);
});
