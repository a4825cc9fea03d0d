import type { Samples } from "../../dsp/audio.js";
import { remembered } from "../../dsp/engines/remember.js";
import { analysisGridHz } from "../../dsp/grid.js";
import { energy, median, peak } from "../../dsp/statistics.js";
import { rise } from "../../dsp/taper.js";
import { SHORTEST_WINDOW_SECONDS } from "../../dsp/windowed-spectrum.js";
import { TakeError } from "../../errors.js";
import { caution, type Finding } from "../../findings.js";
import type { Port } from "../../rig/wiring.js";
import { DROPOUT_ADVICE, INTERFERENCE_ADVICE, describeInput, portsOf } from "../model/take.js";
import type { OpenTake } from "../response/segment-reader.js";
import type { Segment } from "../response/segments.js";
import { describeFrame, loopbackShareOf, reflects } from "../stimulus/plan.js";
import { widen, type Outcome, type TakeCheck } from "./check.js";

const BLOCK_FRAMES = 288;

/** A port that clicked in one segment. */
interface Clicking {
  segment: number;
  port: Port;
  /** Of the first click, in the stimulus. */
  frame: number;
  count: number;
  /** Small enough for a tick, or for a steering decoder as it switches. A dropout is as large as the signal. */
  faint: boolean;
}

/** More than these in one segment are too many for a dropout. */
const MOST_CLICKS = 12;

const gridHz = analysisGridHz();

/** Ticks, and frames that were zeroed, or lost and made up for before the next marker. */
export const clicks: TakeCheck = {
  watch(take) {
    const found: Clicking[] = [];
    return {
      segment(segment) {
        const clicking = findClicking(take, segment);
        found.push(...clicking);
        return clicking.length > 0;
      },
      done: (outcome) => judgeClicking(take, found, outcome),
    };
  },
};

function findClicking(
  take: OpenTake,
  { index, startFrame, responses, peaks, arrivals, paths }: Segment,
): Clicking[] {
  const { plan, deconvolver } = take;
  const { reconvolve } = deconvolver;
  if (!reconvolve) return [];
  const steady = plan.waveform.type === "mls";
  const watched = portsOf(take)
    .map((port, c) => ({ port, c }))
    .filter(({ port, c }) => port === take.loopback || (arrivals[c].strong && !reflects(take.subject)));
  const loudest = Math.max(...peaks.slice(0, take.inputs.length));
  const share = loopbackShareOf(plan, plan.sources[plan.segments[index].source]);
  return watched.flatMap(({ port, c }): Clicking[] => {
    const residual = unexplained(reconvolve, responses[c], arrivals[c].centreFrame, plan.sampleRate);
    const cable = port === take.loopback;
    const signal = cable ? peaks[c] : loudest;
    const least = Math.max(4e-5, (cable ? 1e-3 : 2e-3) * signal);
    // A channel that is later than the rest still holds a marker before its sweep begins.
    const begins = arrivals[c].centreFrame - deconvolver.zeroFrame + 0.9 * plan.guardFrames;
    const frames = findClicks(residual, least, steady ? 0 : Math.round(begins));
    const first =
      frames.at(0) ?? (steady ? findBurst(residual, 0.03 * Math.max(loudest, signal)) : undefined);
    if (first === undefined) return [];
    const around = residual.subarray(Math.max(0, first - 32), first + 2048);
    // A tick has its energy at every frequency, and most of them lie outside the band that it is seen in.
    const power = 4 * energy(around);
    if (frames.length === 1)
      widen(paths[c].response, (i) => Math.sqrt(power / deconvolver.powerAt(gridHz[i])));
    const frame = startFrame + deconvolver.cutStartFrame + first;
    const faint = (cable && share < 1) || peak(around) < 0.05 * signal;
    return [{ segment: index, port, frame, count: frames.length, faint }];
  });
}

