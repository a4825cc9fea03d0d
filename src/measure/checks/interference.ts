import { nextPowerOfTwo } from "../../dsp/fft.js";
import { analysisGridHz, indicesInBand } from "../../dsp/grid.js";
import { magnitudeAt } from "../../dsp/spectrum.js";
import { energy, peak } from "../../dsp/statistics.js";
import { sweepRateFrames } from "../../dsp/sweep.js";
import { tukey } from "../../dsp/taper.js";
import { periodogram } from "../../dsp/tones.js";
import { caution, remark, type Finding } from "../../findings.js";
import { varianceAround } from "../background/background.js";
import { INTERFERENCE_ADVICE, type Take } from "../model/take.js";
import type { Segment } from "../response/segments.js";
import {
  describeFrame,
  hasQuadrature,
  loopbackShareOf,
  reflects,
  type StimulusPlan,
} from "../stimulus/plan.js";
import { widen, type TakeCheck } from "./check.js";

/** Errors above this share of the response are worth another take. Loudspeakers' harmonics alone reach the room's. */
const MATTERS = { decoder: 0.002, chain: 0.002, room: 0.02, field: 0.02 };
/** Power over the background. Chance stays far below this in a band of four bins or more. */
const LEAST_EXCESS = 12;
/** Above this, the aliases of a digital unit's distortion pass by. Ticks are found as clicks there. */
const HIGHEST_HZ = 6000;
/** How far into the bass a sound that comes later can still reach, through the long windows there. */
const LONG_WINDOW_HZ = 300;

const gridHz = analysisGridHz();

/**
 * Knocks, doors and voices. Nothing of the unit's lies just ahead of its response, so whatever is there came from
 * elsewhere while the excitation played. It widens the errors, and makes the segment give way.
 */
export const interference: TakeCheck = {
  watch(take, { noiseGain }) {
    const { plan, deconvolver, backgrounds } = take;
    const { waveform, sampleRate } = plan;
    if (waveform.type === "impulse") return { done: ({ leftOut }) => findingsOf(take, leftOut, new Map()) };
    // Between the second harmonic and the response.
    const room = waveform.type === "sweep" ? Math.LN2 * sweepRateFrames(waveform) : 0.08 * sampleRate;
    const window = tukey(Math.round(0.6 * room));
    const perHz = nextPowerOfTwo(window.length) / sampleRate;
    const bands: { from: number; to: number; hz: number }[] = [];
    const highestHz = reflects(take.subject) ? 18_000 : HIGHEST_HZ;
    const lowest = Math.max(4, hasQuadrature(plan.format) ? Math.round(LONG_WINDOW_HZ * perHz) : 0);
    for (let from = lowest; from < highestHz * perHz; from = bands.at(-1)!.to) {
      const to = Math.max(from + 4, Math.round(1.3 * from));
      bands.push({ from, to, hz: (from + to) / 2 / perHz });
    }
    const excitation = Array.from({ length: bands.at(-1)!.to }, (_, bin) =>
      deconvolver.powerAt(Math.min(20_000, bin / perHz)),
    );
    /** The worst error of each disturbed segment, as a share of its response. */
    const disturbed = new Map<number, number>();

    const widened: { source: number; port: number; errors: Float64Array }[] = [];

    const spare = new Float64Array(nextPowerOfTwo(window.length) / 2 + 1);

    function widenBy({ index, responses, arrivals, paths }: Segment, c: number): number {
      const power = periodogram(
        responses[c].subarray(Math.round(arrivals[c].centreFrame - 0.8 * room)),
        window,
        spare,
      );
      const excesses = bands.map(({ from, to, hz }) => {
        let variance = 0;
        for (let bin = from; bin < to; bin++) variance += (power[bin] * excitation[bin]) / (to - from);
        return variance > LEAST_EXCESS * varianceAround(backgrounds[c], hz) ? variance : 0;
      });
      if (excesses.every((excess) => excess === 0)) return 0;
      const errors = gridHz.map((hz, i) => {
        // A sweep is further up by the time that it is seen here.
        const toHz =
          hz < LONG_WINDOW_HZ && !reflects(take.subject) ? Infinity : 2.5 * Math.max(hz, bands[0].hz);
        const excess = Math.max(
          0,
          ...excesses.filter((_, b) => bands[b].hz > hz / 1.5 && bands[b].hz < toHz),
        );
        return Math.sqrt((excess * Math.max(noiseGain[i], 2 * energy(window))) / deconvolver.powerAt(hz));
      });
      const judged = indicesInBand(gridHz, 40, 20_000);
      const share =
        peak(judged.map((i) => errors[i])) / peak(judged.map((i) => magnitudeAt(paths[c].response, i)));
      if (share < MATTERS[take.subject] / 4) return 0;
      widen(paths[c].response, (i) => errors[i]);
      widened.push({ source: plan.segments[index].source, port: c, errors });
      return share;
    }

    return {
      segment(segment) {
        const full = loopbackShareOf(plan, segment.source) === 1;
        const watched = [...segment.arrivals.keys()].filter(
          (c) => segment.arrivals[c].strong && (c < take.inputs.length || full),
        );
        const share = Math.max(0, ...watched.map((c) => widenBy(segment, c)));
        // Distortion spreads over the response to an MLS just as interference does.
        if (share < MATTERS[take.subject] || waveform.type === "mls") return false;
        disturbed.set(segment.index, share);
        return true;
      },
      done({ responses, leftOut, linear }) {
        for (const index of leftOut) disturbed.delete(index);
        // What an overdriven or steering unit makes is its own.
        if (!linear && disturbed.size !== 1) disturbed.clear();
        if (recurs(plan, [...disturbed.keys()])) {
          // It may be a steady tone, which gains on noise as the window grows.
          for (const { source, port, errors } of widened.filter(({ port }) => port < take.inputs.length))
            widen(
              responses.paths[source][port].response,
              (i) => errors[i] * Math.sqrt(noiseGain[i] / energy(window)),
            );
          return [caution("early-response", [], EARLY_RESPONSE)];
        }
        responses.disturbed ||= disturbed.size > 0;
        return findingsOf(take, leftOut, disturbed);
      },
    };
  },
};

const EARLY_RESPONSE =
  "Sound comes ahead of the response every time, as from a linear-phase filter, or from a noise that a gate hides in " +
  "silence. The uncertainties allow for it, and a longer excitation.seconds narrows them.";

/** Whether these segments are all that drive the unit, or all the repeats of their sources. No knock does that. */
function recurs({ segments, sources }: StimulusPlan, indices: number[]): boolean {
  const spared = segments.filter(({ source }, k) => sources[source].role !== "sync" && !indices.includes(k));
  const repeated = indices.length >= 2 * new Set(indices.map((k) => segments[k].source)).size;
  const always = indices.every((k) => spared.every(({ source }) => source !== segments[k].source));
  return indices.length > 1 && (spared.length === 0 || (repeated && always));
}

function findingsOf({ plan }: Take, leftOut: Set<number>, disturbed: Map<number, number>): Finding[] {
  const whereOf = (indices: number[]): string =>
    describeFrame(plan, plan.segments[Math.min(...indices)].startFrame) +
    (indices.length > 1 ? `, and in ${indices.length - 1} more` : "");
  if (disturbed.size > 0) {
    const message = `Another sound was heard ${whereOf([...disturbed.keys()])}. ${INTERFERENCE_ADVICE}`;
    return [caution("interference", [], message)];
  }
  if (leftOut.size === 0) return [];
  const message = `The take was disturbed ${whereOf([...leftOut])}. That part was left out, and the rest gave the result.`;
  return [remark("interference", [], message)];
}
