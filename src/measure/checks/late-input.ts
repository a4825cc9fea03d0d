import { SHORTEST_WINDOW_SECONDS } from "../../dsp/windowed-spectrum.js";
import { markerSearch } from "../align/locate.js";
import { lateError } from "../model/take.js";
import { outputMarker, timingMarker } from "../stimulus/marker.js";
import { reflects } from "../stimulus/plan.js";
import type { TakeCheck } from "./check.js";

const REACH_SECONDS = 1.5;
/** Of the strongest input's marker. Less may be crosstalk. */
const LEAST_SHARE = 0.05;

/** An input that answers long after the others would pass for dead, or for the answer to the next output. */
export const lateInput: TakeCheck = {
  aligned({ plan, clock, loopback, inputs, lagFrames, subject }) {
    if (plan.waveform.type === "impulse" || reflects(subject) || inputs.length < 2) return;
    const search = markerSearch(clock.aligned, loopback ? outputMarker(plan) : timingMarker(plan));
    const played = loopback ? plan.outputMarkerFrames : plan.markerFrames;
    const origin = played[0] + lagFrames;
    const room = plan.tailFrames - Math.round(SHORTEST_WINDOW_SECONDS.after * plan.sampleRate);
    const gains = inputs.map((port) =>
      Math.abs(search(port, origin - plan.guardFrames, origin + room)?.gain ?? 0),
    );
    const least = LEAST_SHARE * Math.max(...gains);
    inputs.forEach((port, c) => {
      if (least === 0 || gains[c] > least) return;
      const match = search(port, origin + room, origin + Math.round(REACH_SECONDS * plan.sampleRate));
      if (!match || Math.abs(match.gain) < least) return;
      const late = match.frame - origin;
      // One that was asleep answers a later marker, on time.
      if (played.some((frame) => Math.abs(late - (frame - played[0])) < room)) return;
      throw lateError(port, late / plan.sampleRate);
    });
  },
};
