import type { Samples } from "../../dsp/audio.js";
import { median, peakIndex } from "../../dsp/statistics.js";
import { fromDb, toDb } from "../../dsp/units.js";
import { caution, type Finding } from "../../findings.js";
import { fixed } from "../../text/plain.js";
import { describeInput, portsOf, type Take } from "../model/take.js";
import type { Arrival } from "../response/arrivals.js";
import { loopbackShareOf, reflects } from "../stimulus/plan.js";
import type { TakeCheck } from "./check.js";
import { feedbackError } from "./feedback.js";

const ECHO_GAIN = fromDb(-50);
const LEAST_PATH_GAIN = fromDb(-60);

export const echoes: TakeCheck = {
  watch(take) {
    const found = new Map<string, Finding>();
    return {
      segment({ source, responses, arrivals }) {
        if (source.role !== "output" && source.role !== "sync") return false;
        // A quiet loopback is no match for what leaks into it.
        const quiet = loopbackShareOf(take.plan, source) < 1 ? take.inputs.length : -1;
        const judged = arrivals.map((arrival, c) => ({ ...arrival, strong: arrival.strong && c !== quiet }));
        for (const finding of checkEchoes(take, responses, judged)) found.set(finding.channels[0], finding);
        return false;
      },
      done: () => [...found.values()],
    };
  },
};

/** Refuses feedback, and notes a single echo. */
function checkEchoes(take: Take, responses: Samples[], arrivals: Arrival[]): Finding[] {
  const { plan } = take;
  const reachFrames = Math.min(plan.tailFrames, Math.round(0.2 * plan.sampleRate));
  return portsOf(take).flatMap((port, c): Finding[] => {
    if (!arrivals[c].strong || (reflects(take.subject) && port !== take.loopback)) return [];
    const echo = findEcho(responses[c], arrivals[c].centreFrame, reachFrames, plan.sampleRate);
    // Distortion scatters spikes over the response to an MLS, so there only a repeating one counts.
    if (!echo || (plan.waveform.type === "mls" && echo.repeats !== "yes")) return [];
    const found = `an echo after ${fixed(echo.delayMs, 1, "ms")}, at ${fixed(echo.levelDb, 0, "dB")}`;
    if (echo.repeats !== "no") throw feedbackError(port, `hears ${found}`);
    const message =
      `${describeInput(port)} has ${found}; ` +
      "the responses leave out whatever comes later than 8 ms or 19 cycles in part or in full. " +
      "If the unit should have no echo, turn off direct monitoring.";
    return [caution("echo", [port.name], message)];
  });
}

interface Echo {
  delayMs: number;
  levelDb: number;
  /** As feedback does. `unknown` when a second echo would be lost in the noise or come too late. */
  repeats: "yes" | "no" | "unknown";
}

let room = new Float32Array(0);

/** A sharp copy of the response within `reachFrames` of its peak. */
function findEcho(
  response: Samples,
  centreFrame: number,
  reachFrames: number,
  sampleRate: number,
): Echo | undefined {
  // A band-pass around 12 kHz, blind to both the slow tails and the ringing of anti-alias filters.
  const d = (2 * Math.max(1, Math.round(sampleRate / 48_000))) | 0;
  const first = (centreFrame - 2 * d) | 0;
  const length = Math.max(0, Math.min(reachFrames, response.length - first - 2 * d));
  if (room.length < length) room = new Float32Array(length);
  const size = room.subarray(0, length);
  for (let i = 0, n = first; i < length; i++, n++) {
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
