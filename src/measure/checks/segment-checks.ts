import type { Samples } from "../../dsp/audio.js";
import type { Deconvolver } from "../../dsp/deconvolve.js";
import { energy, peak, peakIndex } from "../../dsp/statistics.js";
import { SHORTEST_WINDOW_SECONDS } from "../../dsp/windowed-spectrum.js";
import { TakeError } from "../../errors.js";
import type { Finding } from "../../findings.js";
import type { Port } from "../../rig/wiring.js";
import { findBurst, findClicks, unexplained } from "./clicks.js";
import { DROPOUT_ADVICE, describeInput, portsOf, type Take } from "../model/take.js";
import { feedbackError, findEcho } from "./feedback.js";
import { describeFrame } from "../stimulus/plan.js";
import type { Segment } from "../response/segment-reader.js";

/** Where one impulse response peaks. */
export interface Arrival {
  /** The frame to window around: the peak, or where it was expected when none stands out. */
  centreFrame: number;
  found: boolean;
  /** The loopback, and every input within 20 dB of the strongest. */
  strong: boolean;
}

/** Peak over RMS; noise alone stays under 5.5. */
const LEAST_CREST = 7;

export function findArrivals(take: Take, deconvolver: Deconvolver, responses: Samples[]): Arrival[] {
  const { plan } = take;
  const { zeroFrame } = deconvolver;
  const from = zeroFrame - Math.min(plan.guardFrames, deconvolver.beforeFrames);
  const to = zeroFrame + deconvolver.afterFrames;
  const frames = responses.map((response) => peakIndex(response, from, to));
  const sizes = responses.map((response, c) => Math.abs(response[frames[c]]));
  const strongest = sizes
    .slice(0, take.inputs.length)
    .reduce((best, size, c) => (size > sizes[best] ? c : best), 0);
  const latest = zeroFrame + plan.tailFrames - SHORTEST_WINDOW_SECONDS.after * plan.sampleRate;

  const arrivals = portsOf(take).map((port, c): Arrival => {
    const found =
      sizes[c] > 1e-7 && sizes[c] ** 2 * (to - from) > LEAST_CREST ** 2 * energy(responses[c], from, to);
    const strong = found && (port === take.loopback || sizes[c] > 0.1 * sizes[strongest]);
    const late = frames[c] > latest;
    if (late && strong && sizes[c] > 1e-3) {
      const lateMs = ((1000 * (frames[c] - zeroFrame)) / plan.sampleRate).toFixed(0);
      throw new TakeError(
        "late-response",
        `${describeInput(port)} responds ${lateMs} ms after the others, which is past the silence left for it. ` +
          "Raise excitation.tailSeconds.",
        [port.name],
      );
    }
    return { centreFrame: frames[c], found: found && !late, strong: strong && !late };
  });
  // Crosstalk that is lost in the noise would have come with the path that caused it.
  const usual = arrivals[strongest].found ? frames[strongest] : zeroFrame;
  return arrivals.map((arrival) => (arrival.found ? arrival : { ...arrival, centreFrame: usual }));
}

/** Refuses feedback, and notes a single echo. */
export function checkEchoes(take: Take, responses: Samples[], arrivals: Arrival[]): Finding[] {
  const { plan } = take;
  const reachFrames = Math.min(plan.tailFrames, Math.round(0.2 * plan.sampleRate));
  return portsOf(take).flatMap((port, c): Finding[] => {
    if (!arrivals[c].strong || (take.subject === "room" && port !== take.loopback)) return [];
    const echo = findEcho(responses[c], arrivals[c].centreFrame, reachFrames, plan.sampleRate);
    // Distortion scatters spikes over the response to an MLS, so there only a repeating one counts.
    if (!echo || (plan.waveform.type === "mls" && echo.repeats !== "yes")) return [];
    const found = `an echo after ${echo.delayMs.toFixed(1)} ms, at ${echo.levelDb.toFixed(0)} dB`;
    if (echo.repeats !== "no") throw feedbackError(port, `hears ${found}`);
    const message =
      `${describeInput(port)} has ${found}; ` +
      "the responses leave out whatever comes later than 8 ms or 19 cycles in part or in full. " +
      "If the unit should have no echo, turn off direct monitoring.";
    return [{ code: "echo", severity: "warning", channels: [port.name], message }];
  });
}

/** A speaker's input that clicked in one segment. */
export interface Clicking {
  port: Port;
  startFrame: number;
  /** Of the first click, in the stimulus. */
  frame: number;
  /** Too often for a dropout. */
  throughout: boolean;
  /** Small enough for a steering decoder to have made it as it switched. */
  faint: boolean;
}

const clickError = ({ plan }: Take, port: Port, frame: number): TakeError =>
  new TakeError(
    "dropout",
    `${describeInput(port)} has a dropout or click ${describeFrame(plan, frame)}. ${DROPOUT_ADVICE}`,
    [port.name],
  );

/**
 * Looks for frames that were zeroed, or lost and made up for before the next marker. A cable has no clicks
 * of its own, so one on the loopback refuses the take at once.
 */
export function findClicking(
  take: Take,
  deconvolver: Deconvolver,
  startFrame: number,
  { responses, peaks }: Segment,
  arrivals: Arrival[],
): Clicking[] {
  if (!deconvolver.reconvolve) return [];
  const { plan } = take;
  const steady = plan.waveform.type === "mls";
  const watched = portsOf(take)
    .map((port, c) => ({ port, c }))
    .filter(({ port, c }) => port === take.loopback || (arrivals[c].strong && take.subject !== "room"));
  const residuals = unexplained(
    deconvolver,
    watched.map(({ c }) => responses[c]),
    watched.map(({ c }) => arrivals[c].centreFrame),
    plan.sampleRate,
  );
  const loudest = Math.max(...peaks.slice(0, take.inputs.length));
  return watched.flatMap(({ port, c }, k): Clicking[] => {
    const cable = port === take.loopback;
    const least = Math.max(4e-5, cable ? 1e-3 * peaks[c] : 2e-3 * loudest);
    // A channel that is later than the rest still holds a marker before its sweep begins.
    const begins = arrivals[c].centreFrame - deconvolver.zeroFrame + 0.9 * plan.guardFrames;
    const clicks = findClicks(residuals[k], least, steady ? 0 : Math.round(begins));
    const first = clicks.at(0) ?? (steady ? findBurst(residuals[k], 0.03 * loudest) : undefined);
    if (first === undefined) return [];
    const frame = startFrame + deconvolver.cutStartFrame + first;
    if (cable) throw clickError(take, port, frame);
    return [
      {
        port,
        startFrame,
        frame,
        throughout: clicks.length > 12,
        faint: peak(residuals[k].subarray(first, first + 2048)) < 0.05 * loudest,
      },
    ];
  });
}

/** Clicks in one place are a dropout. A unit that clips, gates or switches makes them again and again. */
export function judgeClicking(take: Take, clicking: Clicking[], linear: boolean): Finding[] {
  if (clicking.length === 0) return [];
  const [{ port, frame, startFrame }] = clicking;
  if (
    clicking.every((one) => one.startFrame === startFrame && !one.throughout) &&
    (linear || clicking.some(({ faint }) => !faint))
  )
    throw clickError(take, port, frame);
  const message =
    `${describeInput(port)} clicks, first ${describeFrame(take.plan, frame)}, and the responses ` +
    "may be off. Either the unit clips, gates or switches, or its own audio drops out. Measure again at a lower level.";
  const channels = [...new Set(clicking.map((one) => one.port.name))];
  return [{ code: "clicks", severity: "warning", channels, message }];
}
