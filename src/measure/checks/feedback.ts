import type { Samples } from "../../dsp/audio.js";
import { differencePower, peak } from "../../dsp/statistics.js";
import { fromDb, toDb } from "../../dsp/units.js";
import { TakeError } from "../../errors.js";
import type { Port } from "../../rig/wiring.js";
import { fixed } from "../../text/plain.js";
import type { AlignedTake, LocatedTake } from "../align/align.js";
import { markerSearch } from "../align/locate.js";
import { describeInput, indicesOf, portsOf } from "../model/take.js";
import { outputMarker, timingMarker } from "../stimulus/marker.js";
import { reflects } from "../stimulus/plan.js";
import { PATIENCE_SECONDS } from "../stimulus/waking.js";
import type { TakeCheck } from "./check.js";

export const FEEDBACK_ADVICE =
  "Turn off direct monitoring, and any input-to-output route in the interface's mixer or your DAW.";

/** Crosstalk stays far below this; a monitor route does not. */
const LEAK_GAIN = fromDb(-26);

export function feedbackError(port: Port, what: string): TakeError {
  return new TakeError("feedback", `${describeInput(port)} ${what}: a feedback loop. ${FEEDBACK_ADVICE}`, [
    port.name,
  ]);
}

/** Refuses a take that goes on sounding after the stimulus has ended. A howl ends at full scale. */
function refuseHowl(take: LocatedTake): void {
  const { plan, source, offsetFrames } = take;
  if (reflects(take.subject) || plan.waveform.type === "impulse") return;
  const count = Math.round(0.05 * plan.sampleRate);
  const ports = portsOf(take);
  // Also at the capture's end, since a unit that delays its outputs may still be playing the stimulus.
  const end = offsetFrames + plan.frameCount;
  const stretches = [
    end - 3 * count,
    end - count,
    Math.min(source.frameCount, end + PATIENCE_SECONDS * plan.sampleRate) - count,
  ]
    .filter((frame) => frame + count <= source.frameCount)
    .map((frame) => source.read(indicesOf(ports), frame, count));
  const howling = ports.find((_, c) => {
    const powers = stretches.map((channels) => differencePower(channels[c]));
    // A late sweep in a normalised recording is as loud, but does not stay at one pitch.
    const steady = powers.length > 1 && Math.max(...powers) < 6 * Math.min(...powers);
    return steady && stretches.every((channels) => howls(channels[c], plan.levelDbfs));
  });
  if (howling) throw feedbackError(howling, "goes on sounding after the stimulus");
}

/** Whether a stretch that should be silent is louder than the signal was. */
export const howls = (samples: Samples, levelDbfs: number): boolean =>
  peak(samples) > Math.max(0.5, fromDb(levelDbfs)) && differencePower(samples) > fromDb(levelDbfs - 30) ** 2;

/** Refuses a take in which the loopback's markers reach the inputs, or the outputs' marker the loopback. */
function refuseRoutes(take: AlignedTake): void {
  const { plan, loopback, start } = take;
  const { aligned } = take.clock;
  if (!loopback || plan.outputMarkerFrames.length === 0) return;
  const leaks = (search: ReturnType<typeof markerSearch>, port: Port, frame: number): number | undefined => {
    const gain = Math.abs((search(port, frame, frame + plan.guardFrames)?.gain ?? 0) / start.gain);
    return gain > LEAK_GAIN ? toDb(gain) : undefined;
  };

  const intoLoopback = leaks(markerSearch(aligned, outputMarker(plan)), loopback, plan.outputMarkerFrames[0]);
  if (intoLoopback !== undefined) {
    throw feedbackError(loopback, `also hears the other outputs, at ${fixed(intoLoopback, 0, "dB")}`);
  }
  const search = markerSearch(aligned, timingMarker(plan));
  for (const port of take.inputs) {
    const levelDb = leaks(search, port, plan.markerFrames[0]);
    if (levelDb === undefined) continue;
    throw new TakeError(
      "feedback",
      `${describeInput(port)} hears the loopback's signal, at ${fixed(levelDb, 0, "dB")}. Check that output ` +
        `${plan.loopbackOutput} feeds only input ${loopback.channel}. ${FEEDBACK_ADVICE}`,
      [port.name],
    );
  }
}

export const monitoring: TakeCheck = { located: refuseHowl, aligned: refuseRoutes };
