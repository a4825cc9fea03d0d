import { statSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { loadRig } from "../../../src/kinds/load.js";
import { calibrate } from "../../../src/workflows/calibrate.js";
import { measure } from "../../../src/workflows/measure.js";
import { BROWSER, DESKTOP, launchBrowser, openReport, PHONE } from "../../support/browser.js";
import { rectangle, sphere, times } from "../../support/measurements.js";
import { writeRig } from "../../support/rigs.js";
import { scratchFolder } from "../../support/scratch.js";
import { missing } from "../../support/tools.js";
import { pageOf, saved, speakerKeys } from "./decoder-runs.js";

const POLARS = "Horizontal rV and rE";
const RESPONSES = "Frequency and phase response";
const NAMES = ["<b>L</b>", "R&amp;", "</script><!--", "<img src=x>"];

const named = (traces, name) => traces.findLast((trace) => trace.name === name);
const radiusAt = ({ theta, r }, angleDeg) => r[theta.indexOf(angleDeg)];
const valueAt = ({ x, y }, at) => y[x.indexOf(at)];

describe.skipIf(missing(BROWSER))("the decoder report in Chromium", () => {
  let browser, report;
  beforeAll(async () => (browser = await launchBrowser()));
  afterAll(() => browser?.close());
  afterEach(async () => {
    await report.close();
    expect([...report.errors, ...report.requests]).toEqual([]);
  });

  const open = async (options) =>
    (report = await openReport(saved(pageOf(options)), { browser, draw: false }));

  async function slideTo(title, label) {
    const slider = (await report.figure(title)).locator("input");
    const step = await slider.evaluate((input, wanted) => {
      for (input.value = 0; ; input.stepUp()) {
        input.dispatchEvent(new Event("input"));
        if (input.ariaValueText.replace("\u00a0", " ") === wanted || input.value === input.max)
          return +input.value;
      }
    }, label);
    await report.choose(title, "Frequency", step);
  }

  test("a calibrated run of the simulated bench: whole, under 6 MB, names as text, fit for a phone", async () => {
    const folder = scratchFolder();
    const speakers = speakerKeys(rectangle()).map((speaker, s) => ({ ...speaker, name: NAMES[s] }));
    const rig = loadRig(writeRig(folder, { name: NAMES[3].repeat(9), speakers, calibration: "cal.json" }));
    for (let pass = 0; pass < 2; pass++) await calibrate(rig);
    const { reportPath } = await measure(rig, { outDir: join(folder, "run") });
    expect(statSync(reportPath).size).toBeLessThan(6e6);

    report = await openReport(reportPath, { browser, viewport: PHONE });
    const figures = await report.figures();
    expect(figures.filter(({ plots }) => plots === 0)).toEqual([]);
    expect(figures.map(({ title }) => title)).toEqual(
      expect.arrayContaining([
        "Impulse responses",
        "Harmonic distortion",
        "Noise by octave",
        "The calibration applied",
      ]),
    );
    expect(await report.overflowPx()).toBe(0);
    expect(
      await report.page
        .locator(".summary .table")
        .evaluateAll((nodes) => nodes.map((node) => node.scrollWidth - node.clientWidth)),
    ).toEqual([0, 0]);
    expect(await report.text(".simulated")).toMatch(/^Simulated/);
    expect(await report.text()).not.toMatch(/NaN|undefined|null|Infinity|\[object/);

    expect(await report.page.locator("img").count()).toBe(0);
    const legend = (await report.figure(RESPONSES)).locator(".legend").first().locator("button");
    expect(await legend.allTextContents()).toEqual(NAMES);
    const marks = (await report.figure(POLARS)).locator(".plot").first().locator(".textpoint");
    expect(await marks.allTextContents()).toEqual(["<b>L</…", "R&amp;", "</scri…", "<img s…"]);

    await report.page.setViewportSize(DESKTOP);
    const bottom = await report.page
      .locator(".summary")
      .evaluate((node) => node.offsetTop + node.offsetHeight);
    expect(bottom).toBeLessThan(DESKTOP.height);
  });

  test("the slider and the switch give AmbDec's known rV and rE, with the ideal decoder on top", async () => {
    await open({ decoder: { nfcHz: 27.06 } });
    const polar = async (panel, name) => named((await report.traces(POLARS))[panel], name);
    // At the listener the near field undoes the NFC, which leaves what the shelf alone gives at 150 Hz.
    expect(radiusAt(await polar(0, "rV"), 0)).toBeCloseTo(0.953, 2);
    await report.choose(POLARS, "At the", "Terminals");
    expect(radiusAt(await polar(0, "rV"), 0)).toBeCloseTo(0.923, 2);
    await slideTo(POLARS, "3 kHz");
    expect(radiusAt(await polar(0, "rV"), 90)).toBeCloseTo(0.711, 2);
    for (const name of ["rE", "Ideal decoder, rE"]) {
      expect(radiusAt(await polar(1, name), 0)).toBeCloseTo(0.849, 2);
      expect(radiusAt(await polar(1, name), 90)).toBeCloseTo(0.471, 2);
    }
  });

  test("a loud left front speaker shows at the upper left, in the polar and in the sound field's plan", async () => {
    await open({ alter: (transfer) => (s, c, hz) => times(transfer(s, c, hz), s === 0 ? 30 : 1) });
    const rE = (await report.figure(POLARS)).locator(".plot").nth(1);
    const centre = async (locator) => {
      const { x, y, width, height } = await locator.boundingBox();
      return { x: x + width / 2, y: y + height / 2 };
    };
    const origin = await centre(rE.locator(".plotbg path"));
    // The dot of the frontal source, and the speaker's name.
    for (const mark of [rE.locator(".point").first(), rE.getByText("LF")]) {
      const { x, y } = await centre(mark);
      expect((Math.atan2(origin.x - x, origin.y - y) * 180) / Math.PI).toBeCloseTo(30, -1);
    }
    const map = (await report.figure("Errors over the listening area")).locator(".plot").first();
    const { z, xRange, yRange } = await map.evaluate(({ data, layout }) => ({
      z: data[0].z,
      xRange: layout.xaxis.range,
      yRange: layout.yaxis.range,
    }));
    const [middle, step] = [z.length >> 1, z.length >> 2];
    expect(z[middle + step][middle + step]).toBeGreaterThan(z[middle + step][middle - step] + 1);
    expect([xRange[0] > xRange[1], yRange[0] < yRange[1]]).toEqual([true, true]);
  });

  test("responses: the common delay comes off, and noisy points are set apart", async () => {
    await open({ delaySeconds: 0.001, sigma: (hz) => (hz > 5000 ? 0.1 : 1e-5) });
    await report.choose(RESPONSES, "Component", "X");
    await report.choose(RESPONSES, "Speaker", "RB");
    const [gain, phase] = await report.traces(RESPONSES);
    // Heller et al., A.1: X reaches a rear speaker at -1/(2√3), and at √¾ of that in the treble.
    expect(valueAt(named(gain, "RB"), 4000)).toBeCloseTo(20 * Math.log10(0.25), 1);
    expect(valueAt(named(gain, "Ideal decoder"), 4000)).toBeCloseTo(20 * Math.log10(0.25), 1);
    expect(valueAt(named(gain, "RB"), 10_000)).toBeNaN();
    expect(
      valueAt(
        gain.find(({ hovertemplate }) => /not to be trusted/.test(hovertemplate)),
        10_000,
      ),
    ).toBeCloseTo(-12, 0);
    // Inverted, less the band splitter's all-pass, plus the NFC's lead.
    const expectedDeg = -180 + (180 / Math.PI) * (Math.atan(27.3 / 100) - 2 * Math.atan(100 / 380));
    expect(valueAt(named(phase, "RB"), 100)).toBeCloseTo(expectedDeg, 1);
    await report.choose(RESPONSES, "Common delay", "Included");
    expect(valueAt(named((await report.traces(RESPONSES))[1], "RB"), 100)).toBeCloseTo(
      expectedDeg - 36 + 360,
      1,
    );
  });

  test("polars come from the measured directions when there are some, still in under 6 MB", async () => {
    // Only the loudest speaker plays, so rE is 1; superposition would give 0.85 at most.
    const steer = (gains) =>
      gains.map((gain, s) =>
        s === gains.findIndex((other) => gains.every((g) => Math.hypot(...g) <= Math.hypot(...other)))
          ? gain
          : 0,
      );
    const page = pageOf({ directions: 72, steer, linear: false });
    expect(Buffer.byteLength(page)).toBeLessThan(6e6);
    report = await openReport(saved(page), { browser, draw: false });
    const { r } = named((await report.traces(POLARS))[1], "rE");
    expect(r).toHaveLength(72 + 1);
    r.forEach((radius) => expect(radius).toBeCloseTo(1, 5));
    expect(await (await report.figure(POLARS)).locator(".tag").innerText()).toBe("72 measured directions");
  });

  test("a silent decoder still gives a page that draws", async () => {
    await open({ alter: () => () => 0, sigma: 1e-6, seed: 1 });
    await report.page.pdf();
    expect(await report.text()).not.toMatch(/NaN|null|Infinity/);
  });

  test("fifth order on 40 speakers: drawn on demand, with vertical polars and maps, and printed whole", async () => {
    const keys = { format: "ambix", order: 5, loopback: undefined, speakers: speakerKeys(sphere(40)) };
    await open({ keys, decoder: { high: [1, 0.9325, 0.8042, 0.6282, 0.422, 0.2057] } });
    await report.figure("Localisation at the listener");
    expect((await report.figures()).filter(({ plots }) => plots > 0).length).toBeLessThan(4);

    const [vertical] = await report.traces("Vertical rV and rE");
    expect(radiusAt(named(vertical, "rV"), 90)).toBeCloseTo(0.9325, 2);
    await report.choose(RESPONSES, "Component", "acn35");
    expect(new Set((await report.traces(RESPONSES))[0].flatMap(({ name }) => name ?? [])).size).toBe(40);

    await report.page.pdf();
    const figures = await report.figures();
    expect(figures.find(({ title }) => title === "The whole sphere").plots).toBe(5);
    expect(figures.filter(({ plots }) => plots === 0)).toEqual([]);
  });
});
