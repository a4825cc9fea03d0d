import type { Response } from "../../dsp/spectrum.js";
import { TakeError } from "../../errors.js";
import type { Finding } from "../../findings.js";
import type { AlignedTake, LocatedTake } from "../align/align.js";
import type { TakeResponses } from "../model/responses.js";
import type { OpenTake } from "../response/segment-reader.js";
import type { Segment, Segments } from "../response/segments.js";

/**
 * One thing that can be wrong with a take, looked for at the stage where it shows. Each hook throws a TakeError
 * to refuse the take.
 */
export interface TakeCheck {
  /** For a check of every sample as recorded. All such share one pass, and then go on as what this gives. */
  scan?(take: LocatedTake): TakeCheck & { block(block: Block): void };
  /** The stimulus has been found. May return an error that would explain whatever fails later. */
  located?(take: LocatedTake): TakeError | void;
  aligned?(take: AlignedTake): void;
  watch?(take: OpenTake, grid: Grid): Watcher;
}

/** Per port, and lent. */
export interface Block {
  startFrame: number;
  channels: Float32Array[];
}

export type Grid = Omit<Segments, "each">;

/** Follows one take through its segments. */
export interface Watcher {
  /** True if the segment is spoiled, and should give way to the redundancy. */
  segment?(segment: Segment): boolean;
  done(outcome: Outcome): Finding[];
}

export interface Outcome {
  /** May be amended. */
  responses: TakeResponses;
  /** Whether the encoded directions are the sum of their components; true where there are none. */
  linear: boolean;
  /** By their indices, the segments that nothing rests on any more. */
  leftOut: Set<number>;
}

/** Widens a response's errors by an independent one of this size. */
export function widen({ sigma }: Response, errorAt: (index: number) => number): void {
  sigma.forEach((value, i) => (sigma[i] = Math.hypot(value, errorAt(i))));
}
