import { copyAround } from "../../dsp/audio.js";
import { remembered } from "../../dsp/engines/remember.js";
import { nextPowerOfTwo, realFft } from "../../dsp/fft.js";
import { analysisGridHz, nearestIndex } from "../../dsp/grid.js";
import { sum } from "../../dsp/statistics.js";
import { tukey } from "../../dsp/taper.js";
import { phasorReader } from "../../dsp/tones.js";
import { fromDb, toDb } from "../../dsp/units.js";
import { TakeError } from "../../errors.js";
import { caution } from "../../findings.js";
import type { Port } from "../../rig/wiring.js";
import { fixed } from "../../text/plain.js";
import { varianceAround } from "../background/background.js";
import { STEADY_GAIN_ADVICE, describeInput, mutedStart, portsOf } from "../model/take.js";
import { distortionOf } from "../response/distortion.js";
import type { OpenTake } from "../response/segment-reader.js";
import type { Segment } from "../response/segments.js";
import { describeFrame } from "../stimulus/plan.js";
import { WITNESS_CYCLES, renderWitness } from "../stimulus/witness.js";
import type { TakeCheck } from "./check.js";

/** How one port answered one witness. */
interface Answer {
  segment: number;
  port: Port;
  /** Over what the excitation's response predicts. */
  gain: number;
  /** The error of `gain`, as one standard deviation. */
  sigma: number;
  strongest: boolean;
}

/** Half a decibel. Loudspeakers compress a little by themselves. */
const MOST_CHANGE = 0.06;
/** A curve that distorts also bends the fundamental, by up to about three times its distortion. */
const CHANGE_PER_DISTORTION = 3.5;
/** The empty frequencies between the witness's own, in cycles over its length. They show a knock or a door. */
const BETWEEN_CYCLES = [8, 18, 34, 58, 78];

/**
 * Holds each witness against the response to the excitation after it. Too quiet, and the path was asleep, fading
 * in or gated; too loud, and something turned the excitation down.
 */
export const steadyGain: TakeCheck = {
  watch(take, { fundamentalsHz }) {
    if (take.plan.witnessLeadFrames === 0) return { done: () => [] };
    const gainOf = witnessReader(take);
    const ports = portsOf(take);
    const off: Answer[] = [];

    function explainedByDistortion(segment: Segment, c: number, gain: number): boolean {
      const harmonics = segment.harmonicsOf(c);
      // An MLS shows no harmonics. Where only encoded directions are overdriven, superposition says so.
      if (!harmonics) return gain > 1 && segment.source.role !== "output";
      const { thdPercent } = distortionOf(
        "",
        fundamentalsHz,
        harmonics,
        segment.paths[c].response,
        analysisGridHz(),
      );
      const thd = thdPercent[nearestIndex(fundamentalsHz, 1000)] / 100;
      return gain > 0.5 && (thd > 0.1 || Math.abs(1 / gain - 1) < MOST_CHANGE + CHANGE_PER_DISTORTION * thd);
    }

    return {
      segment(segment) {
        const { index, source, arrivals, peaks } = segment;
        const loudest = Math.max(...peaks.slice(0, take.inputs.length));
        const answers = ports.flatMap((port, c): Answer[] => {
          if (!arrivals[c].strong || (port === take.loopback && source.role !== "sync")) return [];
          const { gain, sigma } = gainOf(segment, c);
          if (!(Math.abs(gain - 1) > MOST_CHANGE + 4 * sigma) || explainedByDistortion(segment, c, gain))
            return [];
          return [
            { segment: index, port, gain, sigma, strongest: port === take.loopback || peaks[c] === loudest },
          ];
        });
        off.push(...answers);
        return answers.some(({ gain }) => gain < 1);
      },
      done({ leftOut, linear }) {
        const left = off.filter(({ segment }) => !leftOut.has(segment));
        const [quiet, loud] = [left.filter(({ gain }) => gain < 1), left.filter(({ gain }) => gain > 1)];
        const namesOf = (answers: Answer[]): string[] => [...new Set(answers.map(({ port }) => port.name))];
        const before = ({ segment }: Answer): string =>
          describeFrame(take.plan, take.plan.segments[segment].startFrame);
        // A steering decoder turns its strongest feed up and the others down, while a compressor does the opposite.
        const steers = !linear && loud.length > 0 && !loud.some(({ strongest }) => strongest);
        if (steers) return [];
        if (loud.length > 0) {
          const worst = loud.reduce((a, b) => (b.gain > a.gain ? b : a));
          const message =
            `${describeInput(worst.port)} has ${fixed(toDb(worst.gain), 1, "dB")} less gain ${before(worst)}, than for a ` +
            `quiet sound just before, which hides differences in level. ${STEADY_GAIN_ADVICE} If there is none, lower levelDbfs.`;
          throw new TakeError("unsteady-gain", message, namesOf(loud));
        }
        if (quiet.length > 0)
          throw mutedStart(
            `${describeInput(quiet[0].port)} was not yet at its full gain ${before(quiet[0])}`,
            namesOf(quiet),
          );
        const mended = off.filter(({ gain }) => gain < 0.5);
        if (mended.length === 0) return [];
        const message = `${describeInput(mended[0].port)} was still waking ${before(mended[0])}. That part was left out, and the rest gave the result.`;
        return [caution("muted-start", namesOf(mended), message)];
      },
    };
  },
};

