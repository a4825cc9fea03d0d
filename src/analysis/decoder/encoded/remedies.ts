// Each thing that may be wrong around a UHJ or stereo decoder, with the feeds that it would have without it.
import { GENERAL_SET } from "../../../ambisonics/uhj.js";
import { cholesky } from "../../../dsp/cholesky.js";
import { combine, delayed, divide, type Response, unwrappedPhase } from "../../../dsp/spectrum.js";
import { fitLine, inner, peak, peakIndex } from "../../../dsp/statistics.js";
import { fromDb, toDb } from "../../../dsp/units.js";
import { type Grid, validIndices } from "../../uncertainty.js";
import type { Fault, Side } from "../diagnosis/search/fault.js";
import { type Match, matchOf, TREBLE_HZ } from "./match.js";
import {
  bySignal,
  D,
  type Feeds,
  type Layout,
  mixRows,
  S,
  sizeOf,
  stageOf,
  T,
  W,
  without,
  X,
  Y,
} from "./stage.js";

/** `lagging`: the phase-shift networks lag by 90° where they should lead. */
export type InputFault = Fault | { kind: "lagging" };

export interface Remedy {
  feeds: Feeds;
  /** Empty for a difference too small to name. */
  faults: InputFault[];
}

export interface Setting {
  grid: Grid & { sampleRate: number };
  layout: Layout;
}

/** In dB and in samples at 48 kHz: from where an offset is taken out of the figures, and from where it is named. */
const TOLERANCES = { gain: { undone: 0.2, named: 0.7 }, delay: { undone: 0.15, named: 0.7 } };
/** Small delays do nothing in the first band, and shelves nothing in the second. */
const GAIN_BAND_HZ = [100, 700] as const;
const DELAY_BAND_HZ = [2000, 8000] as const;

/** Keeps the fit from what the feeds leave open, such as a delay that all share. */
const RIDGE = 1e-4;

export const matchFeeds = ({ grid, layout }: Setting, feeds: Feeds): Match =>
  matchOf(stageOf(layout, feeds), validIndices(grid, ...TREBLE_HZ));

type Change = (response: Response, channel: number) => Response;

const changed = (feeds: Feeds, side: Side, change: Change): Feeds =>
  feeds.map((row, s) => row.map((response, c) => change(response, side === "speakers" ? s : c)));

const inverted = (feeds: Feeds, side: Side, which: number): Feeds =>
  changed(feeds, side, (response, channel) => (channel === which ? combine([response], [-1]) : response));

const swapped = <Item>(items: Item[], a: number, b: number): Item[] =>
  items.with(a, items[b]).with(b, items[a]);

const pairsOf = (count: number): [number, number][] =>
  Array.from({ length: count }, (_, b) =>
    Array.from({ length: b }, (_, a): [number, number] => [a, b]),
  ).flat();

/** One at a time, so that a large layout's many are never held together. */
export function* rewirings({ layout }: Setting, feeds: Feeds): Generator<Remedy> {
  const remedy = (fault: InputFault, mended: Feeds): Remedy => ({ feeds: mended, faults: [fault] });
  const exchanged = (a: number, b: number): Feeds => feeds.map((row) => swapped(row, a, b));
  const mirrored = (axis: number, given: Feeds): Feeds =>
    mixRows(
      without(layout, (b) => (b === axis ? 2 : 0)),
      given,
    );
  for (const channels of pairsOf(feeds[0].length))
    yield remedy({ kind: "swapped", side: "components", channels }, exchanged(...channels));
  for (const channels of pairsOf(feeds.length))
    yield remedy({ kind: "swapped", side: "speakers", channels }, swapped(feeds, ...channels));
  for (const side of ["components", "speakers"] as const)
    for (const channel of (side === "speakers" ? feeds : feeds[0]).keys())
      yield remedy({ kind: "inverted", side, channels: [channel] }, inverted(feeds, side, channel));
  yield remedy({ kind: "reflected", symmetry: "left-right" }, mirrored(Y, feeds));
  yield remedy({ kind: "reflected", symmetry: "front-back" }, mirrored(X, feeds));
  yield remedy({ kind: "lagging" }, mirrored(Y, inverted(exchanged(0, 1), "components", T)));
}

/** `offsets` are in dB or samples. They are told against the louder or the earlier of the middle two. */
function trim(
  { grid }: Setting,
  feeds: Feeds,
  kind: "gain" | "delay",
  side: Side,
  offsets: number[],
): Remedy | undefined {
  const sorted = offsets.toSorted((a, b) => (kind === "gain" ? a - b : b - a));
  const apart = offsets.map((offset) => offset - sorted[offsets.length >> 1]);
  const scale = kind === "gain" ? 1 : grid.sampleRate / 48_000;
  const { undone, named } = TOLERANCES[kind];
  if (!apart.every(Number.isFinite) || peak(apart) < scale * undone) return undefined;
  const against = [...apart.keys()].filter((channel) => Math.abs(apart[channel]) <= scale * named);
  return {
    feeds: changed(feeds, side, (response, channel) =>
      kind === "gain"
        ? combine([response], [fromDb(-(apart[channel] ?? 0))])
        : delayed(response, grid.frequenciesHz, -(apart[channel] ?? 0) / grid.sampleRate),
    ),
    faults: apart.flatMap((by, channel) =>
      against.includes(channel) ? [] : { kind, side, channels: [channel], against, by },
    ),
  };
}

/** In samples. The phase between the two may be any constant. */
function lateness({ grid }: Setting, response: Response, against: Response): number {
  const indices = validIndices(grid, ...DELAY_BAND_HZ);
  const phase = unwrappedPhase(divide(response, against));
  const { slope } = fitLine(
    indices.map((i) => grid.frequenciesHz[i]),
    indices.map((i) => phase[i]),
  );
  return (-slope * grid.sampleRate) / (2 * Math.PI);
}

