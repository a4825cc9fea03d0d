import type { AudioSource } from "../../dsp/audio.js";
import { fractionalDelay } from "../../dsp/delay.js";
import { interpolate } from "../../dsp/grid.js";
import type { Match } from "../../dsp/matched-filter.js";
import { resampledSource, shiftedSource } from "../../dsp/resample.js";
import { differencePower, energy, fitLine, median, sum } from "../../dsp/statistics.js";
import { InputError, TakeError, type AmbirigError } from "../../errors.js";
import type { Port } from "../../rig/wiring.js";
import { fixed } from "../../text/plain.js";
import { describeInput, DROPOUT_ADVICE, indicesOf, mutedStart, type Take } from "../model/take.js";
import { MARKER_BAND, timingMarker } from "../stimulus/marker.js";
import { describeFrame, reflects, waveformFrames } from "../stimulus/plan.js";
import { markerSearch, MOST_DRIFT, type MarkerSearch } from "./locate.js";

/** The capture on the stimulus's clock: frame n of `aligned` is frame n of the stimulus, on the reference. */
export interface Clock {
  aligned: AudioSource;
  /** The capture frame, at the plan's rate, of the stimulus's first frame. */
  offsetFrames: number;
  driftPpm: number;
  /** The treble power of each marker, which a steady path leaves the same. */
  markerPowers: number[];
  /** How late `aligned` still is at a frame: wander, and drift too small to resample. */
  residualFramesAt(frame: number): number;
}

/** A marker this far from where its neighbours put it means lost or repeated frames. */
export const STEP_FRAMES = 0.4;
/** Drift within one excitation that stays under 0.05° at 20 kHz needs no resampling. */
const NEGLIGIBLE_FRAMES = 3e-4;

/** Follows the markers through `source`, which is the capture at the plan's nominal rate. */
export function followClock(
  take: Take,
  source: AudioSource,
  search: MarkerSearch,
  start: { frame: number; port: Port },
): Clock {
  const { plan } = take;
  const planned = plan.markerFrames;
  const marker = timingMarker(plan);
  const margin = marker.samples.length >> 2;
  const cut = (frame: number): Float32Array =>
    source.read(
      [start.port.channel - 1],
      frame - marker.leadFrames - margin,
      marker.samples.length + 2 * margin,
    )[0];

  // Each marker is timed against the first as captured, so the path's own response cancels.
  const first = cut(start.frame);
  const lagBehindFirst = fractionalDelay(first, plan.sampleRate, MARKER_BAND);
  // Among reflections no one arrival is the strongest every time, but their pattern stays.
  const searchAsCaptured = markerSearch(source, {
    samples: Float64Array.from(first),
    leadFrames: marker.leadFrames + margin,
  });
  const searches = reflects(take.subject) && !take.loopback ? [searchAsCaptured, search] : [search];
  const near = (frame: number, reach: number): Match | undefined =>
    searches.reduce<Match | undefined>(
      (match, next) => match ?? next(start.port, frame - reach, frame + reach),
      undefined,
    );
  const found = [start.frame];
  for (let k = 1; k < planned.length; k++) {
    const interval = planned[k] - planned[k - 1];
    const expected = Math.round(found[k - 1]) + interval;
    const reach = Math.ceil(MOST_DRIFT * interval) + margin;
    const match =
      (alike(first, cut(expected)) ? { frame: expected } : undefined) ??
      near(expected, reach) ??
      near(expected, interval >> 2);
    if (!match) {
      refuseLostStart(take, source, search, start, k, Math.round(found[k - 1]));
      throw missingMarkerError(take, k, expected + reach + marker.samples.length > source.frameCount);
    }
    found.push(match.frame + lagBehindFirst(cut(match.frame)));
  }
  const markerPowers = found.map((frame) => differencePower(cut(Math.round(frame))));
  refuseSteps(take, found, markerPowers);
  refuseExtraPulses(take, search, start.port, found);

  const late = found.map((frame, k) => frame - planned[k]);
  const { slope, intercept } = fitLine(planned, late);
  const ratio = take.capture.sampleRate / plan.sampleRate;
  const smear = Math.abs(slope) * waveformFrames(plan.waveform);
  const resample = ratio !== 1 || smear > NEGLIGIBLE_FRAMES || Math.abs(slope) * plan.frameCount > 0.5;

  // Where the first marker really lies; it only matters when no loopback takes the fraction out.
  const template = new Float64Array(marker.samples.length + 2 * margin);
  template.set(marker.samples, margin);
  const fraction = resample ? fractionalDelay(template, plan.sampleRate, MARKER_BAND)(first) : 0;
  const offsetFrames = resample ? intercept + fraction : late[0];
  const residuals = late.map((frames, k) => frames - (resample ? intercept + slope * planned[k] : late[0]));
  return {
    aligned: resample
      ? resampledSource(take.capture, plan.sampleRate, ratio * (1 + slope), ratio * offsetFrames)
      : shiftedSource(source, offsetFrames),
    offsetFrames,
    driftPpm: slope * 1e6,
    markerPowers,
    residualFramesAt: (frame) => interpolate(planned, residuals, frame),
  };
}

