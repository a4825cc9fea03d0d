import { toDegrees } from "../../dsp/units.js";
import type { Matrix } from "../../measure/model/measurement.js";
import type { SeatRig } from "../../rig/microphone.js";
import { velocityScale } from "../chain/directions/bearing.js";
import { arrivalsOf, strongestOf } from "../chain/survey/direct-sound.js";
import { isLive } from "../chain/survey/transfer.js";

/** Higher up, a real microphone's ratio is not a wave's either. */
const CENTRE_HZ = 2000;
const SAME_INSTANT_SECONDS = 0.0003;
/** Sound follows a leak by its whole flight, which the rig's distances may overstate. */
const LEAST_FLIGHT = { share: 0.7, seconds: 0.002 };
/** Of the strongest component's size. */
const LEAST_SHARE = 0.2;
/** Of the angle whose tangent is velocity over pressure. A wave has 45°, and 5° is 1.5 dB. */
const MOST_SPREAD_DEG = 10;
const WAVE_DEG = [40, 50];

/**
 * Whether an arrival has come by wire from the speakers' feeds, ahead of the next. Speakers all round give mostly
 * pressure for W, and mostly velocity for X and Y. One speaker gives as much of each. A wire gives one ratio for all,
 * and seldom that one.
 */
export function isWired(seconds: number, nextSeconds: number, measurement: Matrix, rig: SeatRig): boolean {
  const nearestM = Math.min(...rig.speakers.map(({ distanceM = 0 }) => distanceM));
  const flightSeconds = Math.max(LEAST_FLIGHT.seconds, (LEAST_FLIGHT.share * nearestM) / rig.speedOfSoundMps);
  if (nextSeconds - seconds < flightSeconds) return false;
  const [from, to] = [seconds - SAME_INSTANT_SECONDS, seconds + SAME_INSTANT_SECONDS];
  const heard = measurement.components.flatMap(({ acn }, c) => {
    if (acn >= 4) return [];
    const [pressure, ...axes] = measurement.paths.map((row) =>
      isLive(row[c]) ? strongestOf(arrivalsOf(row[c], measurement, from, to, CENTRE_HZ)) : 0,
    );
    const velocity = velocityScale(rig.bFormatMicrophone) * Math.hypot(...axes);
    return { size: Math.hypot(pressure, velocity), deg: toDegrees(Math.atan2(velocity, pressure)) };
  });
  const least = LEAST_SHARE * Math.max(...heard.map(({ size }) => size));
  const angles = heard.filter(({ size }) => size > least).map(({ deg }) => deg);
  const [low, high] = [Math.min(...angles), Math.max(...angles)];
  return angles.length > 1 && high - low < MOST_SPREAD_DEG && (high < WAVE_DEG[0] || low > WAVE_DEG[1]);
}
