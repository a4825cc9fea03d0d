// SHELF_BENCHES=600 gives the coverage in docs/method.md.
import { expect, it } from "vitest";
import { modesOf } from "../../../src/analysis/decoder/filters/modes.js";
import { fitOrder, shelfOf } from "../../../src/analysis/decoder/filters/order-fit.js";
import { seededRandom } from "../../../src/dsp/random.js";
import { decoderRig, dualBand, measurementOf, times } from "../../support/measurements.js";

const COUNT = Number(process.env.SHELF_BENCHES ?? 60);

it("the shelf's 95 % intervals hold the truth, and are not idly wide", () => {
  const rig = decoderRig();
  const ratios = { transition: [], kLow: [], kHigh: [], phase: [] };
  for (let seed = 0; seed < COUNT; seed++) {
    const random = seededRandom(seed + 7000);
    const [crossoverHz, kHigh] = [70 * 12 ** random.uniform(), 0.5 + 0.3 * random.uniform()];
    // Crossovers of second and fourth order: k = (1 + kHigh xⁿ) / (1 + xⁿ), midway in dB where xⁿ = 1 / √kHigh.
    const n = seed % 2 ? 2 : 4;
    const flat = dualBand(rig, { high: [1, 1], nfcHz: seed % 3 ? 27.3 : 0 });
    const k = (hz) => (1 + kHigh * (hz / crossoverHz) ** n) / (1 + (hz / crossoverHz) ** n);
    const transfer = (s, c, hz) => times(flat(s, c, hz), c ? k(hz) : 1);
    const measurement = measurementOf(rig, transfer, { sigma: 1e-4 * 50 ** random.uniform(), seed });
    const shelf = shelfOf(measurement, fitOrder(measurement, modesOf(measurement, rig, 1), 1));
    const transitionHz = crossoverHz * kHigh ** (-0.5 / n);
    ratios.transition.push(Math.abs(shelf.transitionHz - transitionHz) / shelf.transitionUncertaintyHz);
    ratios.kLow.push(Math.abs(shelf.kLow - 1) / shelf.kLowUncertainty);
    ratios.kHigh.push(Math.abs(shelf.kHigh - kHigh) / shelf.kHighUncertainty);
    ratios.phase.push(shelf.phaseMismatchDeg / shelf.phaseMismatchUncertaintyDeg);
  }
  const share = (values, limit) => values.filter((ratio) => ratio <= limit).length / COUNT;
  const rows = Object.entries(ratios).map(([name, values]) => ({
    name,
    covered: share(values, 1),
    withinATenth: share(values, 0.1),
    worst: Math.max(...values),
  }));
  if (process.env.SHELF_BENCHES) console.table(rows);
  for (const { name, covered, withinATenth } of rows) {
    expect(covered, name).toBeGreaterThanOrEqual(0.95 - 2 * Math.sqrt((0.95 * 0.05) / COUNT));
    expect(withinATenth, name).toBeLessThan(0.5);
  }
}, 600_000);