/** Whether two cuts rise and fall together, as they do on one clock; that saves the search. */
function alike(a: Float32Array, b: Float32Array): boolean {
  let [both, first, second] = [0, 0, 0];
  for (let i = 1; i < a.length; i++) {
    const stepA = a[i] - a[i - 1];
    const stepB = b[i] - b[i - 1];
    both += stepA * stepB;
    first += stepA * stepA;
    second += stepB * stepB;
  }
  return both > 0.95 * Math.sqrt(first * second);
}

/** The markers are all alike, so when they run out with the stimulus, the missing ones were the first. */
function refuseLostStart(
  { plan, inputs }: Take,
  source: AudioSource,
  search: MarkerSearch,
  start: { frame: number; port: Port },
  foundCount: number,
  lastFrame: number,
): void {
  const { markerFrames, sampleRate } = plan;
  const lostFrames = markerFrames[markerFrames.length - foundCount] - markerFrames[0];
  if (plan.waveform.type === "impulse" || start.frame < lostFrames + plan.silence.frameCount / 2) return;
  if (lastFrame + plan.frameCount - markerFrames.at(-1)! > source.frameCount) return;
  // A break in mid-take is followed by the rest of the take.
  const interval = markerFrames[1] - markerFrames[0];
  const powerOf = (frame: number, count: number): number =>
    sum(source.read(indicesOf([...inputs, start.port]), frame, count).map((samples) => energy(samples))) /
    count;
  // A late unit is still sounding when the capture ends.
  const from = lastFrame + plan.segments[0].startFrame - markerFrames[0];
  const [rest, quiet] = [source.frameCount - from, plan.silence.frameCount >> 1];
  if (rest < interval && powerOf(from, rest) > 10 * powerOf(start.frame - 2 * quiet, quiet)) return;
  if (search(start.port, lastFrame + (interval >> 1), lastFrame + plan.frameCount)) return;
  const found = `${describeInput(start.port)} lacks the first ${fixed(lostFrames / sampleRate, 1, "s")} or so of the stimulus`;
  throw mutedStart(found, [start.port.name]);
}

function refuseSteps({ plan }: Take, found: number[], markerPowers: number[]): void {
  const planned = plan.markerFrames;
  const intervals = planned.slice(1).map((frame, k) => frame - planned[k]);
  const gained = intervals.map((interval, k) => found[k + 1] - found[k] - interval);
  let drift = median(gained.map((frames, k) => frames / intervals[k]));
  // Two markers alone cannot tell drift from a dropout, but drift is hardly ever a whole number of frames.
  if (gained.length === 1 && Math.abs(gained[0] - Math.round(gained[0])) < 0.003) drift = 0;
  const steps = gained.map((frames, k) => frames - drift * intervals[k]);
  const worst = steps.reduce((best, step, k) => (Math.abs(step) > Math.abs(steps[best]) ? k : best), 0);
  if (Math.abs(steps[worst]) > STEP_FRAMES) {
    // A speaker that joins in changes the markers' shape, and so their time.
    if (markerPowers.at(-1)! > 1.15 * markerPowers[0])
      throw mutedStart("The stimulus grows louder as it goes", []);
    const count = Math.max(1, Math.round(Math.abs(steps[worst])));
    const what = `${count === 1 ? "One frame was" : `${count} frames were`} ${steps[worst] < 0 ? "lost" : "repeated or inserted"}`;
    const [from, to] = [planned[worst], planned[worst + 1]].map((frame) => fixed(frame / plan.sampleRate, 2));
    throw new TakeError(
      "dropout",
      `${what} between ${from} and ${to} s into the stimulus. ${DROPOUT_ADVICE}`,
    );
  }
  if (Math.abs(drift) > MOST_DRIFT) {
    throw new TakeError(
      "clock-drift",
      `The capture's clock is off by ${fixed(drift * 1e6, 0, "ppm")}, and at most ${MOST_DRIFT * 1e6} can be ` +
        "corrected. Check the sample rates and the clock source of both devices.",
    );
  }
}

/** Sync pulses carry no identity, so a longer protocol shows only by going on. */
function refuseExtraPulses(
  { plan, loopback }: Take,
  search: MarkerSearch,
  port: Port,
  found: number[],
): void {
  if (plan.waveform.type !== "impulse" || !loopback) return;
  const next = Math.round(2 * found.at(-1)! - found.at(-2)!);
  if (!search(port, next - 8, next + 8)) return;
  throw new InputError(
    "wrong-stimulus",
    `The recording has more than the ${found.length} sync pulses of this stimulus. ` +
      "Set excitation.directions as it was played, or name the file with --stimulus.",
  );
}

function missingMarkerError(take: Take, index: number, pastTheEnd: boolean): AmbirigError {
  const { plan } = take;
  if (pastTheEnd || (take.recorded && index === plan.markerFrames.length - 1)) return truncatedError(take);
  const where = describeFrame(plan, plan.markerFrames[index]);
  return new TakeError(
    "dropout",
    `The signal breaks off ${where}: a timing marker is missing. ${DROPOUT_ADVICE}`,
  );
}

export function truncatedError({ plan, capture, recorded }: Take): AmbirigError {
  const message =
    `The capture is truncated: its ${fixed(capture.frameCount / capture.sampleRate, 2, "s")} do not hold the whole ` +
    `${fixed(plan.frameCount / plan.sampleRate, 2, "s")} stimulus with the silence at its start. ` +
    "Start recording before playback, and stop once the unit has fallen silent.";
  return recorded ? new InputError("truncated", message) : new TakeError("truncated", message);
}
