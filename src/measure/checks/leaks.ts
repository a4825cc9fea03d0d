import { analysisGridHz } from "../../dsp/grid.js";
import { combine, magnitudeAt, type Response } from "../../dsp/spectrum.js";
import { energy } from "../../dsp/statistics.js";
import { bandGain } from "../../dsp/taper.js";
import { fromDb, toDb } from "../../dsp/units.js";
import { TakeError } from "../../errors.js";
import { caution, type Finding } from "../../findings.js";
import { listOf } from "../../text/lists.js";
import { fixed } from "../../text/plain.js";
import { markerSearch } from "../align/locate.js";
import type { RawPath, TakeResponses } from "../model/responses.js";
import { describeInput } from "../model/take.js";
import { checkLinearity } from "../response/linearity.js";
import type { OpenTake } from "../response/segment-reader.js";
import { levelIn } from "../response/silence.js";
import { MARKER_BAND, outputMarker, timingMarker } from "../stimulus/marker.js";
import { mixesOutputs } from "../stimulus/plan.js";
import { everyOutputGains } from "../stimulus/render.js";
import { widen, type TakeCheck } from "./check.js";

/** A leak of this share of a path would move rV in its third decimal. */
const MATTERS = 0.003;
const MOST_LEAK_SECONDS = 0.003;
const LEAST_MARKER_SHARE = 0.2;
const LEAK_ADVICE =
  "Keep the cables apart and balanced, and prefer a pad near the input to a high input gain.";

const levelOf = (response: Response): number => levelIn(response, 50, 10_000);

/** Of the strongest path from any output to one input. */
const strongestAt = ({ outputs, paths }: TakeResponses, input: number): number =>
  Math.max(...outputs.map((_, o) => levelOf(paths[o][input].response)));

/** Sound that gets from an output to an input without passing through the unit. */
export const leaks: TakeCheck = {
  watch(take) {
    const intoLoopback: Response[] = [];
    return {
      segment({ source, paths }) {
        if (source.role === "output" && take.loopback) intoLoopback[source.index] = paths.at(-1)!.response;
        return false;
      },
      done: ({ responses, leftOut }) =>
        responses.loopback
          ? [
              ...fromLoopback(take, responses),
              ...fromOutputs(take, responses, intoLoopback),
              ...aheadOfUnit(take, responses, leftOut),
            ]
          : [],
    };
  },
};

/** By frequency, a marker's spectrum over the excitation's: the most that a leaking one adds to a response. */
function markerShares({ plan, deconvolver }: OpenTake): Float64Array {
  const marker = fromDb(plan.levelDbfs) ** 2 * energy(timingMarker(plan).samples);
  const power = (marker * plan.sampleRate) / (2 * (MARKER_BAND[2] - MARKER_BAND[1]));
  return analysisGridHz().map((hz) => bandGain(hz, MARKER_BAND) * Math.sqrt(power / deconvolver.powerAt(hz)));
}

/** Measured while the loopback played alone, and subtracted. A late unit, or a stimulus of version 1, shows it only in the markers. */
function fromLoopback(take: OpenTake, responses: TakeResponses): Finding[] {
  const { inputs, sources, paths, loopback } = responses;
  const { plan, clock, start, markerLeaks } = take;
  const sync = paths[sources.findIndex(({ role }) => role === "sync")] as RawPath[] | undefined;
  const alone = markerLeaks ? undefined : sync;
  if (!alone && plan.waveform.type === "impulse") return [];
  const search = markerSearch(clock.aligned, timingMarker(plan));
  const first = markerLeaks?.frame ?? plan.markerFrames[0];
  const shares = markerLeaks && markerShares(take);
  const found = inputs.flatMap((port, c) => {
    // A leak has no delay of its own, and a door has no arrival.
    if (alone && Math.abs(alone[c].arrivalFrames ?? Infinity) > MOST_LEAK_SECONDS * plan.sampleRate)
      return [];
    const level = alone
      ? levelOf(alone[c].response)
      : levelOf(loopback!) *
        Math.abs((search(port, first, first + plan.guardFrames)?.gain ?? 0) / start.gain);
    const strongest = strongestAt(responses, c);
    const removed = markerLeaks ? markerLeaks.pulses[c] !== undefined : sync !== undefined;
    if (!removed) for (const row of paths) widen(row[c].response, (i) => level * (shares?.[i] ?? 1));
    return level > MATTERS * strongest && level > fromDb(-85) ? [{ port, level, removed }] : [];
  });
  if (found.length === 0) return [];
  const { port, level } = found.reduce((a, b) => (b.level > a.level ? b : a));
  const done = found.every(({ removed }) => removed)
    ? "It was measured and taken out"
    : `The uncertainties allow for it${sync ? "" : "; a new stimulus would take it out"}`;
  const message = `${describeInput(port)} hears the loopback at ${fixed(toDb(level / levelOf(loopback!)), 0, "dB")}. ${done}. ${LEAK_ADVICE}`;
  return [
    caution(
      "leak",
      found.map((leak) => leak.port.name),
      message,
    ),
  ];
}

