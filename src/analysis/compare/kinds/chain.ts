import { interpolate } from "../../../dsp/grid.js";
import { median } from "../../../dsp/statistics.js";
import { fromDb, toDb } from "../../../dsp/units.js";
import { InputError } from "../../../errors.js";
import type { Finding } from "../../../findings.js";
import { CHECKS, findCheck } from "../../chain/result/checks.js";
import { leaksOf } from "../../chain/survey/crosstalk.js";
import type { ChainResult, ChannelResult, CheckId } from "../../chain/result/result.js";
import { bothTimed, caveat, type Labelled, unmatchedCaveat } from "../caveats.js";
import { gapRowOf, type Heading, type Reading, type Row, rowOf } from "../rows.js";
import { matchUp, sameName, unmatchedNames } from "../matching.js";
import { type Overlay, type Trace, widestGap } from "../overlay.js";

export type ChainSubject = Labelled<ChainResult>;

/** A moment of silence says no more than this about a noise level, which is seldom quite steady. */
const NOISE_ALLOWANCE_DB = 0.5;

/** For each channel of the first run, its counterpart in `run`: by name, or else on the same cable. */
export function channelsLike(first: ChainResult, run: ChainResult): (ChannelResult | null)[] {
  return matchesOf(first, run).map((index) => run.channels[index] ?? null);
}

const matchesOf = (first: ChainResult, run: ChainResult): number[] =>
  matchUp(first.channels, run.channels, [sameName, (a, b) => a.output === b.output && a.input === b.input]);

/** The channel's own curve, 0 dB at 1 kHz: its deviation, with the median of its run put back. */
function traceOf(result: ChainResult, channel: ChannelResult | null, gridHz: number[]): Trace | null {
  const { frequenciesHz, median: common } = result;
  const own = channel?.response;
  if (!own || !common) return null;
  const inBand = (hz: number): boolean =>
    hz >= frequenciesHz[0] && hz <= frequenciesHz[frequenciesHz.length - 1];
  const total = (...curves: number[][]): number[] =>
    gridHz.map((hz) =>
      curves.reduce((sum, curve) => sum + interpolate(frequenciesHz, curve, hz), inBand(hz) ? 0 : NaN),
    );
  return {
    magnitudeDb: total(own.magnitudeDb, common.magnitudeDb),
    phaseDeg: total(own.phaseDeg, common.phaseDeg),
    uncertaintyDb: total(own.uncertaintyDb),
  };
}

/** Hum that is barely there comes and goes from take to take, so it is added to the noise. */
const noiseOf = ({ noiseDbfs, humDbfs }: ChannelResult): Reading => ({
  value: toDb(Math.hypot(fromDb(noiseDbfs), fromDb(humDbfs ?? -Infinity))),
  uncertainty: NOISE_ALLOWANCE_DB,
});

function crosstalkOf({ crosstalk, channels }: ChainResult, channel: ChannelResult): Reading {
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
    const plain = id === "routing" || id === "polarity";
    return {
      id,
      label: id === "thd" ? label : label.toLowerCase(),
      channel: overlay.channel,
      unit: plain ? "" : unit,
      decimals,
    };
  };
  const row = (id: CheckId, read: (channel: ChannelResult, run: number) => Reading): Row =>
    rowOf(
      heading(id),
      channels.map((channel, run) => channel && read(channel, run)),
      id === "routing",
    );
  const noisy = (id: CheckId, value: number | null, { checks }: ChannelResult): Reading => ({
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
  return [
    ...unmatchedCaveat("channels", unmatchedNames(own, other, matches), first.label, run.label),
    ...(renamed.length > 0
      ? [caveat("matched-by-position", "info", `In ${run.label}, by cable: ${renamed.join(", ")}.`)]
      : []),
  ];
}

export function compareChains(runs: ChainSubject[]): {
  rows: Row[];
  overlays: Overlay[];
  findings: Finding[];
} {
  const [first, ...others] = runs;
  for (const run of others) refuseUnlike(first, run);
  const { frequenciesHz } = first.result;
  const channels = runs.map(({ result }) => channelsLike(first.result, result));
  // Without a loopback in every run, delays can only be set against each other.
  const commonDelaysUs = channels.map((own) =>
    bothTimed(...runs)
      ? 0
      : median(
          own
            .flatMap((channel, i) => (channel?.delayUs ?? NaN) - (channels[0][i]?.delayUs ?? NaN))
            .filter(Number.isFinite),
        ),
  );
  const overlays = first.result.channels.map(({ name }, i) => ({
    channel: name,
    frequenciesHz,
    traces: runs.map(({ result }, run) => traceOf(result, channels[run][i], frequenciesHz)),
  }));
  return {
    rows: overlays.flatMap((overlay, i) =>
      channelRows(
        runs.map(({ result }) => result),
        channels.map((own) => own[i]),
        overlay,
        commonDelaysUs,
      ),
    ),
    overlays,
    findings: others.flatMap((run) => caveatsOf(first, run)),
  };
}
