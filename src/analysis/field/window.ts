// Tells the direct sound from reflections at the centre, where the speakers' sounds come together.
import { formatWeight } from "../../ambisonics/conventions.js";
import { orderOf } from "../../ambisonics/harmonics.js";
import { inner, sum } from "../../dsp/statistics.js";
import type { Matrix, Path } from "../../measure/model/measurement.js";
import { apartM, type FieldRig, type Place } from "../../rig/field.js";
import { arrivalsOf, OUTDONE_SHARE, strongestOf } from "../chain/survey/direct-sound.js";
import { isLive } from "../chain/survey/transfer.js";

/** Of the strongest arrival. For some time a loudspeaker's own decay is as loud as a `faint` reflection. */
const SHARES = { direct: 0.1, faint: 0.02 };
const DECAY_SECONDS = 0.005;
/** Sooner than this after another speaker's sound could come, an arrival is direct too. */
const OWN_SECONDS = 0.001;
/** A reflection's band-limited pulse starts a little before its peak. */
const MARGIN_SECONDS = 0.0002;
const LONGEST_SECONDS = 0.05;
/** Three metres: how much further than the nearest a speaker is looked for. */
const LATEST_SPEAKER_SECONDS = 0.009;
/** What comes this soon after the loopback has come by wire. */
const WIRE_SECONDS = 0.0005;
/** A wire reaches all inputs within this; sound does not reach places far apart so. */
const SAME_INSTANT_SECONDS = 5e-6;
/** A speaker of a ring gives 1 to 2 by itself, and a whole ring 0. */
const MOST_LEAN = 0.2;

/** The times at the centre microphone. All but the first are counted from the first. */
export interface SoundWindow {
  firstSeconds: number;
  lastDirectSeconds: number;
  lengthSeconds: number;
  reflectionSeconds: number | null;
  /** Whether direct sound comes later than the rig's distances explain. */
  late: boolean;
}

/** Earliest first, each as a share of the strongest. */
export function soundsOf(path: Path, grid: Matrix): { seconds: number; share: number }[] {
  if (!isLive(path)) return [];
  const all = arrivalsOf(path, grid, path.arrivalSeconds - 0.03, path.arrivalSeconds + LONGEST_SECONDS);
  const isWired = (seconds: number): boolean =>
    grid.timing.origin === "loopback" && Math.abs(seconds) < WIRE_SECONDS;
  const flown = all.filter(({ seconds }) => !isWired(seconds.value));
  const heard = strongestOf(flown) > SHARES.direct * strongestOf(all) ? flown : all;
  const strongest = strongestOf(heard);
  return heard.map(({ seconds, size }) => ({ seconds: seconds.value, share: size / strongest }));
}

/** The time of a first sound that is weaker than a later one, and that microphones far apart hear at one instant. */
export function wiredSeconds(centre: Path, far: Path[], grid: Matrix): number | undefined {
  const sounds = soundsOf(centre, grid);
  const first = sounds.find(({ share }) => share > SHARES.direct)?.seconds ?? NaN;
  const hasIt = (path: Path): boolean =>
    isLive(path) &&
    arrivalsOf(path, grid, first - MARGIN_SECONDS, first + MARGIN_SECONDS).some(
      ({ seconds }) => Math.abs(seconds.value - first) < SAME_INSTANT_SECONDS,
    );
  const isOutdone = sounds.some(({ seconds, share }) => share === 1 && seconds > first + 2 * OWN_SECONDS);
  return isOutdone && far.length > 1 && far.every(hasIt) ? first : undefined;
}

