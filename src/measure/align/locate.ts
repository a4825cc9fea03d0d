import { readAll, sourceOf, type AudioSource } from "../../dsp/audio.js";
import { nextPowerOfTwo } from "../../dsp/fft.js";
import { matchedFilter, type Match } from "../../dsp/matched-filter.js";
import { resampledSource } from "../../dsp/resample.js";
import { peak } from "../../dsp/statistics.js";
import { fromDb, toFiniteDb } from "../../dsp/units.js";
import { InputError, TakeError, type AmbirigError } from "../../errors.js";
import type { Port } from "../../rig/wiring.js";
import { fixed } from "../../text/plain.js";
import { describeInput, indicesOf, type Take } from "../model/take.js";
import { MARKER_BAND, timingMarker, type Marker } from "../stimulus/marker.js";
import type { StimulusPlan } from "../stimulus/plan.js";
import { PATIENCE_SECONDS } from "../stimulus/waking.js";

const BLOCK_FRAMES = 16_384;
/** The clocks may differ by this share before a marker is missed. */
export const MOST_DRIFT = 1e-3;
/** Below this peak an input counts as silent in messages. */
const SILENT_DBFS = -60;
const LOUDEST_LEAK_DB = -34;

export const COMMON_RATES_HZ = [32_000, 44_100, 48_000, 88_200, 96_000, 176_400, 192_000];
export const RATE_ADVICE =
  "Set the device's own rate, in its control panel or on its clock source, and the rig's sampleRate to the same.";

export type MarkerSearch = (port: Port, fromFrame: number, toFrame: number) => Match | undefined;

/** Looks for the first marker whose plan frame falls between two frames of the capture. */
export function markerSearch(source: AudioSource, { samples, leadFrames }: Marker): MarkerSearch {
  const find = matchedFilter(samples, source.sampleRate, MARKER_BAND);
  const margin = samples.length;
  const hop = Math.max(BLOCK_FRAMES, nextPowerOfTwo(8 * margin)) - 4 * margin;
  return (port, fromFrame, toFrame) => {
    for (let from = fromFrame; from <= toFrame; from += hop) {
      const span = Math.min(hop, toFrame - from);
      const first = from - leadFrames - margin;
      const match = find(source.read([port.channel - 1], first, span + 4 * margin)[0]);
      // One that the block's end may have cut short is found again, whole, in the next block.
      if (match && match.frame <= span + margin)
        return { frame: first + match.frame + leadFrames, gain: match.gain };
    }
    return undefined;
  };
}

/** Every marker between two frames. */
export function allMatches(search: MarkerSearch, port: Port, fromFrame: number, toFrame: number): Match[] {
  const matches: Match[] = [];
  for (let match = search(port, fromFrame, toFrame); match;) {
    matches.push(match);
    fromFrame = Math.max(fromFrame, match.frame) + BLOCK_FRAMES;
    match = search(port, fromFrame, toFrame);
  }
  return matches;
}

/** Whether a marker is weak enough to have come by a leak, ahead of the real one. */
export const mayBeLeak = ({ gain }: Match, plan: StimulusPlan): boolean =>
  Math.abs(gain) < fromDb(plan.levelDbfs + LOUDEST_LEAK_DB);

/** The first marker, and the input on which to follow the rest: the loopback, or else the strongest. */
export function locateStart(take: Take, source: AudioSource, search: MarkerSearch): Match & { port: Port } {
  const { plan } = take;
  const candidates = take.loopback ? [take.loopback] : take.inputs;
  // A start later than this leaves no room for the stimulus; the extra lets a short file be named as such.
  const latest = Math.min(
    source.frameCount,
    Math.max(0, source.frameCount - plan.frameCount) + 60 * plan.sampleRate,
  );
  const step = plan.sampleRate >> 2;
  let stray: (Match & { port: Port }) | undefined;

  for (let from = 0; from < latest; from += step) {
    const hits = candidates.flatMap((port) => {
      const match = search(port, from, from + step);
      return match ? [{ ...match, port }] : [];
    });
    if (hits.length === 0) continue;
    // The strongest of the earliest: there is room after an excitation for late inputs, but little before it.
    const strongest = Math.max(...hits.map(({ gain }) => Math.abs(gain)));
    const heard = hits.filter(({ gain }) => Math.abs(gain) > 0.03 * strongest);
    const earliest = Math.min(...heard.map(({ frame }) => frame));
    const best = heard
      .filter(({ frame }) => frame < earliest + plan.guardFrames / 4)
      .reduce((a, b) => (Math.abs(b.gain) > Math.abs(a.gain) * 1.001 ? b : a));
    if (plan.waveform.type !== "impulse") {
      if (take.loopback || !mayBeLeak(best, plan)) return best;
      const later = allMatches(
        search,
        best.port,
        best.frame,
        best.frame + PATIENCE_SECONDS * plan.sampleRate,
      );
      return {
        ...(later.find(({ gain }) => Math.abs(gain) > 2 * Math.abs(best.gain)) ?? best),
        port: best.port,
      };
    }
    // Any click looks like a sync pulse; only a real one has the next one behind it.
    const interval = plan.markerFrames[1] - plan.markerFrames[0];
    const reach = Math.ceil(MOST_DRIFT * interval) + timingMarker(plan).samples.length;
    if (search(best.port, best.frame + interval - reach, best.frame + interval + reach)) return best;
    if (best.frame + interval > source.frameCount) stray ??= best;
  }
  if (stray) return stray;
  throw noMarkerError(take, source, candidates, latest);
}