/** Clicks in one place are a dropout or a tick. A unit that clips, gates or switches makes them again and again. */
function judgeClicking(
  take: OpenTake,
  clicking: Clicking[],
  { leftOut, linear, responses }: Outcome,
): Finding[] {
  if (clicking.length === 0) return [];
  const onCable = clicking.filter(({ port }) => port === take.loopback);
  const onInputs = clicking.filter(({ port }) => port !== take.loopback);
  const inOnePlace = (some: Clicking[]): boolean =>
    some.every(({ segment, count }) => segment === some[0].segment && count <= MOST_CLICKS);
  const rests = clicking.filter(({ segment }) => !leftOut.has(segment));
  const mendable = take.recorded || take.lastChance;

  // A cable has no clicks of its own. One click is bounded by its size, but a gap between two is not.
  const dropout = [...onCable, ...(inOnePlace(onInputs) ? onInputs : [])].find(
    (one) => !one.faint && !(mendable && (leftOut.has(one.segment) || one.count === 1)),
  );
  if (dropout) {
    const message = `${describeInput(dropout.port)} has a dropout or click ${describeFrame(take.plan, dropout.frame)}. ${DROPOUT_ADVICE}`;
    throw new TakeError("dropout", message, [dropout.port.name]);
  }
  const repeated = rests.filter(({ port }) => port !== take.loopback);
  if (repeated.length === 0) return [];
  if (linear && repeated.every(({ count }) => count === 1) && inOnePlace(repeated)) {
    const loud = repeated.find(({ faint }) => !faint);
    if (!loud) return [];
    responses.disturbed = true;
    const message = `There was a click ${describeFrame(take.plan, loud.frame)}. ${INTERFERENCE_ADVICE}`;
    return [caution("interference", [], message)];
  }
  const message =
    `${describeInput(repeated[0].port)} clicks, first ${describeFrame(take.plan, repeated[0].frame)}, and the responses ` +
    "may be off. Either the unit clips, gates or switches, or its own audio drops out. Measure again at a lower level.";
  return [caution("clicks", [...new Set(repeated.map(({ port }) => port.name))], message)];
}

const notchOf = remembered(1, (before: number, after: number) =>
  Float64Array.from({ length: before + after }, (_, i) =>
    rise(2 * (i < before ? 1 - i / before : (i - before) / after) - 1),
  ),
);

/** The treble of a capture that its impulse response does not explain: noise, distortion and clicks. */
function unexplained(
  reconvolve: (response: Samples) => Samples,
  response: Samples,
  centre: number,
  sampleRate: number,
): Samples {
  const before = Math.round(SHORTEST_WINDOW_SECONDS.before * sampleRate);
  const after = Math.round(SHORTEST_WINDOW_SECONDS.after * sampleRate);
  const from = Math.max(0, centre - before);
  // Taken out and put back, which spares a copy of the whole.
  const own = response.slice(from, centre + after);
  const notch = notchOf(before, after);
  for (let i = from; i < from + own.length; i++) response[i] *= notch[i - centre + before];
  const residual = reconvolve(response);
  response.set(own, from);
  return residual;
}

/**
 * Frames from `fromFrame` on at which the residual reaches `least` and ten times its usual RMS. That is
 * taken from its louder stretches, so that a unit which distorts sets its own threshold.
 */
function findClicks(residual: Samples, least: number, fromFrame: number): number[] {
  if (peak(residual.subarray(BLOCK_FRAMES, -BLOCK_FRAMES)) < least) return [];
  const powers = blockPowers(residual).sort((a, b) => a - b);
  const threshold = Math.max(least, 10 * Math.sqrt(powers[Math.floor(0.85 * powers.length)]));
  const clicks: number[] = [];
  // The ends of a cut do not join up, which is no fault of the take.
  for (let i = Math.max(fromFrame, BLOCK_FRAMES); i < residual.length - BLOCK_FRAMES; i++) {
    if (Math.abs(residual[i]) < threshold) continue;
    clicks.push(i);
    i += BLOCK_FRAMES;
  }
  return clicks;
}

/** Where a residual that should be steady, as that of an MLS is, runs at `leastRms` and four times its median. */
function findBurst(residual: Samples, leastRms: number): number | undefined {
  const powers = blockPowers(residual);
  const least = Math.max(leastRms ** 2, 16 * median(powers));
  const block = powers.findIndex((power) => power > least);
  return block < 0 ? undefined : block * BLOCK_FRAMES;
}

const blockPowers = (samples: Samples): number[] =>
  Array.from(
    { length: Math.floor(samples.length / BLOCK_FRAMES) },
    (_, k) => energy(samples, k * BLOCK_FRAMES, (k + 1) * BLOCK_FRAMES) / BLOCK_FRAMES,
  );