/** `row` is the centre microphone's, `pressure` its path from W, and `source` that from the mapped source. */
export function windowOf(
  measurement: Matrix,
  rig: FieldRig,
  { row, pressure, source, place }: { row: Path[]; pressure: Path; source: Path; place: Place },
  leakSeconds = -Infinity,
): SoundWindow {
  const flownOf = (path: Path) =>
    soundsOf(path, measurement).filter(({ seconds }) => seconds > leakSeconds + WIRE_SECONDS);
  const ofPressure = flownOf(pressure);
  const sounds = [...ofPressure, ...flownOf(source)].sort((a, b) => a.seconds - b.seconds);
  const loud = sounds.filter(({ share }) => share > SHARES.direct);
  // Without treble there are no sharp arrivals, and the peak has to do.
  const first = loud.at(0)?.seconds ?? pressure.arrivalSeconds ?? source.arrivalSeconds ?? 0;

  const distancesM = rig.speakers.flatMap(({ distanceM, role }) => (role ? [] : (distanceM ?? [])));
  const spreadM = distancesM.length > 0 ? Math.max(...distancesM) - Math.min(...distancesM) : 0;
  const explained = first + (spreadM + 2 * apartM(place)) / rig.speedOfSoundMps + OWN_SECONDS;
  const candidates = ofPressure
    .filter(({ seconds, share }) => share > SHARES.direct && seconds < first + LATEST_SPEAKER_SECONDS)
    .map(({ seconds }) => seconds);
  const isOutdone = ofPressure.every(({ seconds, share }) => seconds > explained || share < OUTDONE_SHARE);
  const lateSpeaker =
    balancingArrival(candidates, explained, row, pressure, measurement) ??
    (isOutdone ? ofPressure.find(({ share }) => share === 1)?.seconds : undefined);
  const direct = loud.filter(({ seconds }) => seconds <= (lateSpeaker ?? explained));
  const last = direct.at(-1)?.seconds ?? first;

  const reflection = sounds.find(
    ({ seconds, share }) =>
      seconds > last + OWN_SECONDS && share > SHARES[seconds > last + DECAY_SECONDS ? "faint" : "direct"],
  );
  const { startFrame, samples } = source.impulse!;
  const lengthSeconds = Math.min(
    (startFrame + samples.length) / measurement.sampleRate - first,
    rig.windowMs === undefined
      ? Math.min(LONGEST_SECONDS, (reflection?.seconds ?? Infinity) - first - MARGIN_SECONDS)
      : rig.windowMs / 1000,
  );
  return {
    firstSeconds: first,
    lastDirectSeconds: Math.min(last - first, lengthSeconds),
    lengthSeconds,
    reflectionSeconds: reflection ? reflection.seconds - first : null,
    late: lateSpeaker !== undefined && lateSpeaker - first < lengthSeconds,
  };
}

/**
 * Over all speakers, a decoder's first-order gains cancel. Where they do not by `explained`, and later arrivals
 * make up for it, those are speakers that stand further off: a reflection would only repeat the imbalance.
 */
function balancingArrival(
  arrivalsSeconds: number[],
  explained: number,
  row: Path[],
  pressure: Path,
  { components, format, sampleRate }: Matrix,
): number | undefined {
  const half = Math.round(0.00015 * sampleRate);
  const pulses = arrivalsSeconds.map((seconds) => {
    const around = ({ impulse }: Path, acn: number): number[] =>
      Array.from({ length: 2 * half + 1 }, (_, n) => {
        const frame = Math.round(seconds * sampleRate) - half + n - impulse!.startFrame;
        return formatWeight(format, acn) * (impulse!.samples[frame] ?? 0);
      });
    const w = around(pressure, 0);
    const size = Math.sqrt(inner(w, w));
    const gains = components.flatMap(({ acn }, c) =>
      orderOf(acn) === 1 ? inner(around(row[c], acn), w) / size : [],
    );
    return { size, gains };
  });
  const leanOf = (count: number): number =>
    Math.hypot(
      ...pulses[0].gains.map((_, axis) => sum(pulses.slice(0, count).map(({ gains }) => gains[axis]))),
    );
  const early = arrivalsSeconds.filter((seconds) => seconds <= explained).length;
  if (early === 0 || leanOf(early) < MOST_LEAN * sum(pulses.slice(0, early).map(({ size }) => size)))
    return undefined;
  const leans = pulses.map((_, k) => (k < early ? Infinity : leanOf(k + 1)));
  // The first that comes near the best, since reflections after it move the sum at random.
  const enough = Math.min(leanOf(early) / 2, Math.min(...leans) + leanOf(early) / 5);
  return arrivalsSeconds.find((_, k) => leans[k] < enough);
}
