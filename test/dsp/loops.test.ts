import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import wabt from "wabt";
import { rescale } from "../../src/dsp/audio.js";
import { portableLoops, simdLoops } from "../../src/dsp/engines/loops.js";
import { rowSums } from "../../src/dsp/engines/row-sums.js";
import { seededRandom } from "../../src/dsp/random.js";
import { energy, peakIndex } from "../../src/dsp/statistics.js";
import { round } from "../../src/dsp/units.js";
import { packagePath } from "../../src/package.js";

const random = seededRandom(4);
const noise = (length) => Float32Array.from({ length }, () => random.gaussian());

it("keeps the binary of the loops up to date with their text", async () => {
  const text = readFileSync(packagePath("src/dsp/engines/loops.wat"), "utf8");
  const { buffer } = (await wabt()).parseWat("loops.wat", text, { simd: true }).toBinary({});
  const file = `// Assembled from loops.wat.\nexport const LOOPS_BASE64 =\n  "${Buffer.from(buffer).toString("base64")}";\n`;
  await expect(file).toMatchFileSnapshot(packagePath("src/dsp/engines/loops-binary.ts"));
});

describe.each([
  ["SIMD", simdLoops],
  ["portable", portableLoops],
])("the %s loops", (_, engine) => {
  const holding = (samples) => {
    const loops = engine(1000);
    loops.heap.set(samples);
    return loops;
  };

  it("project a cosine onto itself and not onto the sine", () => {
    const wave = (part) => Array.from({ length: 64 }, (_, n) => part((2 * Math.PI * 3 * n) / 64));
    const loops = holding([7, ...wave(Math.cos), ...wave(Math.cos), ...wave(Math.sin), 7]);
    loops.project(1, 65, 129, 64, 500);
    expect([...loops.heap.subarray(500, 503)]).toEqual([expect.closeTo(32, 4), expect.closeTo(0, 4), 0]);
  });

  it("halve a tone with the gain cos⁶(ω/2)", () => {
    const loops = holding(Array.from({ length: 200 }, (_, n) => Math.sin(0.7 * n)));
    loops.halve(5, 300, 80);
    for (let i = 0; i < 80; i++)
      expect(loops.heap[300 + i]).toBeCloseTo(Math.cos(0.35) ** 6 * Math.sin(0.7 * (5 + 2 * i)), 6);
    expect(loops.heap[380]).toBe(0);
  });

  it("find the peak and the energy, however faint", () => {
    for (let at = 1; at <= 16; at++) {
      const loops = holding([9, ...Array(16).fill(2 ** -100), 9]);
      loops.heap[at] = -(2 ** -99);
      expect([loops.peak(1, 16), loops.energy(1, 16)]).toEqual([2 ** -99, 19 * 2 ** -200]);
    }
  });

  it("rescale", () => {
    const loops = holding([1, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
    loops.rescale(1, 8, -2, 0.5);
    expect([...loops.heap.subarray(0, 10)]).toEqual([
      1, -1.5, -3.5, -5.5, -7.5, -9.5, -11.5, -13.5, -15.5, 9,
    ]);
  });

  it("sum rows in double precision", () => {
    const loops = engine(1000);
    const [doubles, integers] = [new Float64Array(loops.heap.buffer), new Int32Array(loops.heap.buffer)];
    doubles.set(
      Array.from({ length: 48 }, (_, i) => i),
      10,
    );
    [integers[2], doubles[2], integers[6], doubles[4]] = [32, 2 ** -40, 0, -3];
    loops.sumRows(1, 2, 10, 100, 16);
    const expected = Array.from({ length: 16 }, (_, i) => (32 + i) / 2 ** 40 - 3 * i);
    expect([...doubles.subarray(100, 117)]).toEqual([...expected, 0]);
  });

  it.each([2, 3, 4, "float"])("unpack samples of %s bytes", (size) => {
    const loops = engine(1000);
    const bytes = Buffer.from(loops.heap.buffer).fill(0xa5, 0, 100);
    const values = [-1, -0.5, 0, 2 ** -15, -(2 ** -15), 0.25, 0.75, 1 - 2 ** -15];
    values.forEach((value, i) =>
      size === "float"
        ? bytes.writeFloatLE(value, 1 + 7 * i)
        : bytes.writeIntLE(value * 2 ** (8 * size - 1), 1 + 7 * i, size),
    );
    loops.unpack(1, 7, size === "float" ? -1 : 32 - 8 * size, 100, 8);
    expect([...loops.heap.subarray(100, 108)]).toEqual(values);
  });
});

it("gives long runs of samples the figures that plain lists get", () => {
  const samples = noise(20_001).map((x) => Math.round(4 * x));
  const list = [...samples];
  for (const [from, to] of [
    [0, 20_001],
    [3, 8197],
    [8191, 16_390],
    [19_700, 20_001],
  ]) {
    expect(peakIndex(samples, from, to)).toBe(peakIndex(list, from, to));
    expect(energy(samples, from, to)).toBe(energy(list, from, to));
  }
  expect(rescale(samples, 2, 1).every((x, i) => x === 2 * list[i] + 1)).toBe(true);
});

it("sums rows of any width, whether all, some or none", () => {
  const sums = [{ weights: [1, 10] }, { weights: [] }, { rows: [2], weights: [-1] }];
  const into = rowSums(sums, 3)(Float64Array.of(1, 2, 3, 4, 5, 6, 7, 8, 9));
  expect([...into]).toEqual([41, 52, 63, 0, 0, 0, -7, -8, -9]);
});

it("rounds as toFixed does, at ties too", () => {
  const ties = fc.integer({ min: -1e6, max: 1e6 }).map((n) => n / 2000);
  const property = fc.property(fc.oneof(fc.double(), ties), fc.nat(17), (value, decimals) =>
    Object.is(round(value, decimals), Number(value.toFixed(decimals)) + 0),
  );
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
