import { clamp } from "../../dsp/statistics.js";
import type { Matrix } from "../../measure/model/measurement.js";
import type { SeatRig } from "../../rig/microphone.js";
import { type Arrival, arrivalsOf, OUTDONE_SHARE, strongestOf } from "../chain/survey/direct-sound.js";
import { isLive } from "../chain/survey/transfer.js";
import { isWired } from "./wire.js";

/** A carpet hides the floor from the treble. `ownSeconds` after the direct sound still belong to the speakers. */
const BANDS = [
  { centreHz: 8000, ownSeconds: 0.001 },
  { centreHz: 2000, ownSeconds: 0.0015 },
];
const REACH_SECONDS = 0.03;
const MARGIN_SECONDS = 0.0003;
const WINDOW_SECONDS = [0.001, 0.025] as const;
const MOST_LEAD_SECONDS = 0.005;
/** Sooner than this, a signal has come by wire. */
const LEAST_FLIGHT_SECONDS = 0.0005;
/** Of the strongest arrival, for the first. */
const LEAST_SHARE = 0.1;

/** What holds the direct sound of all speakers, and nothing else. */
export interface SeatWindow {
  /** Of the last speaker. */
  arrivalSeconds: number;
  leadSeconds: number;
  /** Null when a reflection follows too closely for any window. */
  lengthSeconds: number | null;
  /** From the last speaker to the first reflection; Infinity when none follows closely. */
  clearSeconds: number;
  /** Whether a leak from the speakers' feeds came first. */
  pastLeak: boolean;
}

const timeOf = ({ seconds }: Arrival): number => seconds.value;

function firstOf(arrivals: Arrival[]): Arrival | undefined {
  const least = LEAST_SHARE * strongestOf(arrivals);
  return arrivals.find(({ size }) => size > least);
}

function soundsIn({ centreHz, ownSeconds }: (typeof BANDS)[number], measurement: Matrix, rig: SeatRig) {
  // Every speaker plays the lowest components.
  const paths = measurement.paths[0].filter((_, c) => measurement.components[c].acn < 4).filter(isLive);
  const peakSeconds = Math.min(...paths.map(({ arrivalSeconds }) => arrivalSeconds));
  const all = paths.flatMap((path) =>
    arrivalsOf(path, measurement, peakSeconds - REACH_SECONDS, peakSeconds + REACH_SECONDS, centreHz),
  );
  const flown = all.filter((arrival) => timeOf(arrival) > LEAST_FLIGHT_SECONDS);
  const wired = measurement.timing.origin === "loopback" && strongestOf(flown) > 0.01 * strongestOf(all);
  const heard = (wired ? flown : all).sort((a, b) => timeOf(a) - timeOf(b));
  const earliest = firstOf(heard);
  const later = heard.filter((arrival) => earliest && timeOf(arrival) > timeOf(earliest) + ownSeconds);
  const next = firstOf(later);
  const leak =
    earliest && next && isWired(timeOf(earliest), timeOf(next), measurement, rig) ? earliest : undefined;
  const arrivals = leak ? later : heard;
  const least = LEAST_SHARE * strongestOf(arrivals);
  const first = firstOf(arrivals);
  if (!first) return [];

  // Unless the decoder delays the nearer speakers, the further ones come late.
  const mains = rig.speakers.filter(({ role }) => !role);
  const distancesM = mains.map(({ distanceM = 0 }) => distanceM);
  const lates = distancesM.map((metres) => (metres - Math.min(...distancesM)) / rig.speedOfSoundMps);
  const after = (arrival: Arrival): number => timeOf(arrival) - timeOf(first);
  // The speakers add up, and their reflections come one by one.
  const share = clamp(0.2 / mains.length, 0.025, 0.1);
  const strong = arrivals.filter((arrival) => after(arrival) >= 0 && arrival.size > 10 * share * least);
  const isDue = (arrival: Arrival): boolean =>
    lates.some((late) => Math.abs(after(arrival) - late) < MARGIN_SECONDS);
  if (strongestOf(strong.filter(isDue)) < OUTDONE_SHARE * strongestOf(arrivals)) return [];
  const direct = strong.filter(isDue).map(timeOf);
  const reflection = strong.find((arrival) =>
    direct.every((seconds) => timeOf(arrival) < seconds || timeOf(arrival) > seconds + ownSeconds),
  );
  return {
    first: timeOf(first),
    last: Math.max(...direct),
    pastLeak: leak !== undefined,
    wireSeconds: leak ? timeOf(leak) : wired ? 0 : -Infinity,
    reflection: reflection ? timeOf(reflection) : Infinity,
  };
}

/** Null when no direct sound stands out. */
export function seatWindow(measurement: Matrix, rig: SeatRig): SeatWindow | null {
  const sounds = BANDS.flatMap((band) => soundsIn(band, measurement, rig));
  if (sounds.length === 0) return null;
  const [{ first, last, pastLeak, wireSeconds }] = sounds;
  const clearSeconds = Math.min(...sounds.map(({ reflection }) => reflection)) - last;
  const lengthSeconds = Math.min(clearSeconds - MARGIN_SECONDS, WINDOW_SECONDS[1]);
  // A linear-phase filter rings ahead of the arrival.
  const aheadSeconds = clamp(first - wireSeconds - LEAST_FLIGHT_SECONDS, 0.001, MOST_LEAD_SECONDS);
  return {
    arrivalSeconds: last,
    // The first half of the lead fades in.
    leadSeconds: Math.max(aheadSeconds + last - first, 2 * (last - first) + 0.001),
    lengthSeconds: lengthSeconds >= WINDOW_SECONDS[0] ? lengthSeconds : null,
    clearSeconds,
    pastLeak,
  };
}
