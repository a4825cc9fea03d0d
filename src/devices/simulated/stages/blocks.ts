import { peak } from "../../../dsp/statistics.js";

/** The bench works on this many frames at a time, in takes and in streams alike. */
export const BLOCK_FRAMES = 256;

export type Block = Float64Array;

/** A stage keeps its state between calls, leaves its input alone, and reuses the block that it returns. */
export type Stage = (input: Block) => Block;

/** Several channels at once. Interpolation looks ahead, so all of them come out `lateFrames` late. */
export interface Bank {
  lateFrames: number;
  process(blocks: Block[]): Block[];
}

export const newBlock = (): Block => new Float64Array(BLOCK_FRAMES);

/** Never written to. Silence is recognised by identity, so that idle channels cost nothing. */
export const SILENCE = newBlock();

export function series(...stages: Stage[]): Stage {
  return (input) => stages.reduce((block, stage) => stage(block), input);
}

/** Far below one step of a 32-bit converter. */
const NEGLIGIBLE = 1e-11;

/** Skips a stage once its input is silent and its output has died away. `holdFrames` covers its delay. */
export function resting(stage: Stage, holdFrames: number): Stage {
  let quietFrames = Infinity;
  return (input) => {
    if (input === SILENCE && quietFrames > holdFrames + BLOCK_FRAMES) return SILENCE;
    const output = stage(input);
    quietFrames = input === SILENCE && peak(output) < NEGLIGIBLE ? quietFrames + BLOCK_FRAMES : 0;
    return output;
  };
}

/** A summing point. What is added must stay as it is until the sum is taken. */
export class Bus {
  private readonly total = newBlock();
  private readonly sources: Float64Array[] = [];
  private readonly gains: number[] = [];
  private readonly firsts: number[] = [];
  private count = 0;

  /** Adds the block that starts at `first` in `source`. */
  add(source: Float64Array, gain = 1, first = 0): this {
    if (source === SILENCE || gain === 0) return this;
    this.sources[this.count] = source;
    this.gains[this.count] = gain;
    this.firsts[this.count++] = first;
    return this;
  }

  /** The sum, which empties the bus. */
  take(): Block {
    const { total, sources, gains, count } = this;
    this.count = 0;
    if (count === 0) return SILENCE;
    if (count === 1 && gains[0] === 1 && sources[0].length === BLOCK_FRAMES) return sources[0];
    total.fill(0);
    let k = 0;
    for (; k + 4 <= count; k += 4) this.addFour(k);
    for (; k < count; k++) this.addOne(k);
    return total;
  }

  private addOne(k: number): void {
    const { total } = this;
    const source = this.sources[k];
    const gain = this.gains[k];
    const first = this.firsts[k];
    for (let i = 0; i < BLOCK_FRAMES; i++) total[i] += gain * source[first + i];
  }

  /** A matrix or a room has dozens of terms, and four of them can share a pass over the sum. */
  private addFour(k: number): void {
    const { total, sources, gains, firsts } = this;
    const [a, b, c, d] = [sources[k], sources[k + 1], sources[k + 2], sources[k + 3]];
    const [ga, gb, gc, gd] = [gains[k], gains[k + 1], gains[k + 2], gains[k + 3]];
    const [fa, fb, fc, fd] = [firsts[k], firsts[k + 1], firsts[k + 2], firsts[k + 3]];
    for (let i = 0; i < BLOCK_FRAMES; i++)
      total[i] = total[i] + ga * a[fa + i] + gb * b[fb + i] + gc * c[fc + i] + gd * d[fd + i];
  }
}

/** The recent past of a signal, in one piece. */
export class History {
  readonly samples: Float64Array;
  private end: number;

  constructor(private readonly keptFrames: number) {
    this.samples = new Float64Array(2 * keptFrames + 4 * BLOCK_FRAMES);
    this.end = keptFrames;
  }

  /** Returns the index in `samples` at which the block now starts. */
  push(block: Block): number {
    if (this.end + BLOCK_FRAMES > this.samples.length) {
      this.samples.copyWithin(0, this.end - this.keptFrames, this.end);
      this.end = this.keptFrames;
    }
    this.samples.set(block, this.end);
    this.end += BLOCK_FRAMES;
    return this.end - BLOCK_FRAMES;
  }
}
