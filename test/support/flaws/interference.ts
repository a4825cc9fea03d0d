// What the inputs hear besides the unit. A source gives the next `count` frames, from `frame` of the bench's clock.
import { filter, gainOf, highPass, lowPass, noise, scale } from "./signal.js";

function tones(partials, rate) {
  return (frame, count) => {
    const x = new Float64Array(count);
    for (const { hz, peak } of partials) {
      const step = (2 * Math.PI * hz) / rate;
      const twiceCos = 2 * Math.cos(step);
      let last = peak * Math.sin(step * (frame - 1) + hz);
      let now = peak * Math.sin(step * frame + hz);
      for (let i = 0; i < count; i++) {
        x[i] += now;
        const next = twiceCos * now - last;
        last = now;
        now = next;
      }
    }
    return x;
  };
}

/** `dbfs` is its peak. */
export const whine = ({ hz, dbfs }, rate) => tones([{ hz, peak: gainOf(dbfs) }], rate);

/** `dbfs` is the peak of the fundamental. */
export const hum = ({ hz = 50, dbfs }, rate) =>
  tones(
    [1, 0.3, 0.5, 0.1, 0.2].map((share, k) => ({ hz: hz * (k + 1), peak: share * gainOf(dbfs) })),
    rate,
  );

function once(shape, { atSeconds, dbfs }, rate) {
  scale(shape, gainOf(dbfs) / shape.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0));
  return (frame, count) => {
    const offset = Math.round(atSeconds * rate) - frame;
    if (offset >= count || offset + shape.length <= 0) return undefined;
    const x = new Float64Array(count);
    x.set(shape.subarray(Math.max(0, -offset), count - offset), Math.max(0, offset));
    return x;
  };
}

/** A switch's spark: under a millisecond of ringing. */
export const tick = (flaw, rate) =>
  once(
    Float64Array.from({ length: 40 }, (_, i) => Math.exp(-i / 8) * Math.cos(i)),
    flaw,
    rate,
  );

/** A thud, mostly below 250 Hz, that falls by 60 dB in `seconds`. */
export function door({ seconds = 0.4, ...flaw }, rate) {
  const hiss = noise(1, 7)(new Float64Array(Math.round(seconds * rate)));
  const thud = filter([highPass(30), lowPass(250)], rate)(hiss);
  return once(
    thud.map((value, i) => value * gainOf((-60 * i) / thud.length)),
    flaw,
    rate,
  );
}

/** Traffic and ventilation: noise that falls by 6 dB an octave above 100 Hz. `dbfs` is its RMS. */
export function rumble({ dbfs }, rate, seed) {
  const hiss = noise(gainOf(dbfs) * Math.sqrt(rate / (Math.PI * 100)), seed);
  const shape = filter([lowPass(100)], rate);
  return (_, count) => shape(hiss(new Float64Array(count)));
}
