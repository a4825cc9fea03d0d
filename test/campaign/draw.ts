import { chain, decoder, room } from "../support/flaws/bench.js";
import { dbOf } from "../support/flaws/signal.js";
import { diceOf } from "./dice.js";
import { drawUnit } from "./draw-unit.js";

/** The default of `excitation.levelDbfs`. */
const PLAYED_DBFS = -20;

/**
 * A leak from an output that arrives together with the unit's own response is a part of that response, and no
 * measurement can tell them apart. There it is drawn too weak to matter, even where a fault cancels most of the pressure.
 */
function leak(dice, { unit, kind, flaws, gainDb, fault }) {
  const keys = { db: dice.between(-80, -40), rising: dice.chance(0.4), uneven: dice.chance(0.5) };
  if (flaws.loopback !== false && dice.chance(0.7)) return { leak: keys };
  const apart = flaws.loopback !== false && (kind === "room" || flaws.lateSeconds);
  const mostDb = apart ? 0 : Math.round(gainDb - (kind === "room" ? 45 : fault ? 85 : 75));
  return { leak: { ...keys, db: Math.min(keys.db, mostDb), from: dice.whole(1, unit.outputCount) } };
}

function compressor(dice, { peakDbfs }) {
  const [ratio, hiddenDb] = [dice.spread(1.5, 10), dice.spread(1.5, 10)];
  const thresholdDbfs = Number((peakDbfs - 3.01 - hiddenDb / (1 - 1 / ratio)).toFixed(2));
  const [attackSeconds, releaseSeconds] = [dice.spread(0.001, 0.03), dice.spread(0.05, 0.5)];
  return { compressor: { thresholdDbfs, ratio, attackSeconds, releaseSeconds } };
}

/** It turns the test signal 4 to 14 dB down from its gain in silence, and never clips. */
function agc(dice, { peakDbfs }) {
  const mostDb = Math.round(Math.min(dice.between(10, 30), -8 - peakDbfs));
  const targetDbfs = Math.round(peakDbfs - 3 + mostDb - dice.between(4, 14));
  return { agc: { targetDbfs, mostDb, seconds: dice.spread(0.05, 1) } };
}

const below = (dice, { peakDbfs }, least, most) => Math.round(peakDbfs - dice.between(least, most));
const moment = (dice) => dice.between(0.5, 15);

/**
 * [The share of benches that have it, its draw]. Levels go by the unit's loudest response, `peakDbfs`, so the pad
 * comes first. Flaws whose right answer is a refusal are rare, since they are the easiest to be right about.
 */
const FLAWS = [
  [0.25, (dice, { kind }) => ({ padDb: dice.between(6, kind === "room" ? 26 : 40) })],
  [0.2, () => ({ loopback: false })],
  [
    0.15,
    (dice) => ({ lateSeconds: Math.round(dice.pick(dice.spread(2, 500), dice.between(100, 500))) / 100 }),
  ],
  [0.2, (dice) => ({ driftPpm: dice.between(-200, 200) })],
  [0.25, leak],
  [
    0.15,
    (dice, { unit }) => ({
      wake: {
        seconds: dice.between(0.05, 5),
        fadeSeconds: dice.spread(0.005, 0.3),
        thresholdDbfs: dice.between(-65, -55),
        ...dice.pick({}, {}, { output: dice.whole(1, unit.outputCount) }, { each: true }),
      },
    }),
  ],
  [
    0.15,
    (dice) => ({
      mute: {
        holdSeconds: dice.spread(0.05, 2),
        cutSeconds: dice.pick(0, dice.spread(0.01, 0.5)),
        fadeSeconds: dice.spread(0.002, 0.5),
        scope: dice.pick("unit", "unit", "interface", "each-output"),
        bits: dice.pick(24, 24, 16),
      },
    }),
  ],
  [0.15, (dice, at) => ({ tick: { atSeconds: moment(dice), dbfs: below(dice, at, 0, 40) } })],
  [
    0.25,
    (dice, at) => at.kind === "room" && { door: { atSeconds: moment(dice), dbfs: below(dice, at, -3, 25) } },
  ],
  [0.4, (dice, at) => at.kind === "room" && { rumble: { dbfs: below(dice, at, 35, 55) } }],
  [
    0.15,
    (dice, at) => ({
      whine: { hz: dice.chance(0.2) ? 1000.02 : dice.spread(70, 18_000), dbfs: below(dice, at, 30, 55) },
    }),
  ],
  [
    0.15,
    (dice, at) => ({
      hum: { hz: dice.pick(50, 60) + dice.pick(-0.04, 0, 0.03), dbfs: below(dice, at, 35, 55) },
    }),
  ],
  [0.2, (dice, { flaws }) => !flaws.live && { normalised: true }],
  [0.15, (dice, at) => ({ noiseDbfs: below(dice, at, at.kind === "room" ? 45 : 60, 70) })],
  [
    0.04,
    (dice, at) => ({
      gate: { thresholdDbfs: Math.min(-50, below(dice, at, 25, 50)), holdSeconds: dice.spread(0.02, 0.5) },
    }),
  ],
  [0.03, agc],
  [0.04, (dice, at) => !at.flaws.agc && compressor(dice, at)],
  // A compressor that the signal does not reach is no flaw.
  [
    0.02,
    (dice, at) =>
      !at.flaws.compressor && { compressor: { thresholdDbfs: below(dice, at, -15, -12) }, idle: true },
  ],
  [
    0.02,
    (dice, { flaws }) => ({
      inputRateHz: flaws.sampleRate === 48_000 ? dice.pick(44_100, 44_100, 96_000) : 48_000,
    }),
  ],
  [0.04, (dice, { kind }) => kind === "room" && { unplugged: true }],
];

/** The bench of a seed, as plain values: `{ kind, keys, fault, flaws }`. */
export function draw(seed) {
  const dice = diceOf(seed);
  const drawn = drawUnit(dice);
  const unit = unitOf(drawn);
  const flaws = { seed, live: dice.chance(0.6), sampleRate: dice.chance(0.85) ? 48_000 : 44_100 };
  const unitDb = dbOf(unit.truth(flaws.sampleRate).loudestGain);
  const now = () => {
    const gainDb = unitDb - (flaws.padDb ?? 0);
    return { unit, kind: drawn.kind, fault: drawn.fault, flaws, gainDb, peakDbfs: PLAYED_DBFS + gainDb };
  };
  for (const [share, flaw] of FLAWS) if (dice.chance(share)) Object.assign(flaws, flaw(dice, now()));
  flaws.noiseDbfs ??= below(dice, now(), 70, 85);
  return { ...drawn, flaws };
}

export const unitOf = ({ kind, keys }) => ({ decoder, chain, room })[kind](keys);
