import type { AudioSource } from "../../dsp/audio.js";
import type { Match } from "../../dsp/matched-filter.js";
import { differencePower, sum } from "../../dsp/statistics.js";
import type { Port } from "../../rig/wiring.js";
import { indicesOf, type Take } from "../model/take.js";
import { outputMarker } from "../stimulus/marker.js";
import { waveformFrames } from "../stimulus/plan.js";
import { PATIENCE_SECONDS } from "../stimulus/waking.js";
import { allMatches, markerSearch, mayBeLeak } from "./locate.js";

/** Where an input hears the outputs' marker, in frames after it was played. */
export interface Lag extends Match {
  port: Port;
}

/** The lag of every input that hears the outputs' marker. A digital unit can take seconds. */
export function inputLags(take: Take, aligned: AudioSource): Lag[] {
  const { plan } = take;
  if (plan.outputMarkerFrames.length === 0) return [];
  const { sampleRate } = plan;
  const search = markerSearch(aligned, outputMarker(plan));
  const [opening, closing] = plan.outputMarkerFrames;
  const soon = sampleRate >> 2;

  // The two markers are alike, but only the closing one follows an excitation.
  const followsSound = ({ frame, gain }: Match): boolean => {
    const endFrame = plan.segments.at(-1)!.startFrame + waveformFrames(plan.waveform) + frame - closing;
    const count = Math.round(0.3 * waveformFrames(plan.waveform));
    const powerBefore = (end: number): number =>
      sum(aligned.read(indicesOf(take.inputs), end - count, count).map(differencePower));
    // It must be loud, too: between two clocks the keep-awake tone comes and goes.
    return powerBefore(endFrame) > Math.max(10 * powerBefore(frame + soon + count), 0.03 * gain ** 2);
  };
  const lagsOf = (played: number, reach: number): Lag[] =>
    take.inputs.flatMap((port) =>
      allMatches(search, port, played - soon, played + reach)
        .filter((match) =>
          match.frame < closing - soon ? played === opening : followsSound(match) === (played === closing),
        )
        .sort((a, b) => Math.abs(b.gain) - Math.abs(a.gain))
        .slice(0, 1)
        .map(({ frame, gain }) => ({ frame: frame - played, gain, port })),
    );

  const strongest = (lags: Lag[]): number => Math.max(0, ...lags.map(({ gain }) => Math.abs(gain)));
  let best: Lag[] = [];
  // A unit that was asleep has only the closing marker.
  for (const reach of [soon, Math.round(PATIENCE_SECONDS * sampleRate)]) {
    for (const played of [opening, closing]) {
      const lags = lagsOf(played, reach);
      if (strongest(lags) > 1.5 * strongest(best)) best = lags;
      if (best.some((lag) => !mayBeLeak(lag, plan))) break;
    }
    if (best.some((lag) => !mayBeLeak(lag, plan))) break;
  }
  const main = best.find(({ gain }) => Math.abs(gain) === strongest(best));
  return best.filter(
    ({ frame, gain }) =>
      Math.abs(gain) > (Math.abs(frame - main!.frame) < plan.guardFrames ? 0.01 : 0.1) * strongest(best),
  );
}
