import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import {
  findingsList,
  listing,
  numeric,
  section,
  table,
  verdictBanner,
} from "../../../src/report/kit/blocks.js";
import { figure } from "../../../src/report/kit/figure.js";
import { renderPage } from "../../../src/report/kit/page.js";
import { provenanceBlock } from "../../../src/report/kit/provenance.js";
import { BROWSER, launchBrowser, openReport, PHONE } from "../../support/browser.js";
import { scratchFolder } from "../../support/scratch.js";
import { missing } from "../../support/tools.js";

const NAMES = [
  "<b>L</b>",
  "R&amp;",
  "</script><!--",
  "%{x} $a$",
  "<img src=x onerror=alert(1)>",
  "x".repeat(200),
];

const provenance = {
  rigName: NAMES[4],
  date: "2026-03-14T09:26:53Z",
  softwareVersion: "1.2.3",
  backend: "simulated",
  simulated: true,
  device: NAMES[2],
  sampleRate: 48000,
  excitation: { type: "sweep", levelDbfs: -20, averages: 1 },
  calibration: null,
};

const frequenciesHz = Float64Array.of(10, 100, 1000, 10_000, 20_000);
const drawing = (title, ...plots) => figure({ title, caption: "How to read it.", plots });
const polar = (plane, speakers) => ({
  kind: "polar",
  plane,
  radius: { label: "rE" },
  series: [{ name: "at 90°", style: "points", anglesDeg: [90], radii: [1] }],
  speakers: speakers.map(([name, azimuthDeg, elevationDeg]) => ({ name, azimuthDeg, elevationDeg })),
});
const level = (y, more = {}) => ({
  kind: "frequency",
  frequenciesHz,
  y: { label: "Level", unit: "dB" },
  series: [{ name: "LF", y, ...more }],
  guides: [
    { axis: "x", at: 50, to: 100, label: "judged" },
    { axis: "y", at: 2, role: "limit", label: "limit" },
  ],
});

const sample = () =>
  renderPage({
    kind: "Sample",
    title: NAMES[4],
    provenance: [provenance],
    summary: [
      verdictBanner("fail", NAMES[0], NAMES[5]),
      findingsList([{ code: "hum", severity: "warning", channels: [], message: NAMES[4] }]),
      table(
        ["Name", numeric("Gain"), numeric("Wide")],
        NAMES.map((name) => [name, 1, "0".repeat(50)]),
      ),
    ],
    sections: [
      section(
        "Plots",
        drawing(
          "Untrusted",
          level([-90, 0, 1, 0, NaN], {
            untrusted: [true, false, false, false, false],
            uncertainty: [9, 0.5, 0.1, 0.2, 1],
          }),
        ),
        figure({
          title: "Variants",
          caption: "How to read it.",
          selector: "Channel",
          variants: NAMES.map((label, i) => ({ label, plots: [level([i, i, i, i, i])] })),
        }),
        drawing(
          "Polars",
          polar("horizontal", [
            ["F", 0, 0],
            ["L", 90, 0],
            ["Top", 0, 90],
          ]),
          polar("median", [
            ["F", 0, 0],
            ["Top", 0, 90],
          ]),
          polar("frontal", [
            ["L", 90, 0],
            ["Top", 0, 90],
          ]),
        ),
        drawing("Bars", {
          kind: "bars",
          categories: NAMES,
          y: { label: NAMES[0], unit: NAMES[1] },
          series: NAMES.slice(0, 2).map((name) => ({ name, y: [1, 2, 3, 4, 5, 6] })),
        }),
        drawing("Map", {
          kind: "heatmap",
          x: { label: "From", values: NAMES },
          y: { label: "To", values: NAMES },
          z: { label: "Level", unit: "dB", values: NAMES.map((_, i) => NAMES.map((_, k) => i - k)) },
          scale: "signed",
        }),
        drawing("Forty", {
          ...level([]),
          series: Array.from({ length: 40 }, (_, i) => ({
            name: NAMES[i] ?? `S${i}`,
            y: [i, i, i + 1, i, i],
          })),
        }),
        drawing("Dial", {
          kind: "xy",
          x: { label: "Position" },
          y: { label: "Ratio" },
          series: [
            { name: NAMES[0], style: "line-points", x: [1, 2, 3], y: [1, 4, 9], labels: NAMES.slice(0, 3) },
          ],
        }),
      ),
      section("Record", provenanceBlock(provenance), listing(NAMES.join("\n"))),
    ],
  });

