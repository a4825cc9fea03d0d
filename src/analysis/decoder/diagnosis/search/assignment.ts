import { transpose } from "../../../../dsp/linalg.js";
import { energy, inner } from "../../../../dsp/statistics.js";
import type { Trial } from "./fault.js";
import { predictedColumns, type Wiring } from "./wiring.js";

function unit(values: number[]): number[] {
  const size = Math.sqrt(energy(values)) || 1;
  return values.map((value) => value / size);
}

/** A column's size does not depend on the order of the speakers, so it can be taken out first. */
const patternsOf = (columns: number[][]): number[][] => transpose(columns.map(unit)).map(unit);

/**
 * Gives each speaker the feed that it is most like, the closest likeness first. Where a whole loom is in
 * another order, no single swap leads towards it.
 */
export function reassigned({ band, wiring, reference, fit }: Trial): Wiring {
  if (fit.columns.length === 0) return wiring;
  const predicted = predictedColumns(wiring, reference);
  const measured = patternsOf(fit.columns.map((c) => band[c].gains));
  const expected = patternsOf(fit.columns.map((c) => predicted[c] ?? []));
  const pairs = measured.flatMap((row, speaker) =>
    expected.map((other, place) => ({
      speaker,
      feed: wiring.feeds[place],
      likeness: Math.abs(inner(row, other)),
    })),
  );
  const feeds = wiring.feeds.map(() => -1);
  for (const { speaker, feed } of pairs.sort((a, b) => b.likeness - a.likeness)) {
    if (feeds[speaker] < 0 && !feeds.includes(feed)) feeds[speaker] = feed;
  }
  return { ...wiring, feeds };
}