/**
 * What an output leaks into a decoder's inputs cannot be told from the decoder. What it leaks into the loopback's
 * input can, and stands for it. A chain's own crosstalk is among its results.
 */
function fromOutputs(take: OpenTake, responses: TakeResponses, intoLoopback: Response[]): Finding[] {
  const { outputs, paths, loopback } = responses;
  if (!mixesOutputs(take.subject) || take.plan.loopbackShare === 1) return [];
  const strays = intoLoopback.map((heard) => combine([heard, loopback!], [1, -take.plan.loopbackShare]));
  const levels = strays.map(levelOf);
  const strongest = Math.max(...responses.inputs.map((_, c) => strongestAt(responses, c)));
  const leaking = [...outputs.keys()].filter(
    (o) => levels[o] > (MATTERS / 10) * strongest && levels[o] > fromDb(-100),
  );
  if (leaking.length === 0) return [];
  const worst = Math.max(...levels);
  const names = outputs.filter((_, o) => leaking.includes(o)).map(({ name }) => name);
  const found = `${listOf(names)} can be heard on the loopback's input, at ${fixed(toDb(worst / levelOf(loopback!)), 0, "dB")}`;
  if (strongest < 2 * worst) {
    const message = `${found}, and the speakers' inputs hear no more than that. Check that the unit is on, unmuted and cabled as the rig file says.`;
    throw new TakeError(
      "no-signal",
      message,
      responses.inputs.map(({ name }) => name),
    );
  }
  for (const o of leaking)
    for (const { response } of paths[o]) widen(response, (i) => magnitudeAt(strays[o], i));
  if (worst < MATTERS * strongest) return [];
  const message =
    `${found}. As much on the speakers' inputs would put the responses off by ${fixed((100 * worst) / strongest, 1, "%")}, ` +
    `and cannot be told from the unit. The uncertainties allow for it. ${LEAK_ADVICE}`;
  return [caution("leak", names, message)];
}

/**
 * What an output leaks into the inputs comes ahead of a late unit, and may fall into the excitation before its own.
 * It then spoils several, so that none can be mended from the rest. The outputs' marker shows its size.
 */
function aheadOfUnit(take: OpenTake, responses: TakeResponses, leftOut: Set<number>): Finding[] {
  const { plan, clock, start } = take;
  if (!take.markerLeaks || !mixesOutputs(take.subject)) return [];
  if (leftOut.size === 0 && checkLinearity([responses], analysisGridHz()).deviationPercent < 100 * MATTERS)
    return [];
  const { inputs, paths, loopback } = responses;
  const search = markerSearch(clock.aligned, outputMarker(plan));
  const [opening] = plan.outputMarkerFrames;
  // It may come from the output that has least of the marker.
  const share = Math.max(LEAST_MARKER_SHARE, Math.min(...everyOutputGains(plan).map(Math.abs)));
  const reach = Math.round(MOST_LEAK_SECONDS * plan.sampleRate);
  const found = inputs.flatMap((port, c) => {
    const gain = Math.abs((search(port, opening - reach, opening + reach)?.gain ?? 0) / start.gain);
    const level = (levelOf(loopback!) * gain) / share;
    if (!(level > MATTERS * strongestAt(responses, c))) return [];
    for (const row of paths) widen(row[c].response, () => level);
    return [port];
  });
  if (found.length === 0) return [];
  const message =
    `${describeInput(found[0])} hears the outputs directly, ahead of the late unit, which disturbs the take. ` +
    `The uncertainties allow for it, and a longer excitation.seconds can keep it out. ${LEAK_ADVICE}`;
  return [
    caution(
      "leak",
      found.map(({ name }) => name),
      message,
    ),
  ];
}
