import { nearestIndex } from "../../../dsp/grid.js";
import { unwrappedPhase } from "../../../dsp/spectrum.js";
import { median } from "../../../dsp/statistics.js";
import { round, toDb, toDegrees, wrapDegrees } from "../../../dsp/units.js";
import type { Estimate } from "../result/checks.js";
import { gainAt, type Reading, REFERENCE_HZ } from "./transfer.js";
import type { ChannelResult, MedianChannel } from "../result/result.js";

/** Noise moves the phase by as many radians as it moves the magnitude in nepers. */
export const UNCERTAINTY_DEG_PER_DB = toDegrees(1) / toDb(Math.E);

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

export function difference(a: Estimate, b: Estimate): Estimate {
  return { value: a.value - b.value, uncertainty: Math.hypot(a.uncertainty, b.uncertainty) };
}

function shapeOf({ aligned, gainDb }: Reading, gridHz: Float64Array, band: number[]) {
  const phase = unwrappedPhase(aligned);
  const turns = Math.round(phase[nearestIndex(gridHz, REFERENCE_HZ)] / (2 * Math.PI));
  return {
    magnitudeDb: band.map((i) => difference(gainAt(aligned, i), gainDb)),
    phaseDeg: band.map((i) => toDegrees(phase[i]) - 360 * turns),
  };
}

/** The median of the channels that gave a signal, and each against it. Curves hold the points of `band`. */
export function againstMedian(
  readings: (Reading | null)[],
  gridHz: Float64Array,
  band: number[],
): { median: MedianChannel | null; deviations: (Deviation | null)[] } {
  const all = readings.map((reading) => reading && { ...reading, ...shapeOf(reading, gridHz, band) });
  const live = all.filter((reading) => reading !== null);
  if (live.length === 0) return { median: null, deviations: all.map(() => null) };

  const gainDb = medianOf(live.map((reading) => reading.gainDb));
  const delayUs = medianOf(live.map((reading) => reading.delayUs));
  const magnitudeDb = band.map((_, k) => medianOf(live.map((reading) => reading.magnitudeDb[k])));
  const phaseDeg = band.map((_, k) => median(live.map((reading) => reading.phaseDeg[k])));

  const deviationOf = (reading: (typeof live)[number]): Deviation => {
    const magnitude = reading.magnitudeDb.map((point, k) => difference(point, magnitudeDb[k]));
    return {
      gainDb: difference(reading.gainDb, gainDb),
      delayUs: difference(reading.delayUs, delayUs),
      response: {
        magnitudeDb: magnitude.map(({ value }) => round(value, 3)),
        phaseDeg: reading.phaseDeg.map((value, k) => round(wrapDegrees(value - phaseDeg[k]), 2)),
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
    deviations: all.map((reading) => reading && deviationOf(reading)),
  };
}
