import type { Audio, AudioSource } from "../../dsp/audio.js";
import { correlate } from "../../dsp/matched-filter.js";
import { differencePower, energy, median, peak, peakIndex } from "../../dsp/statistics.js";
import { fromDb, toDb } from "../../dsp/units.js";
import { TakeError } from "../../errors.js";
import type { Port } from "../../rig/wiring.js";
import { describeInput, type Take } from "../model/take.js";
import type { StimulusPlan } from "../stimulus/plan.js";
import { LOUDEST_KEEP_AWAKE_DB } from "../stimulus/planner.js";
import { mixSounds, played, type Sound } from "../stimulus/render.js";
import { PATIENCE_SECONDS, renderChirp } from "../stimulus/waking.js";
import { FEEDBACK_ADVICE, howls } from "./feedback.js";

const QUIETER_DB = 20;
/** A stimulus that is quiet already is probed at its own level. */
const QUIETEST_DBFS = -50;
const LEAD_SECONDS = 0.08;
/** The most latency that a brief probe can find. */
const EXTRA_SECONDS = 0.6;

/** Quiet chirps from the plan's sources, to try the rig before the full level is played. */
export interface Probe {
  stimulus: AudioSource;
  extraSeconds: number;
  /** Throws when the full take would fail or be unsafe. Returns the latency, if any input sounded. */
  check: (
    capture: Audio,
    wiring: Pick<Take, "inputs" | "loopback">,
    inputsMustSound: boolean,
  ) => number | undefined;
}

/** A `patient` one goes on for as long as an amplifier may sleep, and listens for as long as a unit may lag. */
export function probeFor(plan: StimulusPlan, patient: boolean): Probe {
  const { sampleRate } = plan;
  const levelDbfs = Math.min(plan.levelDbfs, Math.max(plan.levelDbfs - QUIETER_DB, QUIETEST_DBFS));
  const lead = Math.round(LEAD_SECONDS * sampleRate);
  const chirp = renderChirp(sampleRate, 100);

  // Encoded directions load a decoder most; without any, every output is tried.
  const encoded = plan.sources.filter(({ role }) => role === "check" || role === "direction");
  const spread = encoded.filter((_, i) => i % Math.ceil(encoded.length / 8) === 0);
  const sources = encoded.length
    ? [plan.sources[0], ...spread]
    : plan.sources.filter(({ role }) => role === "output");
  const rounds = patient
    ? Math.ceil((PATIENCE_SECONDS * sampleRate) / (sources.length * chirp.length)) + 1
    : 1;
  const sounds = Array.from({ length: rounds * sources.length }, (_, i): Sound => ({
    startFrame: lead + i * chirp.length,
    samples: chirp,
    gains: played(plan, sources[i % sources.length]).gains,
    loopbackGain: i % sources.length === 0 ? 1 : 0,
  }));
  const keepAwakeDbfs = plan.keepAwakeDbfs && Math.min(plan.keepAwakeDbfs, levelDbfs + LOUDEST_KEEP_AWAKE_DB);
  const stimulus = mixSounds(
    { ...plan, levelDbfs, keepAwakeDbfs },
    sounds,
    lead + sounds.length * chirp.length + (lead >> 2),
  );

  /** Where a chirp first arrives, if it stands out of the noise and is more than crosstalk. */
  function arrival(samples: Float32Array): number | undefined {
    const match = correlate(samples, chirp).map(Math.abs);
    const frame = peakIndex(match);
    const least = Math.max(10 * median(match), fromDb(levelDbfs - 70) * energy(chirp));
    return match[frame] > least ? match.findIndex((size) => size > 0.5 * match[frame]) : undefined;
  }

  function refuseOverload(port: Port, samples: Float32Array): void {
    const [before, after] = [samples.subarray(0, lead), samples.subarray(-lead)];
    const late = differencePower(after);
    // A late unit may be in the middle of the probe by then, but has not sounded all the while.
    const midway = differencePower(samples.subarray(-4 * lead, -3 * lead));
    const grown = late > 100 * differencePower(before) || howls(after, levelDbfs);
    if (grown && midway > late / 4 && late > fromDb(levelDbfs - 6) ** 2) {
      const message = `${describeInput(port)} goes on sounding after the quiet probe: a feedback loop. ${FEEDBACK_ADVICE}`;
      throw new TakeError("feedback", message, [port.name]);
    }
    const background = 1.5 * Math.max(peak(before), peak(after));
    const expected = background + (peak(samples) - background) * fromDb(plan.levelDbfs - levelDbfs);
    if (peak(samples) < 0.999 && expected < 1) return;
    const excessDb = Math.max(6, Math.ceil(toDb(Math.max(expected, 1))) + 3);
    throw new TakeError(
      "clipping",
      `${describeInput(port)} would clip at ${plan.levelDbfs} dBFS, as the quiet probe shows, so that level was ` +
        `not played. Lower levelDbfs by ${excessDb} dB or turn that input's gain down, and switch off any automatic gain.`,
      [port.name],
    );
  }

  return {
    stimulus,
    extraSeconds: patient ? PATIENCE_SECONDS : EXTRA_SECONDS,
    check(capture, { inputs, loopback }, inputsMustSound) {
      const samplesOf = ({ channel }: Port): Float32Array => capture.channels[channel - 1];
      for (const port of loopback ? [...inputs, loopback] : inputs) refuseOverload(port, samplesOf(port));
      const frame = loopback && arrival(samplesOf(loopback));
      if (loopback && frame === undefined) {
        throw new TakeError(
          "no-signal",
          `${describeInput(loopback)} is silent in the quiet probe. Check the cable from output ` +
            `${plan.loopbackOutput} to input ${loopback.channel}, and the input gain.`,
          [loopback.name],
        );
      }
      const heard = inputs.flatMap((port) => arrival(samplesOf(port)) ?? []);
      if (inputsMustSound && heard.length === 0) {
        throw new TakeError(
          "no-signal",
          "Every input is silent in the quiet probe. Check that the unit is on, unmuted and cabled as the rig file says.",
          inputs.map(({ name }) => name),
        );
      }
      // The earliest input has heard the first chirp or a later one, so this errs on the long side.
      const unitFrame = heard.length > 0 ? Math.min(...heard) : undefined;
      return unitFrame === undefined
        ? undefined
        : (Math.max(frame ?? 0, unitFrame, lead) - lead) / sampleRate;
    },
  };
}