describe.skipIf(missing(BROWSER))("a page in Chromium", () => {
  let browser, path, report;
  beforeAll(async () => {
    path = join(scratchFolder(), "report.html");
    writeFileSync(path, sample());
    browser = await launchBrowser();
    report = await openReport(path, { browser });
  });
  afterAll(() => browser?.close());

  test("draws every kind of plot offline, with a silent console", async () => {
    expect((await report.figures()).map(({ plots }) => plots)).toEqual([1, 1, 3, 1, 1, 1, 1]);
    expect(report.errors).toEqual([]);
    expect(report.requests).toEqual([]);
  });

  test("says that it is simulated, and records where it came from", async () => {
    expect(await report.text(".simulated")).toMatch(/^Simulated\./);
    expect(await report.text()).toMatch(/None applied[^]*2026-03-14 09:26 UTC[^]*ambirig 1\.2\.3/);
  });

  test("keeps names as text in the page, on axes and in legends", async () => {
    expect(await report.page.locator("img").count()).toBe(0);
    expect(await report.page.locator("tbody th").allTextContents()).toEqual(NAMES);
    const bars = await report.figure("Bars");
    expect((await bars.locator(".xtick text").allTextContents()).slice(0, 4)).toEqual(NAMES.slice(0, 4));
    expect(await bars.locator(".ytitle").textContent()).toBe("<b>L</b> (R&amp;)");
    expect(await bars.locator(".legend button").allTextContents()).toEqual(NAMES.slice(0, 2));
  });

  test("keeps names as text under the pointer", async () => {
    const bars = await report.figure("Bars");
    for (const [series, bar] of [
      [0, 3],
      [1, 2],
    ]) {
      await bars
        .locator(".plot")
        .evaluate((plot, at) => Plotly.Fx.hover(plot, [at]), { curveNumber: series, pointNumber: bar });
      await expect
        .poll(() => bars.locator(".hovertext .nums").textContent(), { timeout: 60_000 })
        .toContain(NAMES[bar]);
      expect(await bars.locator(".hovertext .name").textContent()).toBe(NAMES[series]);
    }
  });

  test("puts the front at the top, the left on the left, and up at the top", async () => {
    const places = await (await report.figure("Polars")).locator(".plot").evaluateAll((plots) =>
      plots.map((plot) => {
        const centre = (node) => {
          const { x, y, width, height } = node.getBoundingClientRect();
          return [x + width / 2, y + height / 2];
        };
        const [x0, y0] = centre(plot.querySelector(".plotbg path"));
        return [...plot.querySelectorAll(".point")].map(centre).map(([x, y]) => {
          if (Math.abs(x - x0) < 2) return y < y0 ? "top" : "bottom";
          return Math.abs(y - y0) < 2 ? (x < x0 ? "left" : "right") : "askew";
        });
      }),
    );
    // The point at 90°, then the speakers that lie near the plane.
    expect(places).toEqual([
      ["left", "top", "left"],
      ["top", "right", "top"],
      ["top", "left", "top"],
    ]);
  });

  test("draws untrusted data apart, and does not let it stretch the axis", async () => {
    const [traces] = await report.traces("Untrusted");
    expect(traces.at(-1).y).toEqual([NaN, 0, 1, 0, NaN]);
    expect(traces.at(-2)).toMatchObject({ y: [-90, 0, NaN, NaN, NaN], opacity: expect.any(Number) });
    const layout = await (await report.figure("Untrusted")).locator(".plot").evaluate((plot) => plot.layout);
    expect(layout.xaxis.type).toBe("log");
    expect(layout.yaxis.range[0]).toBeGreaterThan(-1);
  });

  test("changes the plot with the selector and the legend", async () => {
    await report.choose("Variants", "Channel", NAMES[2]);
    expect((await report.traces("Variants"))[0][0].y).toEqual([2, 2, 2, 2, 2]);
    await (await report.figure("Bars")).locator(".legend button").first().click();
    expect((await report.traces("Bars"))[0]).toHaveLength(1);
  });

  test("zooms on a drag, and a double-click goes back to the range of the variant now shown", async () => {
    await report.choose("Variants", "Channel", NAMES[4]);
    const plot = (await report.figure("Variants")).locator(".plot");
    const range = () => plot.evaluate(({ layout }) => layout.yaxis.range);
    const whole = await range();
    const { x, y } = await plot.boundingBox();
    await report.page.mouse.move(x + 200, y + 60);
    await report.page.mouse.down();
    await report.page.mouse.move(x + 400, y + 160, { steps: 3 });
    await report.page.mouse.up();
    await expect.poll(range, { timeout: 60_000 }).not.toEqual(whole);
    await report.page.mouse.dblclick(x + 300, y + 100);
    await expect.poll(range, { timeout: 60_000 }).toEqual(whole);
  });

  async function saved(title, format) {
    const button = (await report.figure(title)).getByRole("button", { name: format }).first();
    const [download] = await Promise.all([report.page.waitForEvent("download"), button.click()]);
    return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
  }

  test("saves a plot as SVG with its legend, as PNG and as CSV, without the network", async () => {
    expect(await report.page.locator(".modebar-btn").count()).toBe(0);
    await (await report.figure("Forty")).locator(".legend button").nth(5).click();
    const svg = await saved("Forty", "SVG");
    const texts = await report.page.evaluate((markup) => {
      const parsed = new DOMParser().parseFromString(markup, "image/svg+xml");
      return [...parsed.querySelectorAll("text, parsererror, img, script")].map((node) => node.textContent);
    }, String(svg.bytes));
    await (await report.figure("Forty")).locator(".legend button").nth(5).click();
    expect(svg.name).toBe("Forty.svg");
    expect(texts).toEqual(expect.arrayContaining([...NAMES.slice(0, 5), "S39", "(simulated)", "Level (dB)"]));
    expect(texts).not.toContain(NAMES[5]);

    for (const title of ["Forty", "Map", "Polars"]) {
      const { bytes } = await saved(title, "PNG");
      expect([String(bytes.subarray(1, 4)), bytes.readUInt32BE(16) > 1200]).toEqual(["PNG", true]);
    }
    expect(
      String((await saved("Untrusted", "CSV")).bytes)
        .split("\n")
        .slice(0, 3),
    ).toEqual([
      "\ufeffSeries,Frequency (Hz),Level (dB),Half of the 95 % interval,Untrusted",
      "LF,10,-90,9,true",
      "LF,100,0,0.5,false",
    ]);
    expect([...report.errors, ...report.requests]).toEqual([]);
  });

  test("draws forty channels in forty ways, and each as its legend shows it", async () => {
    const [traces] = await report.traces("Forty");
    const looks = traces.map(
      ({ line }) => `${line.color} ${line.dash.replace("solid", "none").replace(/px,?/g, " ").trim()}`,
    );
    expect(new Set(looks).size).toBe(40);
    const samples = await (
      await report.figure("Forty")
    )
      .locator(".legend path")
      .evaluateAll((paths) =>
        paths.map((path) => `${path.getAttribute("stroke")} ${path.getAttribute("stroke-dasharray")}`),
      );
    expect(samples).toEqual(looks);
  });

  test("on a phone, names every bar, cuts no label, and says that a wide table scrolls", async () => {
    const phone = await openReport(path, { browser, viewport: PHONE });
    expect(await (await phone.figure("Bars")).locator(".xtick text:visible").count()).toBe(NAMES.length);
    for (const [title, labels] of [
      ["Bars", ".xtick text"],
      ["Dial", ".textpoint text"],
    ]) {
      const figure = await phone.figure(title);
      const plot = await figure.locator(".plot").boundingBox();
      for (const label of await figure.locator(labels).all()) {
        const { x, width } = await label.boundingBox();
        expect(x).toBeGreaterThanOrEqual(plot.x);
        expect(x + width).toBeLessThanOrEqual(plot.x + plot.width);
      }
    }
    await expect.poll(() => phone.page.locator(".table.wide").count(), { timeout: 60_000 }).toBe(1);
  });

  test("on a phone, draws only what is near, draws all for printing, and never scrolls sideways", async () => {
    const phone = await openReport(path, { browser, viewport: PHONE, draw: false });
    await phone.figure("Untrusted");
    expect((await phone.figures()).at(-1).plots).toBe(0);
    await phone.page.pdf();
    expect((await phone.figures()).every(({ plots }) => plots > 0)).toBe(true);
    await expect.poll(phone.overflowPx, { timeout: 60_000 }).toBe(0);
    expect(phone.errors).toEqual([]);
  });
});