function noMarkerError(
  take: Take,
  source: AudioSource,
  candidates: Port[],
  frameCount: number,
): AmbirigError {
  let loudest = 0;
  for (let from = 0; from < frameCount; from += BLOCK_FRAMES) {
    loudest = Math.max(loudest, ...source.read(indicesOf(candidates), from, BLOCK_FRAMES).map(peak));
  }
  const peakDbfs = toFiniteDb(loudest);
  const silent =
    peakDbfs < Math.min(SILENT_DBFS, take.plan.levelDbfs - 20) || peakDbfs < take.plan.levelDbfs - 30;
  const subject = take.loopback ? describeInput(take.loopback) : "Every input";
  const names = candidates.map(({ name }) => name);
  const cables = take.loopback
    ? `Check the cable from output ${take.plan.loopbackOutput} to input ${take.loopback.channel}`
    : "Check that the unit is on and cabled as the rig file says";

  const rateHz = trueRateOf(take, source, candidates, frameCount);
  if (rateHz) {
    const fix = take.recorded
      ? "Set the recorder and the player to one rate, and do not relabel the file."
      : RATE_ADVICE;
    const message = `${subject} holds the stimulus as if sampled at ${rateHz} Hz, where ${source.sampleRate} Hz is reported. ${fix}`;
    return new TakeError("wrong-rate", message, names);
  }
  if (silent) {
    const message = `${subject} is silent: it peaks at ${fixed(peakDbfs, 0, "dBFS")}. ${cables}, and the input gain.`;
    return new TakeError("no-signal", message, names);
  }
  if (take.recorded) {
    return new InputError(
      "wrong-stimulus",
      `${subject} holds sound, but not this stimulus: its timing markers are missing. Name the file that ` +
        "was played with --stimulus, and check that channel n of the recording is input n of the rig.",
    );
  }
  if (loudest >= 0.999) {
    const message = `${subject} is at full scale and the stimulus cannot be made out. Turn direct monitoring off, and the input gain down.`;
    return new TakeError("clipping", message, names);
  }
  return new TakeError(
    "no-signal",
    `${subject} carries sound or noise, but not the stimulus. ${cables}.`,
    names,
  );
}

/** The rate at which the capture would hold the markers, when one side ran at another rate than the other. */
function trueRateOf(
  { plan }: Take,
  source: AudioSource,
  ports: Port[],
  frameCount: number,
): number | undefined {
  if (plan.waveform.type === "impulse") return undefined;
  const { sampleRate } = plan;
  const marker = sourceOf({ sampleRate, channels: [Float32Array.from(timingMarker(plan).samples)] });
  const ratios = COMMON_RATES_HZ.flatMap((hz) => [hz / sampleRate, sampleRate / hz]);
  const ratio = [...new Set(ratios)]
    .filter((candidate) => candidate !== 1 && candidate > 0.45 && candidate < 2.2)
    .find((candidate) => {
      const [stretched] = readAll(resampledSource(marker, sampleRate, 1 / candidate)).channels;
      const search = markerSearch(source, { samples: Float64Array.from(stretched), leadFrames: 0 });
      const to = Math.min(frameCount, plan.wakeFrames * candidate + 20 * sampleRate);
      return ports.slice(0, 4).some((port) => allMatches(search, port, 0, to).length > 1);
    });
  return ratio && Math.round(ratio * sampleRate);
}
