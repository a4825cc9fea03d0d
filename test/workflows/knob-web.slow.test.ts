import { expect, it, onTestFinished } from "vitest";
import { knob } from "../../src/workflows/knob.js";
import { BROWSER, launchBrowser, PHONE } from "../support/browser.js";
import { decoder, modelBench } from "../support/flaws/bench.js";
import { rigFrom } from "../support/rigs.js";
import { missing } from "../support/tools.js";

const setFor = (deg) => decoder({ builtFor: [deg / 2, -deg / 2, deg / 2 - 180, 180 - deg / 2] });

it.skipIf(missing(BROWSER))("follows the knob on a phone's screen, and ends with the command", async () => {
  const browser = await launchBrowser();
  const finish = new AbortController();
  onTestFinished(() => (finish.abort(), browser.close()));
  const page = await browser.newPage({ viewport: PHONE });
  page.setDefaultTimeout(120_000);
  const [errors, requests] = [[], []];
  page.on("pageerror", (error) => errors.push(error));
  page.on("console", (message) => errors.push(message.text()));
  page.on("request", (request) => requests.push(request.url()));

  const bench = modelBench({ unit: setFor(90), live: true });
  async function* inRealTime(...args) {
    for await (const piece of bench.audio.stream(...args)) {
      await new Promise((resolve) => setTimeout(resolve, 85));
      yield piece;
    }
  }
  const name = "<b>Den</b> & co";
  let running;
  const [url] = await new Promise((onListening, reject) => {
    const options = { seconds: Infinity, finish: finish.signal, web: { onListening } };
    running = knob(rigFrom({ ...bench.rigKeys, name }), {
      ...options,
      audio: { ...bench.audio, stream: inRealTime },
    });
    running.catch(reject);
  });
  await page.goto(url);
  const says = (text) => page.locator("#advice", { hasText: text }).waitFor();
  const needleDeg = async () => parseFloat((await page.getAttribute("#needle", "style")).split("rotate(")[1]);
  /** The length of a vector for the source in front, where the circle of radius 40 is 1. */
  const inFront = async (id) =>
    Math.hypot(...(await page.getAttribute(id, "d")).match(/-?[\d.]+/g).slice(0, 2)) / 40;

  await says("Go narrower by 30.00°");
  expect(await page.innerText("h1")).toBe(name);
  expect(await page.innerText("#target")).toContain("1.73:1");
  expect(await page.innerText("#angle")).toBe("90.00°");
  expect(await needleDeg()).toBeLessThan(-60);
  expect(await inFront("#rV-now")).toBeCloseTo(setFor(90).truth(48000).vectors(135, 0).rV, 1.7);
  expect(await inFront("#rE-now")).toBeCloseTo(setFor(90).truth(48000).vectors(3175, 0).rE, 1.7);
  expect(await inFront("#rV-target")).toBeCloseTo(setFor(60).truth(48000).vectors(135, 0).rV, 1.7);
  const { width, height } = await page.evaluate(() => {
    const { scrollWidth, scrollHeight } = document.documentElement;
    return { width: scrollWidth, height: scrollHeight };
  });
  expect([width, height]).toEqual([PHONE.width, PHONE.height]);
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });

  bench.replaceUnit(setFor(60));
  await says("Within tolerance");
  await page.locator("#angle", { hasText: "60.00°" }).waitFor();
  expect(Math.abs(await needleDeg())).toBeLessThan(3);

  finish.abort();
  expect((await running).result.withinTolerance).toBe(true);
  await says("The gauge has ended");
  expect([errors, requests]).toEqual([[], [url, `${url}events`]]);
});
