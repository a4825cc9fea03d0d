import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { RealFft } from "./real-fft.js";

/**
 * The package's own loader is asynchronous, and a top-level await would break `require("ambirig")`. So its
 * binary is linked here, by the minified names of the version that package.json pins.
 */
interface Pffft {
  d: WebAssembly.Memory;
  /** Constructors. */
  e(): void;
  /** pffft_aligned_malloc */
  f(bytes: number): number;
  /** pffft_new_setup */
  k(size: number, kind: number): number;
  /** pffft_zreorder */
  m(setup: number, from: number, to: number, direction: number): void;
  /** pffft_zconvolve_accumulate */
  n(setup: number, a: number, b: number, sum: number, scale: number): void;
  /** pffft_transform, with bins in an order of its own. */
  o(setup: number, from: number, to: number, work: number, direction: number): void;
  /** pffft_transform_ordered */
  p(setup: number, from: number, to: number, work: number, direction: number): void;
}

const [REAL, FORWARD, BACKWARD] = [0, 0, 1];
/** PFFFT's least size, and the most that fits in its 2 GB. */
const SIZES = { least: 32, most: 2 ** 26 };
const PAGE_BYTES = 2 ** 16;

let compiled: WebAssembly.Module | undefined;

function instantiate(): Pffft {
  compiled ??= new WebAssembly.Module(
    readFileSync(
      createRequire(import.meta.url)
        .resolve("@echogarden/pffft-wasm/simd")
        .replace(/js$/, "wasm"),
    ),
  );
  const imports = {
    a() {
      throw new RangeError("PFFFT failed an assertion.");
    },
    b(wantedBytes: number) {
      pffft.d.grow(Math.ceil((wantedBytes - pffft.d.buffer.byteLength) / PAGE_BYTES));
      return 1;
    },
    c(to: number, from: number, bytes: number) {
      new Uint8Array(pffft.d.buffer).copyWithin(to, from, from + bytes);
    },
  };
  const pffft = new WebAssembly.Instance(compiled, { a: imports }).exports as unknown as Pffft;
  pffft.e();
  return pffft;
}

/**
 * By PFFFT with WebAssembly SIMD, in single precision; undefined where that cannot run. Each size has an
 * instance of its own, whose memory never grows again, so that the views into it stay valid.
 */
export function simdFft(size: number): RealFft | undefined {
  if (size < SIZES.least || size > SIZES.most) return undefined;
  try {
    return transformsOf(instantiate(), size);
  } catch {
    // No WebAssembly (node --jitless), no SIMD, no address space, or a bundler left the binary behind.
    return undefined;
  }
}

function transformsOf(pffft: Pffft, size: number): RealFft {
  const setup = pffft.k(size, REAL);
  const [data, other, work] = [0, 1, 2]
    .map(() => pffft.f(4 * (size + 2)))
    .map((address) => new Float32Array(pffft.d.buffer, address, size + 2));
  const [dataAt, otherAt, workAt] = [data, other, work].map(({ byteOffset }) => byteOffset);
  const load = (samples: ArrayLike<number>): void => {
    data.subarray(0, size).set(samples);
    data.fill(0, samples.length);
  };

  return {
    binsOf(samples) {
      load(samples);
      pffft.p(setup, dataAt, dataAt, workAt, FORWARD);
      // PFFFT keeps the last bin, which is real, in the imaginary part of the first.
      data[size] = data[1];
      data[1] = 0;
      return data;
    },
    filter(bins) {
      other.set(bins.subarray(0, size + 2));
      other[1] = other[size];
      pffft.m(setup, otherAt, workAt, BACKWARD);
      const reordered = work.slice();
      return (samples) => {
        load(samples);
        pffft.o(setup, dataAt, otherAt, workAt, FORWARD);
        work.set(reordered);
        data.fill(0);
        pffft.n(setup, otherAt, workAt, dataAt, 1 / size);
        pffft.o(setup, dataAt, dataAt, workAt, BACKWARD);
        return data.subarray(0, size);
      };
    },
  };
}
