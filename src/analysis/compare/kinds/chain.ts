import { fromDb, toDb } from "../../../dsp/units.js";
import { InputError } from "../../../errors.js";
import { type Finding, remark, caution } from "../../../findings.js";
import { listOf } from "../../../text/lists.js";
import { commonDelayChangeUs, ownCurve, gridOfChannel } from "../../chain/result/absolute.js";
import { CHECKS, findCheck, isExact } from "../../chain/result/checks.js";
import { leaksOf } from "../../chain/survey/crosstalk.js";
import type { ChainResult, ChannelResult, CheckId } from "../../chain/result/result.js";
import { bothTimed, type Labelled, unmatchedCaveat } from "../caveats.js";
import type { Differences } from "../compare.js";
import { gapRowOf, type Heading, headingOf, type RunFigure, type Row, rowOf } from "../rows.js";
import { matchUp, sameName, unmatchedNames } from "../matching.js";
import { type Overlay, widestGap } from "../overlay.js";

export type ChainSubject = Labelled<ChainResult>;

/** A moment of silence says no more than this about a noise level, which is seldom quite steady. */
const NOISE_ALLOWANCE_DB = 0.5;

/** For each channel of the first run, its counterpart in `run`: by name, or else on the same cable. */
export function channelsLike(first: ChainResult, run: ChainResult): (ChannelResult | null)[] {
  return matchesOf(first, run).map((index) => run.channels[index] ?? null);
}

const matchesOf = (first: ChainResult, run: ChainResult): number[] =>
  matchUp(first.channels, run.channels, [sameName, (a, b) => a.output === b.output && a.input === b.input]);

/** Hum that is barely there comes and goes from take to take, so it is added to the noise. */
const noiseOf = ({ noiseDbfs, humDbfs }: ChannelResult): RunFigure => ({
  value: toDb(Math.hypot(fromDb(noiseDbfs), fromDb(humDbfs ?? -Infinity))),
  uncertainty: NOISE_ALLOWANCE_DB,
});

function crosstalkOf({ crosstalk, channels }: ChainResult, channel: ChannelResult): RunFigure {
  const leak = crosstalk.length > 0 ? leaksOf(crosstalk[0], channels.indexOf(channel)).at(0) : undefined;
  return leak ? { value: leak.levelDb, uncertainty: leak.highDb - leak.levelDb } : { value: null };
}

function channelRows(
  results: ChainResult[],
  channels: (ChannelResult | null)[],
  overlay: Overlay,
  commonDelaysUs: number[],
): Row[] {
  const heading = (id: CheckId): Heading => {
    const { label, unit, decimals } = CHECKS[id];
    const name = id === "thd" ? label : label.toLowerCase();
    return headingOf(id, name, isExact(id) ? "" : unit, decimals, overlay.channel);
  };
  const row = (id: CheckId, read: (channel: ChannelResult, run: number) => RunFigure): Row =>
    rowOf(
      heading(id),
      channels.map((channel, run) => channel && read(channel, run)),
      id === "routing",
    );
  const noisy = (id: CheckId, value: number | null, { checks }: ChannelResult): RunFigure => ({
    value,
    uncertainty: findCheck(checks, id)?.uncertainty,
  });
  const widest = (id: CheckId, key: "magnitudeDb" | "phaseDeg"): Row =>
    gapRowOf(
      heading(id),
      channels.slice(1).map((_, r) => widestGap([overlay], r + 1, key)),
    );
  return [
    row("routing", (c) => ({ value: c.measuredInput, uncertainty: 0 })),
    row("polarity", (c) => ({ value: c.polarity, uncertainty: 0 })),
    row("gain", (c) => noisy("gain", c.gainDb, c)),
    row("delay", (c, run) => noisy("delay", (c.delayUs ?? NaN) - commonDelaysUs[run], c)),
    widest("response", "magnitudeDb"),
    widest("phase", "phaseDeg"),
    row("thd", (c) => noisy("thd", c.thdPercent, c)),
    { ...row("noise", noiseOf), label: "noise and hum", decimals: 1 },
    row("crosstalk", (c, run) => crosstalkOf(results[run], c)),
  ];
}

function refuseUnlike(first: ChainSubject, run: ChainSubject): void {
  if (run.result.mode !== first.result.mode) {
    const message = `${first.label} is ${first.result.mode} and ${run.label} is ${run.result.mode}. Compare runs of one mode: a microphone hears the loudspeaker and the room too.`;
    throw new InputError("runs-differ", message);
  }
  if (matchesOf(first.result, run.result).every((index) => index < 0)) {
    const message = `${first.label} and ${run.label} have no channel in common, by name or by cable. Compare runs of the same chain.`;
    throw new InputError("runs-differ", message);
  }
}

function caveatsOf(first: ChainSubject, run: ChainSubject): Finding[] {
  const [own, other, matches] = [
    first.result.channels,
    run.result.channels,
    matchesOf(first.result, run.result),
  ];
  const renamed = own.flatMap((a, i) =>
    matches[i] < 0 || sameName(a, other[matches[i]])
      ? []
      : `${other[matches[i]].name} is taken for ${a.name}`,
  );
  const recast = own
    .filter((a, i) => matches[i] >= 0 && a.role !== other[matches[i]].role)
    .map(({ name }) => name);
  const roles = `In ${run.label}, the rig gives ${listOf(recast)} another role. A subwoofer's figures are those of the bass, and an unused channel has none.`;
  return [
    ...(recast.length > 0 ? [caution("method-differs", recast, roles)] : []),
    ...unmatchedCaveat("channels", unmatchedNames(own, other, matches), first.label, run.label),
    ...(renamed.length > 0
      ? [remark("matched-by-position", [], `In ${run.label}, by cable: ${renamed.join(", ")}.`)]
      : []),
  ];
}

export function compareChains(runs: ChainSubject[]): Differences & { overlays: Overlay[] } {
  const [first, ...others] = runs;
  for (const run of others) refuseUnlike(first, run);
  const channels = runs.map(({ result }) => channelsLike(first.result, result));
  const commonDelaysUs = channels.map((own) =>
    bothTimed(...runs) ? 0 : commonDelayChangeUs(own, channels[0]),
  );
  const overlays = first.result.channels.map((channel, i) => {
    const frequenciesHz = gridOfChannel(first.result, channel);
    const traces = runs.map(({ result }, run) => ownCurve(result, channels[run][i], frequenciesHz));
    return { channel: channel.name, frequenciesHz, traces };
  });
  return {
    runs,
    rows: overlays.flatMap((overlay, i) =>
      channelRows(
        runs.map(({ result }) => result),
        channels.map((own) => (own[i]?.role === "unused" ? null : own[i])),
        overlay,
        commonDelaysUs,
      ),
    ),
    overlays,
    findings: others.flatMap((run) => caveatsOf(first, run)),
  };
}
