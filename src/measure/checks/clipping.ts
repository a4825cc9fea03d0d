import { peak } from "../../dsp/statistics.js";
import { TakeError } from "../../errors.js";
import type { Port } from "../../rig/wiring.js";
import type { LocatedTake } from "../align/align.js";
import { type Take, CLIPPING_ADVICE, describeInput, portsOf } from "../model/take.js";
import type { TakeCheck } from "./check.js";
import { recordedSamples } from "./samples.js";

const FULL_SCALE = 0.999;
/** -1 dBFS: many converters saturate a little below full scale. */
const NEARLY_FULL = 0.89;
/** One step of a 16-bit word, with room for rounding. */
const SAME_SAMPLE = 4e-5;

/** A port's peak, if it is nearly full, and the first frame that is. */
interface Peak {
  port: Port;
  size: number;
  frame: number;
}

export const clipping: TakeCheck = {
  scan(take) {
    const peaks = portsOf(take).map((port): Peak => ({ port, size: 0, frame: -1 }));
    return {
      block: ({ startFrame, channels }) =>
        channels.forEach((samples, c) => {
          const size = peak(samples);
          if (size < NEARLY_FULL) return;
          peaks[c].size = Math.max(peaks[c].size, size);
          if (peaks[c].frame < 0)
            peaks[c].frame = startFrame + samples.findIndex((x) => Math.abs(x) >= NEARLY_FULL);
        }),
      located: () => judgePeaks(take, peaks),
    };
  },
};

function judgePeaks(take: LocatedTake, peaks: Peak[]): TakeError | undefined {
  const { where } = recordedSamples(take);
  // Floating-point audio that goes on past full scale was not clipped.
  const loud = peaks.filter(
    ({ port, size, frame }) => size > 0 && size <= 1.0001 && !isUnitPulse(take, port, frame),
  );
  const errorOf = (clipped: Peak[]): TakeError =>
    new TakeError(
      "clipping",
      `${describeInput(clipped[0].port)} clipped ${where(clipped[0].frame)}` +
        `${clipped.length > 1 ? `, as did ${clipped.length - 1} more` : ""}. ${CLIPPING_ADVICE}`,
      clipped.map(({ port }) => port.name),
    );

  const clipped = loud.filter(({ port, size }) => size >= FULL_SCALE && pilesUp(take, port, size));
  if (clipped.length > 0) throw errorOf(clipped);
  const normalised = loud.some(({ size }) => size >= FULL_SCALE);
  return loud.length > 0 && !normalised ? errorOf(loud) : undefined;
}

/** A sync pulse that was recorded directly is one sample, and may be meant to be at full scale. */
function isUnitPulse({ plan, capture, loopback }: Take, port: Port, frame: number): boolean {
  if (plan.waveform.type !== "impulse" || port !== loopback) return false;
  const [[before, , after]] = capture.read([port.channel - 1], frame - 1, 3);
  return before === 0 && after === 0;
}

/**
 * Clipping gathers samples at the very top. A wave that only touches it, as in a normalised recording, spends
 * a tenth as long within one step of its peak as within a hundred.
 */
function pilesUp(take: LocatedTake, port: Port, size: number): boolean {
  let [atTop, nearTop] = [0, 0];
  for (const { channels } of recordedSamples(take).blocksOf([port])) {
    for (const sample of channels[0]) {
      const below = size - Math.abs(sample);
      if (below < SAME_SAMPLE) atTop++;
      if (below < 100 * SAME_SAMPLE) nearTop++;
    }
  }
  // The markers are all alike, so one of them at the top means that all are.
  const { waveform, markerFrames } = take.plan;
  return atTop > 2 + (waveform.type === "impulse" ? 0 : markerFrames.length) && atTop > 0.3 * nearTop;
}