const readerFor = remembered(2, (length: number) =>
  phasorReader(
    tukey(length),
    [...WITNESS_CYCLES, ...BETWEEN_CYCLES].map((count) => count / length),
  ),
);

/** Fits the witness as captured to the witness as predicted, over its tones, each weighted by its noise. */
function witnessReader(take: OpenTake): (segment: Segment, port: number) => { gain: number; sigma: number } {
  const { plan, deconvolver, backgrounds } = take;
  const witness = renderWitness(plan.sampleRate);
  const { length } = witness;
  const phasorsOf = readerFor(length);
  // What wraps round falls before the part that is read.
  const transform = realFft(nextPowerOfTwo(2 * length));
  const play = transform.filter(transform.binsOf(witness.map((x) => x * fromDb(plan.levelDbfs))).slice());
  const before = Math.min(length, deconvolver.beforeFrames);
  const [response, heard] = [before + length, length].map((frames) => new Float32Array(frames));

  return ({ responses, witnesses, arrivals }, c) => {
    const { centreFrame } = arrivals[c];
    const delay = centreFrame - deconvolver.zeroFrame;
    // Beyond the guard the excitation has begun, which an MLS does at full level.
    if (delay > plan.guardFrames || delay < -length / 4) return { gain: 1, sigma: Infinity };
    const predicted = play(copyAround(responses[c], centreFrame - before, response));
    copyAround(witnesses[c], delay, heard);
    const [wanted, got] = [predicted.subarray(before), heard].map(phasorsOf);
    const fit = (noises: number[]): { gain: number; sigma: number } => {
      const power = sum(noises.map((noise, k) => (wanted[k].re ** 2 + wanted[k].im ** 2) / noise));
      const along = sum(
        noises.map((noise, k) => (wanted[k].re * got[k].re + wanted[k].im * got[k].im) / noise),
      );
      return { gain: along / power, sigma: Math.sqrt(0.5 / power) };
    };
    // A phasor read through a Hann window errs by 6v/N in power.
    const steady = WITNESS_CYCLES.map((count) => {
      const variance = varianceAround(backgrounds[c], (count * plan.sampleRate) / length);
      return (6 * (variance + take.roundingStep ** 2 / 12)) / length + 1e-18;
    });
    const { gain } = fit(steady);
    const between = BETWEEN_CYCLES.map((_, k) => {
      const [a, b] = [got, wanted].map((phasors) => phasors[WITNESS_CYCLES.length + k]);
      return (a.re - gain * b.re) ** 2 + (a.im - gain * b.im) ** 2;
    });
    // Knocks and doors grow louder towards the bass.
    return fit(steady.map((noise, k) => noise + (between[k - 1] ?? 4 * between[0]) + between[k]));
  };
}
