// Gain that changes with time. Each stage works in place on the channels that share its detector.
import { dbOf, gainOf } from "./signal.js";

/**
 * Starts shut. Opens `waitSeconds` after a sample passes `threshold`, and shuts when none has for
 * `holdSeconds`. An amplifier's standby, a converter's mute and a noise gate differ only in these numbers.
 */
export function shutter({ threshold, waitSeconds = 0, fadeSeconds, holdSeconds, closeSeconds = 0 }, rate) {
  const [rise, fall] = [fadeSeconds, closeSeconds].map((seconds) => 1 / Math.max(1, seconds * rate));
  const [wait, hold] = [waitSeconds * rate, holdSeconds * rate];
  const state = Float64Array.of(0, Infinity, 0);
  return (channels) => {
    let gain = state[0];
    let quiet = state[1];
    let awake = state[2];
    for (let i = 0; i < channels[0].length; i++) {
      quiet++;
      for (let c = 0; c < channels.length; c++) if (Math.abs(channels[c][i]) > threshold) quiet = 0;
      awake = quiet > hold ? 0 : awake + 1;
      gain = awake > wait ? Math.min(1, gain + rise) : Math.max(0, gain - fall);
      if (gain < 1) for (let c = 0; c < channels.length; c++) channels[c][i] *= gain;
    }
    state.set([gain, quiet, awake]);
  };
}

export const standby = ({ seconds, fadeSeconds = 0.005, thresholdDbfs = -60, holdSeconds = 600 }, rate) =>
  shutter({ threshold: gainOf(thresholdDbfs), waitSeconds: seconds, fadeSeconds, holdSeconds }, rate);

/** Silence is whatever rounds to zero in `bits`. */
export const silenceMute = ({ holdSeconds, cutSeconds = 0, fadeSeconds = 0, bits = 24 }, rate) =>
  shutter({ threshold: 2 ** -bits, waitSeconds: cutSeconds, fadeSeconds, holdSeconds }, rate);

export const noiseGate = (
  { thresholdDbfs, holdSeconds = 0.05, attackSeconds = 0.001, releaseSeconds = 0.05 },
  rate,
) =>
  shutter(
    {
      threshold: gainOf(thresholdDbfs),
      holdSeconds,
      fadeSeconds: attackSeconds,
      closeSeconds: releaseSeconds,
    },
    rate,
  );

const CONTROL_FRAMES = 16;

/** Follows the RMS level over `seconds`; the gain glides towards `wantedDb(levelDbfs)`. */
function leveller({ seconds, wantedDb, attackSeconds, releaseSeconds }, rate) {
  const follow = 1 / (seconds * rate);
  const [attack, release] = [attackSeconds, releaseSeconds].map((time) =>
    Math.min(1, CONTROL_FRAMES / (time * rate)),
  );
  const state = { power: 0, db: wantedDb(-200), gain: gainOf(wantedDb(-200)), step: 0, frame: 0 };
  return ([x]) => {
    for (let i = 0; i < x.length; i++) {
      state.power += follow * (x[i] * x[i] + 1e-30 - state.power);
      if (state.frame++ % CONTROL_FRAMES === 0) {
        const wanted = wantedDb(dbOf(state.power) / 2);
        state.db += (wanted < state.db ? attack : release) * (wanted - state.db);
        state.step = (gainOf(state.db) - state.gain) / CONTROL_FRAMES;
      }
      x[i] *= state.gain += state.step;
    }
  };
}

/** Levels everything towards `targetDbfs` RMS, by raising it up to `mostDb`. */
export function automaticGain({ targetDbfs = -26, mostDb = 20, seconds = 0.2 }, rate) {
  const wantedDb = (levelDbfs) => Math.min(mostDb, targetDbfs - levelDbfs);
  return leveller({ seconds, wantedDb, attackSeconds: 0, releaseSeconds: 0 }, rate);
}

/** A steady signal whose RMS level is d dB over the threshold loses d · (1 − 1 / ratio) dB. */
export function compressor({ thresholdDbfs, ratio = 3, attackSeconds = 0.005, releaseSeconds = 0.15 }, rate) {
  const wantedDb = (levelDbfs) => Math.min(0, (thresholdDbfs - levelDbfs) * (1 - 1 / ratio));
  return leveller({ seconds: 0.01, wantedDb, attackSeconds, releaseSeconds }, rate);
}
