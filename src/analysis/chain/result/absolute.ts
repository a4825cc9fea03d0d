import { interpolate } from "../../../dsp/grid.js";
import { median } from "../../../dsp/statistics.js";
import type { ChannelResult, Curve } from "./result.js";

/** A channel's own curve, 0 dB at 1 kHz: its deviation, with its run's median put back. NaN outside that run's band. */
export function ownCurve(
  { frequenciesHz, median: common }: { frequenciesHz: number[]; median: Curve | null },
  own: ChannelResult["response"] | undefined,
  gridHz: number[],
): ChannelResult["response"] {
  if (!own || !common) return null;
  const inBand = (hz: number): boolean =>
    hz >= frequenciesHz[0] && hz <= frequenciesHz[frequenciesHz.length - 1];
  const total = (...curves: number[][]): number[] =>
    gridHz.map((hz) =>
      curves.reduce((sum, curve) => sum + interpolate(frequenciesHz, curve, hz), inBand(hz) ? 0 : NaN),
    );
  return {
    magnitudeDb: total(own.magnitudeDb, common.magnitudeDb),
    phaseDeg: total(own.phaseDeg, common.phaseDeg),
    uncertaintyDb: total(own.uncertaintyDb),
  };
}

type Timed = Pick<ChannelResult, "delayUs"> | null | undefined;

/** Without a loopback in both runs, only the differences between channels can be compared. */
export const commonDelayChangeUs = (now: Timed[], then: Timed[]): number =>
  median(
    now.map((channel, i) => (channel?.delayUs ?? NaN) - (then[i]?.delayUs ?? NaN)).filter(Number.isFinite),
  );
