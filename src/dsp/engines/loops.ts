import { LOOPS_BASE64 } from "./loops-binary.js";

/**
 * The innermost loops of the analysis, which work in a heap of their own. Arguments are places in it, and
 * counts are multiples of LOOP_STEP above zero.
 */
export interface Loops {
  heap: Float32Array;
  /** Writes Σ x·re and Σ x·im. */
  project(x: number, re: number, im: number, count: number, to: number): void;
  /** A binomial low-pass, whose response is cos⁶(ω/2), then every second sample. Reads 3 beyond either end. */
  halve(x: number, to: number, count: number): void;
  /** Passes over NaN. */
  peak(x: number, count: number): number;
  energy(x: number, count: number): number;
  rescale(x: number, count: number, gain: number, offset: number): void;
  /** From the 32 bits at every `stride`th byte: an integer, shifted up to full scale, or for -1 a float. */
  unpack(byte: number, stride: number, shift: number, to: number, count: number): void;
  /**
   * Σ weight · row, with places that count doubles. Each of `count` terms, which may be any number above zero, is
   * two doubles: the row's distance from `matrix` as an integer in the low half of one, then the weight.
   */
  sumRows(terms: number, count: number, matrix: number, to: number, width: number): void;
}

export const LOOP_STEP = 8;
export const inWholeSteps = (count: number): number => LOOP_STEP * Math.ceil(count / LOOP_STEP);

export const loopsFor = (size: number): Loops => simdLoops(size) ?? portableLoops(size);

const PIECE_FRAMES = 8192;
let shared: Loops | undefined;

/** Below this many samples, copying them into a heap saves nothing. */
export const isLong = (values: ArrayLike<number>, count = values.length): values is Float32Array =>
  count >= 256 && values instanceof Float32Array;

/** Puts the samples at the start of a heap a piece at a time, padded with zeros to `count`. */
export function inPieces(
  samples: Float32Array,
  visit: (loops: Loops, count: number, piece: Float32Array, start: number) => void,
): void {
  shared ??= loopsFor(PIECE_FRAMES);
  for (let start = 0; start < samples.length; start += PIECE_FRAMES) {
    const piece = samples.subarray(start, start + PIECE_FRAMES);
    const count = inWholeSteps(piece.length);
    shared.heap.set(piece);
    if (count > piece.length) shared.heap.fill(0, piece.length, count);
    visit(shared, count, piece, start);
  }
}

let compiled: WebAssembly.Module | undefined;

/** loops.wat, where it can run. */
export function simdLoops(size: number): Loops | undefined {
  try {
    compiled ??= new WebAssembly.Module(Uint8Array.from(atob(LOOPS_BASE64), (byte) => byte.charCodeAt(0)));
    const memory = new WebAssembly.Memory({ initial: Math.ceil((4 * size) / 2 ** 16) });
    const { exports } = new WebAssembly.Instance(compiled, { heap: { memory } });
    return { ...(exports as unknown as Loops), heap: new Float32Array(memory.buffer, 0, size) };
  } catch {
    return undefined;
  }
}

export function portableLoops(size: number): Loops {
  const heap = new Float32Array(size);
  const bytes = new DataView(heap.buffer);
  const doubles = new Float64Array(heap.buffer, 0, size >> 1);
  return {
    heap,
    project(x, re, im, count, to) {
      let real = 0;
      let imaginary = 0;
      for (let i = 0; i < count; i++) {
        real += heap[x + i] * heap[re + i];
        imaginary += heap[x + i] * heap[im + i];
      }
      heap[to] = real;
      heap[to + 1] = imaginary;
    },
    halve(x, to, count) {
      for (let i = 0, n = x; i < count; i++, n += 2) {
        const near = 20 * heap[n] + 15 * (heap[n - 1] + heap[n + 1]);
        heap[to + i] = (near + 6 * (heap[n - 2] + heap[n + 2]) + heap[n - 3] + heap[n + 3]) / 64;
      }
    },
    peak(x, count) {
      let most = 0;
      for (let i = x; i < x + count; i++) if (Math.abs(heap[i]) > most) most = Math.abs(heap[i]);
      return most;
    },
    energy(x, count) {
      let total = 0;
      for (let i = x; i < x + count; i++) total += heap[i] * heap[i];
      return total;
    },
    rescale(x, count, gain, offset) {
      for (let i = x; i < x + count; i++) heap[i] = heap[i] * gain + offset;
    },
    unpack(byte, stride, shift, to, count) {
      for (let i = to; i < to + count; i++, byte += stride)
        heap[i] = shift < 0 ? bytes.getFloat32(byte, true) : (bytes.getInt32(byte, true) << shift) / 2 ** 31;
    },
    sumRows(terms, count, matrix, to, width) {
      doubles.fill(0, to, to + width);
      for (let term = terms; term < terms + 2 * count; term += 2) {
        const row = matrix + bytes.getInt32(8 * term, true);
        for (let i = 0; i < width; i++) doubles[to + i] += doubles[term + 1] * doubles[row + i];
      }
    },
  };
}