/**
 * The slope of each speaker's phase is near its delay, but shelves and networks bend it. What is left is then
 * fitted as that without which the feeds hold nothing but W, X, Y and Z.
 */
function speakerDelays(setting: Setting, feeds: Feeds): Remedy | undefined {
  const { frequenciesHz, sampleRate } = setting.grid;
  const sums = feeds.map((row) => bySignal(row)[S]);
  const loudest = peakIndex(sums.map((one) => sizeOf(one, validIndices(setting.grid, ...DELAY_BAND_HZ))));
  const rough = sums.map((one) => lateness(setting, one, sums[loudest]));
  const aligned = changed(feeds, "speakers", (one, s) => delayed(one, frequenciesHz, -rough[s] / sampleRate));
  const left = evenOut(setting, aligned, [GAIN_BAND_HZ[0], 4000])?.samples;
  return trim(
    setting,
    feeds,
    "delay",
    "speakers",
    rough.map((samples, s) => samples + (left?.[s] ?? 0)),
  );
}

/**
 * Each speaker's gain and small delay, by least squares on what no component accounts for. That needs no
 * knowledge of the mode. Its factor is u + jωv: the first half of the unknowns are u, and the second v.
 */
function evenOut(
  { grid, layout }: Setting,
  feeds: Feeds,
  bandHz: readonly [number, number],
): Record<"db" | "samples", number[]> | undefined {
  const count = feeds.length;
  if (count <= layout.encoder.length) return undefined;
  const indices = validIndices(grid, ...bandHz);
  const turns = indices.map((i) => grid.frequenciesHz[i] / bandHz[1]);
  const parts = (row: Response[], turned: boolean): number[] =>
    row.flatMap(({ re, im }) =>
      indices.flatMap((i, n) => (turned ? [-turns[n] * im[i], turns[n] * re[i]] : [re[i], im[i]])),
    );
  const columns = [false, true].flatMap((turned) => feeds.map((row) => parts(row, turned)));
  const stray = without(layout, () => 1);
  const gram = columns.map((a, p) => columns.map((b, q) => stray[p % count][q % count] * inner(a, b)));
  const factors = cholesky(gram.map((row, p) => row.with(p, (1 + RIDGE) * row[p]))).solve(
    gram.map((_, p) => Number(p < count)),
  );
  const gains = factors.slice(0, count);
  return {
    db: gains.map((u) => -toDb(u)),
    samples: gains.map((u, s) => ((factors[count + s] / u) * grid.sampleRate) / (2 * Math.PI * bandHz[1])),
  };
}

/** With no speaker to spare any gains give W, X and Y, so only a published decoder can show that one is off. */
function loneGain(setting: Setting, feeds: Feeds): number[] | undefined {
  const tried = (speaker: number, db: number) => {
    const offsets = feeds.map((_, s) => (s === speaker ? db : 0));
    const undone = changed(feeds, "speakers", (one, s) => combine([one], [fromDb(-offsets[s])]));
    return { db, offsets, misfit: matchFeeds(setting, undone).misfit };
  };
  const least = (all: ReturnType<typeof tried>[]) => all.reduce((a, b) => (b.misfit < a.misfit ? b : a));
  const given = tried(0, 0);
  const best = least(
    feeds.map((_, s) => {
      let found = given;
      for (let stepDb = 8; stepDb > 0.02; stepDb /= 2)
        found = least([found, tried(s, found.db - stepDb), tried(s, found.db + stepDb)]);
      return found;
    }),
  );
  return best.misfit < given.misfit / 3 ? best.offsets : undefined;
}

function speakerGains(setting: Setting, feeds: Feeds): Remedy | undefined {
  const offsets = evenOut(setting, feeds, GAIN_BAND_HZ)?.db ?? loneGain(setting, feeds);
  return offsets && trim(setting, feeds, "gain", "speakers", offsets);
}

/** The pressure is mostly S, so that the networks hardly move its phase. */
function inputDelay(setting: Setting, feeds: Feeds): Remedy | undefined {
  const [left, right] = mixRows(setting.layout.encoder, feeds)[W];
  return trim(setting, feeds, "delay", "components", [0, lateness(setting, right, left)]);
}

/** An error in the 90° unbalances W one way and X the other, in known shares. What they have in common is gain. */
function inputGain(setting: Setting, feeds: Feeds): Remedy | undefined {
  const indices = validIndices(setting.grid, GAIN_BAND_HZ[0], 4000);
  const rows = mixRows(setting.layout.encoder, speakerGains(setting, feeds)?.feeds ?? feeds);
  const [w, x] = [W, X].map((b) => {
    const sizes = bySignal(rows[b]).map((one) => sizeOf(one, indices));
    return {
      sizes,
      rightDb: toDb(sizeOf(rows[b][1], indices) / sizeOf(rows[b][0], indices)),
      sensitivity: 1e-3 + (sizes[S] * sizes[D]) / (sizes[S] ** 2 + sizes[D] ** 2),
    };
  });
  const rightDb = (x.sensitivity * w.rightDb + w.sensitivity * x.rightDb) / (w.sensitivity + x.sensitivity);
  const third = x.sizes
    .slice(T, T + 1)
    .map((size) => toDb((size / x.sizes[D] / GENERAL_SET[X][T]) * GENERAL_SET[X][D]));
  return trim(setting, feeds, "gain", "components", [
    0,
    rightDb,
    ...third.map((db) => db + toDb((1 + fromDb(rightDb)) / 2)),
  ]);
}

export const TRIMS = [speakerDelays, speakerGains, inputDelay, inputGain];
