import { toFiniteDb } from "../../../dsp/units.js";
import type { Provenance } from "../../../measure/model/provenance.js";
import type { ChainLimits } from "../../../rig/chain-schema.js";
import { differenceOf, pointsOf } from "../../trace.js";
import { type Directed, directionChange } from "../directions/changes.js";
import { commonDelayChangeUs, gridOfChannel, ownCurve } from "../result/absolute.js";
import { atMost, checkOf, curveWithin, findCheck, skipped, within } from "../result/checks.js";
import type {
  ChainCheck,
  ChangeId,
  ChannelResult,
  CheckId,
  CrosstalkMatrix,
  Curve,
} from "../result/result.js";
import { leaksOf } from "../survey/crosstalk.js";

/** The part of a result that two days are compared on. */
export interface ChainState {
  channels: ChannelState[];
  frequenciesHz: number[];
  median: Curve | null;
  crosstalk: CrosstalkMatrix[];
  timing: { origin: "loopback" | "responses" };
}

type Figures = "measuredInput" | "gainDb" | "delayUs" | "polarity" | "thdPercent" | "noiseDbfs" | "humDbfs";

interface ChannelState
  extends
    Pick<ChannelResult, "name" | "response" | Figures>,
    Partial<Pick<ChannelResult, "bass" | "polarityBasis">>,
    Directed {
  checks: { id: string; uncertainty: number | null }[];
}

/** An earlier ChainResult will do. */
export interface Baseline extends ChainState {
  passed: boolean;
  acoustic: { windowMs: number; microphone: string | null } | null;
  provenance: Pick<Provenance, "rigName" | "date" | "simulated" | "sampleRate"> & {
    excitation: { levelDbfs: number };
    calibration: { date: string } | null;
  };
}

/** Below these, a rise is of no consequence. */
const NEGLIGIBLE = { levelDbfs: -120, thdPercent: 0.001, crosstalkDb: -110 };

/** One channel on one day. */
interface Day {
  state: ChainState;
  index: number;
  channel: ChannelState;
}

function dayOf(state: ChainState, name: string): Day | null {
  const index = state.channels.findIndex((channel) => channel.name === name);
  return index < 0 ? null : { state, index, channel: state.channels[index] };
}

const uncertaintyOf = ({ channel }: Day, id: CheckId): number =>
  findCheck(channel.checks, id)?.uncertainty ?? 0;

function curveChanges(now: Day, then: Day, limits: ChainLimits): ChainCheck[] {
  const gridHz = gridOfChannel(now.state, now.channel).filter(
    (hz) => hz >= limits.lowHz && hz <= limits.highHz,
  );
  const [a, b] = [now, then].map(({ state, channel }) => ownCurve(state, channel, gridHz));
  const points = a && b ? pointsOf(gridHz, differenceOf(b, a)) : { magnitudeDb: [], phaseDeg: [] };
  return [
    curveWithin("response-change", points.magnitudeDb, limits.responseChangeDb),
    curveWithin("phase-change", points.phaseDeg, limits.phaseChangeDeg),
  ];
}

function thdRiseDb(now: Day, then: Day): number | null {
  if (now.channel.thdPercent === null || then.channel.thdPercent === null) return null;
  const earlier = Math.max(then.channel.thdPercent + uncertaintyOf(then, "thd"), NEGLIGIBLE.thdPercent);
  return toFiniteDb((now.channel.thdPercent - uncertaintyOf(now, "thd")) / earlier);
}

function crosstalkRiseDb(now: Day, then: Day): number | null {
  const namedLeaks = ({ state: { crosstalk, channels }, index }: Day) =>
    crosstalk.length === 0
      ? []
      : leaksOf(crosstalk[0], index).map((leak) => ({ ...leak, name: channels[leak.victim].name }));
  const earlierDb = new Map(namedLeaks(then).map(({ name, highDb }) => [name, highDb]));
  const rises = namedLeaks(now).flatMap(({ name, lowDb }) => {
    const highDb = earlierDb.get(name);
    return highDb === undefined ? [] : lowDb - Math.max(highDb, NEGLIGIBLE.crosstalkDb);
  });
  return rises.length > 0 ? Math.max(...rises) : null;
}

/** Each is the rise that noise cannot explain, and 0 for a fall. */
function rises(now: Day, then: Day, limitDb: number): ChainCheck[] {
  const earlierNoiseDbfs = Math.max(then.channel.noiseDbfs, NEGLIGIBLE.levelDbfs);
  const earlierHumDbfs = Math.max(then.channel.humDbfs ?? -Infinity, earlierNoiseDbfs);
  const rise = (id: ChangeId, riseDb: number | null): ChainCheck =>
    riseDb === null ? skipped(id, limitDb) : atMost(id, Math.max(0, riseDb), limitDb);
  return [
    rise("thd-rise", thdRiseDb(now, then)),
    rise("noise-rise", now.channel.noiseDbfs - earlierNoiseDbfs),
    rise("hum-rise", (now.channel.humDbfs ?? -Infinity) - earlierHumDbfs),
    ...(now.state.crosstalk.length > 0 ? [rise("crosstalk-rise", crosstalkRiseDb(now, then))] : []),
  ];
}

/** The checks of one channel against the channel of the same name in the baseline. */
export function changeChecks(
  state: ChainState,
  baseline: Baseline,
  name: string,
  limits: ChainLimits,
): ChainCheck[] {
  const [now, then] = [dayOf(state, name), dayOf(baseline, name)];
  const same = (id: ChangeId, key: Figures): ChainCheck => {
    const [value, expected] = [now?.channel[key] ?? null, then?.channel[key] ?? null];
    return checkOf(id, then && value === expected ? "pass" : "fail", value, expected);
  };
  const routing = same("routing-change", "measuredInput");
  // Figures of the bass and of the whole band have nothing in common.
  const alike = (["response", "bass"] as const).some((key) => now?.channel[key] && then?.channel[key]);
  if (!now || !then || !alike) return [routing];
  const polarity = same("polarity-change", "polarity");
  if ([now, then].some(({ channel }) => channel.polarityBasis === "unknown"))
    polarity.status = "inconclusive";

  const timed = [state, baseline].every(({ timing }) => timing.origin === "loopback");
  const earlier = state.channels.map((channel) => dayOf(baseline, channel.name)?.channel);
  const change = (id: "gain" | "delay", key: Figures, common: number) => ({
    value: (now.channel[key] ?? NaN) - (then.channel[key] ?? NaN) - common,
    uncertainty: Math.hypot(uncertaintyOf(now, id), uncertaintyOf(then, id)),
  });
  const turn = directionChange(now.channel, then.channel);
  return [
    routing,
    polarity,
    within("gain-change", change("gain", "gainDb", 0), limits.gainChangeDb),
    within(
      "delay-change",
      change("delay", "delayUs", timed ? 0 : commonDelayChangeUs(state.channels, earlier)),
      limits.delayChangeUs,
    ),
    ...(turn ? [within("direction-change", turn, limits.directionDeg)] : []),
    ...curveChanges(now, then, limits),
    ...rises(now, then, limits.riseDb),
  ];
}
