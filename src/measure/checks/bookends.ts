import type { Samples } from "../../dsp/audio.js";
import { fractionalDelay } from "../../dsp/delay.js";
import { correlate } from "../../dsp/matched-filter.js";
import { median, peak } from "../../dsp/statistics.js";
import { toDb } from "../../dsp/units.js";
import { TakeError } from "../../errors.js";
import { remark } from "../../findings.js";
import type { Port } from "../../rig/wiring.js";
import { either } from "../../text/plain.js";
import type { AlignedTake } from "../align/align.js";
import { STEP_FRAMES } from "../align/clock.js";
import { markerSearch } from "../align/locate.js";
import { describeInput, DROPOUT_ADVICE, mutedStart, STEADY_GAIN_ADVICE } from "../model/take.js";
import { silentChannels } from "../response/silence.js";
import { MARKER_BAND, outputMarker, timingMarker } from "../stimulus/marker.js";
import { reflects } from "../stimulus/plan.js";
import type { TakeCheck } from "./check.js";

/** One input's answer to the same marker at the start and the end of the take. */
interface Ends {
  port: Port;
  /** The opening one over the closing one. */
  ratio: number;
}

/** Half a decibel. */
const MOST_CHANGE = 0.06;
/** Below this the opening marker did not get through at all. */
const MUTED_RATIO = 0.1;

/** The path must be the same at the end of a take as at its start, in its timing and in its gain. */
export const bookends: TakeCheck = {
  watch(take) {
    const ends = compareEnds(take);
    return {
      done({ responses, linear }) {
        // Encoded directions that agree with their components have shown the same already.
        const proven =
          linear && responses.sources.some(({ role }) => role === "check" || role === "direction");
        const [weaker, stronger] = [-1, 1].map((sign) =>
          ends.filter(({ ratio }) => sign * (ratio - 1) > MOST_CHANGE),
        );
        const namesOf = (some: Ends[]): string[] => some.map(({ port }) => port.name);
        const changeOf = ([{ port, ratio }]: Ends[]): string =>
          ratio < MUTED_RATIO
            ? `${describeInput(port)} missed the start of the stimulus`
            : `${describeInput(port)} began the take ${either(toDb(ratio), 1, "dB", "louder", "quieter")} than it ended`;
        // A steering decoder turns some feeds up and others down.
        if (!linear && ![weaker.length, stronger.length].includes(ends.length)) return [];
        if (stronger.length > 0 && !proven) {
          throw new TakeError(
            "unsteady-gain",
            `${changeOf(stronger)}. ${STEADY_GAIN_ADVICE}`,
            namesOf(stronger),
          );
        }
        if (weaker.length === 0) return [];
        // Each excitation's witness then shows that the path was fully awake for it.
        const witnessed = take.plan.witnessLeadFrames > 0 && weaker.every(({ ratio }) => ratio < MUTED_RATIO);
        const missing = silentChannels(responses, take.subject).length > 0;
        if (missing || !(proven || (witnessed && linear)))
          throw mutedStart(changeOf(weaker), namesOf(weaker));
        return [
          remark(
            "muted-start",
            namesOf(weaker),
            `${changeOf(weaker)}, but was awake for all that the result rests on.`,
          ),
        ];
      },
    };
  },
};

function compareEnds(take: AlignedTake): Ends[] {
  const { plan, clock } = take;
  if (plan.waveform.type === "impulse") return [];
  const marker = take.loopback ? outputMarker(plan) : timingMarker(plan);
  const frames = take.loopback ? plan.outputMarkerFrames : plan.markerFrames;
  const apart = frames.at(-1)! - frames[0];
  const search = markerSearch(clock.aligned, marker);
  const { length } = marker.samples;
  const reach = take.loopback ? plan.sampleRate >> 2 : plan.guardFrames;
  const expected = take.loopback ? take.lags : take.inputs.map((port) => ({ port, frame: 0 }));

  const closings = expected.flatMap(({ port, frame }) => {
    const at = frames[0] + frame + apart;
    // The capture may end before it, or a steering decoder may have muted this feed.
    const closing = search(port, at - reach, at + reach);
    return closing ? [{ port, closing, at }] : [];
  });
  const strongest = Math.max(...closings.map(({ closing }) => Math.abs(closing.gain)));
  return closings
    .filter(({ closing }) => Math.abs(closing.gain) > 0.01 * strongest)
    .map(({ port, closing, at }) => {
      const opening = search(port, at - apart - reach, at - apart + reach);
      const cut = (frame: number): Float32Array =>
        clock.aligned.read([port.channel - 1], frame - (length >> 2), length + (length >> 1))[0];
      // In a room several speakers play the marker into one microphone, which gives it no one arrival.
      const first = cut(opening && !reflects(take.subject) ? opening.frame : closing.frame - apart);
      const last = cut(closing.frame);
      const ratio = gainRatio(first, last, marker.samples);
      if (opening && take.loopback && !reflects(take.subject) && ratio > 1 - MOST_CHANGE) {
        const fraction = fractionalDelay(first, plan.sampleRate, MARKER_BAND)(last);
        refuseSlip(port, closing.frame - opening.frame - apart + fraction);
      }
      return { port, ratio };
    });
}

/** Over the main arrivals of the marker alone, and 1 where noise could explain the difference. */
function gainRatio(first: Samples, last: Samples, marker: Samples): number {
  const [a, b] = [first, last].map((cut) => correlate(cut, marker).subarray(0, cut.length - marker.length));
  const least = 0.3 * peak(b);
  let [opening, closing] = [0, 0];
  // With their neighbours, which makes the sums the same for any fraction of a frame.
  for (let n = 0; n < b.length; n++) {
    if (peak(b.subarray(Math.max(0, n - 3), n + 4)) < least) continue;
    opening += a[n] ** 2;
    closing += b[n] ** 2;
  }
  const ratio = Math.sqrt(opening / closing);
  const noise = 1.5 * median(b.map((value, n) => Math.abs(a[n] - ratio * value)));
  return Math.abs(ratio - 1) * Math.sqrt(closing) > 5 * noise ? ratio : 1;
}

function refuseSlip(port: Port, slip: number): void {
  if (Math.abs(slip) <= STEP_FRAMES) return;
  throw new TakeError(
    "dropout",
    `${describeInput(port)} ends the take ${either(slip, 1, "frames", "later", "earlier")} against the loopback than ` +
      `it began: its path dropped frames, or runs on another clock. ${DROPOUT_ADVICE}`,
    [port.name],
  );
}
