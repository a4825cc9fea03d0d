import { nearestIndex } from "../../../dsp/grid.js";
import { unwrappedPhase } from "../../../dsp/spectrum.js";
import { median } from "../../../dsp/statistics.js";
import { round, toDegrees, wrapDegrees } from "../../../dsp/units.js";
import { difference, type Estimate } from "../../limits.js";
import { gainAt, type Transfer, REFERENCE_HZ } from "./transfer.js";
import type { ChannelResult, MedianChannel } from "../result/result.js";

/** How one channel differs from the median one. */
export interface Deviation {
  gainDb: Estimate;
  delayUs: Estimate;
  response: NonNullable<ChannelResult["response"]>;
}

function medianOf(estimates: Estimate[]): Estimate {
  return {
    value: median(estimates.map(({ value }) => value)),
    // Where channels really differ, the median is one of them, and as uncertain.
    uncertainty: median(estimates.map(({ uncertainty }) => uncertainty)),
  };
}

function shapeOf({ aligned, gainDb }: Transfer, gridHz: Float64Array, band: number[], referenceHz: number) {
  const phase = unwrappedPhase(aligned);
  const turns = Math.round(phase[nearestIndex(gridHz, referenceHz)] / (2 * Math.PI));
  return {
    magnitudeDb: band.map((i) => difference(gainAt(aligned, i), gainDb)),
    phaseDeg: band.map((i) => toDegrees(phase[i]) - 360 * turns),
  };
}

/** The median of the channels that gave a signal, and each against it. Curves hold the points of `band`. */
export function againstMedian(
  transfers: (Transfer | null)[],
  gridHz: Float64Array,
  band: number[],
  referenceHz = REFERENCE_HZ,
): { median: MedianChannel | null; deviations: (Deviation | null)[] } {
  const all = transfers.map(
    (transfer) => transfer && { ...transfer, ...shapeOf(transfer, gridHz, band, referenceHz) },
  );
  const live = all.filter((transfer) => transfer !== null);
  if (live.length === 0) return { median: null, deviations: all.map(() => null) };

  const gainDb = medianOf(live.map((transfer) => transfer.gainDb));
  const delayUs = medianOf(live.map((transfer) => transfer.delayUs));
  const magnitudeDb = band.map((_, k) => medianOf(live.map((transfer) => transfer.magnitudeDb[k])));
  const phaseDeg = band.map((_, k) => median(live.map((transfer) => transfer.phaseDeg[k])));

  const deviationOf = (transfer: (typeof live)[number]): Deviation => {
    const magnitude = transfer.magnitudeDb.map((point, k) => difference(point, magnitudeDb[k]));
    return {
      gainDb: difference(transfer.gainDb, gainDb),
      delayUs: difference(transfer.delayUs, delayUs),
      response: {
        magnitudeDb: magnitude.map(({ value }) => round(value, 3)),
        phaseDeg: transfer.phaseDeg.map((value, k) => round(wrapDegrees(value - phaseDeg[k]), 2)),
        uncertaintyDb: magnitude.map(({ uncertainty }) => round(uncertainty, 3)),
      },
    };
  };
  return {
    median: {
      gainDb: round(gainDb.value, 4),
      delayUs: round(delayUs.value, 3),
      magnitudeDb: magnitudeDb.map(({ value }) => round(value, 3)),
      phaseDeg: phaseDeg.map((value) => round(value, 2)),
    },
    deviations: all.map((transfer) => transfer && deviationOf(transfer)),
  };
}
