import type { AudioSource, Samples } from "../../dsp/audio.js";
import { energy, median, peakIndex } from "../../dsp/statistics.js";
import { fromDb, toDb } from "../../dsp/units.js";
import { TakeError } from "../../errors.js";
import type { Port } from "../../rig/wiring.js";
import { markerSearch } from "../align/locate.js";
import { outputMarker, timingMarker } from "../stimulus/marker.js";
import { describeInput, indicesOf, portsOf, type Take } from "../model/take.js";

export const FEEDBACK_ADVICE =
  "Turn off direct monitoring, and any input-to-output route in the interface's mixer or your DAW.";

/** Crosstalk stays far below this; a monitor route does not. */
const LEAK_GAIN = fromDb(-40);
const ECHO_GAIN = fromDb(-50);
const LEAST_PATH_GAIN = fromDb(-60);

export function feedbackError(port: Port, what: string): TakeError {
  return new TakeError("feedback", `${describeInput(port)} ${what}: a feedback loop. ${FEEDBACK_ADVICE}`, [
    port.name,
  ]);
}

/** Treble power, which the slow tails of coupling capacitors do not have. */
export const differencePower = (samples: Samples): number =>
  energy(samples.map((sample, i) => sample - (samples[i - 1] ?? sample))) / samples.length;

/** Refuses a take that goes on sounding after the stimulus has ended. */
export function refuseHowl(take: Take, source: AudioSource, offsetFrames: number): void {
  const { plan } = take;
  if (take.subject === "room" || plan.waveform.type === "impulse") return;
  const count = Math.round(0.05 * plan.sampleRate);
  const ports = portsOf(take);
  const powersAt = (frame: number): number[] =>
    source.read(indicesOf(ports), offsetFrames + frame, count).map(differencePower);
  const before = powersAt(plan.silence.startFrame + plan.silence.frameCount - count);
  // Twice, since a unit that delays its outputs may still be playing the last of the stimulus.
  const [late, later] = [3, 1].map((steps) => powersAt(plan.frameCount - steps * count));
  const loud = fromDb(plan.levelDbfs - 30) ** 2;
  const howling = ports.find((_, c) => {
    const after = Math.min(late[c], later[c]);
    return after > loud && after > 100 * before[c];
  });
  if (howling) throw feedbackError(howling, "goes on sounding after the stimulus");
}

/** Refuses a take in which the loopback's markers reach the inputs, or the outputs' marker the loopback. */
export function refuseLeaks(take: Take, aligned: AudioSource, loopbackGain: number): void {
  const { plan, loopback } = take;
  if (!loopback || plan.outputMarkerFrames.length === 0) return;
  const leaks = (search: ReturnType<typeof markerSearch>, port: Port, frame: number): number | undefined => {
    const gain = Math.abs((search(port, frame, frame + plan.guardFrames)?.gain ?? 0) / loopbackGain);
    return gain > LEAK_GAIN ? toDb(gain) : undefined;
  };

  const intoLoopback = leaks(markerSearch(aligned, outputMarker(plan)), loopback, plan.outputMarkerFrames[0]);
  if (intoLoopback !== undefined) {
    throw feedbackError(loopback, `also hears the other outputs, at ${intoLoopback.toFixed(0)} dB`);
  }
  const search = markerSearch(aligned, timingMarker(plan));
  for (const port of take.inputs) {
    const levelDb = leaks(search, port, plan.markerFrames[0]);
    if (levelDb === undefined) continue;
    throw new TakeError(
      "feedback",
      `${describeInput(port)} hears the loopback's signal, at ${levelDb.toFixed(0)} dB. Check that output ` +
        `${plan.loopbackOutput} feeds only input ${loopback.channel}. ${FEEDBACK_ADVICE}`,
      [port.name],
    );
  }
}

export interface Echo {
  delayMs: number;
  levelDb: number;
  /** As feedback does. `unknown` when a second echo would be lost in the noise or come too late. */
  repeats: "yes" | "no" | "unknown";
}

/** A sharp copy of the response within `reachFrames` of its peak. */
export function findEcho(
  response: Samples,
  centreFrame: number,
  reachFrames: number,
  sampleRate: number,
): Echo | undefined {
  // A band-pass around 12 kHz, blind to both the slow tails and the ringing of anti-alias filters.
  const d = 2 * Math.max(1, Math.round(sampleRate / 48_000));
  const first = centreFrame - 2 * d;
  const size = new Float64Array(Math.max(0, Math.min(reachFrames, response.length - first - 2 * d)));
  for (let i = 0, n = first; i < size.length; i++, n++) {
    const outer = response[n - 2 * d] + response[n + 2 * d];
    size[i] = Math.abs(6 * response[n] - 4 * (response[n - d] + response[n + d]) + outer);
  }
  const top = (from: number, to: number): number =>
    size[peakIndex(size, Math.floor(from), Math.min(size.length, Math.ceil(to)))];
  const main = peakIndex(size, 0, 4 * d);
  // Without treble, as on an unused component or a subwoofer's feed, there is nothing sharp to be echoed.
  if (!(size[main] > 6 * LEAST_PATH_GAIN)) return undefined;
  const at = peakIndex(size, main + 8 * d);
  const delay = at - main;
  if (!(size[at] > ECHO_GAIN * size[main]) || size[at] < 3 * top(main + 0.4 * delay, main + 0.7 * delay))
    return undefined;
  const noise = 1.5 * median(size);
  if (size[at] < 8 * noise) return undefined;

  const again = at + delay;
  const expected = size[at] ** 2 / size[main];
  const second = again + 4 * d < size.length ? top(again - 4 * d, again + 4 * d) : undefined;
  const seen = second !== undefined && second > Math.max(6 * noise, expected / 30);
  const repeats = seen ? "yes" : second !== undefined && expected > 30 * noise ? "no" : "unknown";
  return { delayMs: (1000 * delay) / sampleRate, levelDb: toDb(size[at] / size[main]), repeats };
}
