import { interpolate } from "../../../dsp/grid.js";
import { median } from "../../../dsp/statistics.js";
import type { Trace } from "../../trace.js";
import type { ChannelResult, Curve } from "./result.js";

interface Run {
  frequenciesHz: number[];
  median: Curve | null;
}

type Curves = Pick<ChannelResult, "response"> & Partial<Pick<ChannelResult, "bass">>;

export const gridOfChannel = (run: Run, channel: Curves): number[] => (channel.bass ?? run).frequenciesHz;

/** A channel's own curve: its deviation, with its run's median put back. NaN outside its band. */
export function ownCurve(run: Run, channel: Curves | null, gridHz: number[]): Trace | null {
  const own = channel?.bass ?? channel?.response;
  if (!channel || !own) return null;
  const [frequenciesHz, common] = [gridOfChannel(run, channel), channel.bass ? null : run.median];
  const inBand = (hz: number): boolean =>
    hz >= frequenciesHz[0] && hz <= frequenciesHz[frequenciesHz.length - 1];
  const total = (...curves: (number[] | undefined)[]): number[] =>
    gridHz.map((hz) =>
      curves.reduce(
        (sum, curve) => sum + (curve ? interpolate(frequenciesHz, curve, hz) : 0),
        inBand(hz) ? 0 : NaN,
      ),
    );
  return {
    magnitudeDb: total(own.magnitudeDb, common?.magnitudeDb),
    phaseDeg: total(own.phaseDeg, common?.phaseDeg),
    uncertaintyDb: total(own.uncertaintyDb),
  };
}

type Timed = Pick<ChannelResult, "delayUs"> | null | undefined;

/** Without a loopback in both runs, only the differences between channels can be compared. */
export const commonDelayChangeUs = (now: Timed[], then: Timed[]): number =>
  median(
    now.map((channel, i) => (channel?.delayUs ?? NaN) - (then[i]?.delayUs ?? NaN)).filter(Number.isFinite),
  );
