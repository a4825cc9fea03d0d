import { encode } from "../../../ambisonics/conventions.js";
import { exactDecoder, reproducibleAcns } from "../../../ambisonics/decoder.js";
import type { Direction } from "../../../ambisonics/geometry.js";
import { bFormatOf, SUMS } from "../../../ambisonics/uhj.js";
import { type Matrix } from "../../../dsp/linalg.js";
import { combine, magnitudeAt, type Response } from "../../../dsp/spectrum.js";
import { inner, sum } from "../../../dsp/statistics.js";

export const [W, X, Y] = [0, 1, 2];
export const [S, D, T] = [0, 1, 2];

/** [speaker][L, R, T, Q]. */
export type Feeds = Response[][];

/** How these speakers turn into W, X, Y and perhaps Z, and back. */
export interface Layout {
  /** [component][speaker], to FuMa times √2. */
  encoder: Matrix;
  /** [speaker][component]: the exact decoder. */
  decoder: Matrix;
  /** Whether the speakers can reproduce all of W, X and Y. */
  surrounds: boolean;
}

/**
 * What a unit makes of its inputs before it decodes for the speakers, found by encoding the feeds again. The
 * shelves, NFC and layout knob are still in it, each as a factor on whole components.
 */
export interface Stage {
  /** [W, X, Y, Z][S, D, T, Q]. */
  terms: Response[][];
  /**
   * Per signal, the size of what no component accounts for. Unequal feeds leave it, and they leak about as much
   * of one component into another.
   */
  strays: Float64Array[];
  /** How many more speakers than components there are. */
  spare: number;
}

export function layoutOf(speakers: readonly Direction[], components: readonly unknown[]): Layout {
  const all = bFormatOf({ components }).map(({ acn }) => acn);
  const kept = reproducibleAcns(speakers, all);
  const acns = all.filter((acn, b) => b <= Y || kept.includes(acn));
  return {
    encoder: acns.map((acn) => speakers.map((speaker) => Math.SQRT2 * encode("fuma", [acn], speaker)[0])),
    decoder: exactDecoder(speakers, acns, "fuma").map((row) => row.map((gain) => Math.SQRT1_2 * gain)),
    surrounds: acns.every((acn) => kept.includes(acn)),
  };
}

/** Real mixes of the rows. */
export const mixRows = (mixes: Matrix, rows: Feeds): Feeds =>
  mixes.map((weights) =>
    rows[0].map((_, c) =>
      combine(
        rows.map((row) => row[c]),
        weights,
      ),
    ),
  );

/** [speaker][speaker]: the feeds, less `shares` of each component that they hold. */
export const without = ({ encoder, decoder }: Layout, shares: (component: number) => number): Matrix =>
  decoder.map((row, s) =>
    decoder.map(
      (_, other) =>
        Number(s === other) -
        inner(
          row,
          encoder.map((gains, b) => shares(b) * gains[other]),
        ),
    ),
  );

/** From the responses to L and R to those to S and D. */
export const bySignal = (row: Response[]): Response[] =>
  row.map((own, k) => (k > D ? own : combine(row.slice(0, 2), [0.5, 0.5 * SUMS[k][1]])));

export function stageOf(layout: Layout, feeds: Feeds): Stage {
  const signals = feeds.map(bySignal);
  const terms = mixRows(layout.encoder, signals);
  const decoded = mixRows(layout.decoder, terms);
  const spare = Math.max(0, feeds.length - terms.length);
  const strays = signals[0].map((_, k) => {
    const rest = signals.map((row, s) => combine([row[k], decoded[s][k]], [1, -1]));
    return rest[0].re.map(
      (_, i) => spare && Math.sqrt((feeds.length * sum(rest.map((one) => magnitudeAt(one, i) ** 2))) / spare),
    );
  });
  return { terms, strays, spare };
}

/** The RMS size of a response at these points, without the share that noise adds. */
export const sizeOf = (response: Response, indices: readonly number[]): number =>
  Math.sqrt(
    Math.max(0, sum(indices.map((i) => magnitudeAt(response, i) ** 2 - response.sigma[i] ** 2))) /
      indices.length,
  );
