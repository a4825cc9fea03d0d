// Loudspeakers from closed forms, as transfers for chains.ts.
import { chainRig, plus, wire } from "./chains.js";
import { over, times } from "./measurements.js";

/** A Butterworth low-pass or high-pass of any order, from its poles. */
export function butterworth(type, order, cornerHz) {
  const poles = Array.from({ length: order }, (_, k) => (Math.PI * (2 * k + order + 1)) / (2 * order));
  return (hz) => {
    const s = hz / cornerHz;
    return times(...poles.map((at) => over(type === "low" ? 1 : [0, s], [-Math.cos(at), s - Math.sin(at)])));
  };
}

/** The Butterworth sections of each slope, and the sign that the upper driver is wired with. */
export const CROSSOVERS = {
  "first-order": [[1], 1],
  "Butterworth 2": [[2], -1],
  "Linkwitz-Riley 2": [[1, 1], -1],
  "Butterworth 3": [[3], 1],
  "Butterworth 3, reversed": [[3], -1],
  "Linkwitz-Riley 4": [[2, 2], 1],
  "Linkwitz-Riley 6": [[3, 3], -1],
  "Linkwitz-Riley 8": [[4, 4], 1],
};

/** The sum of the drivers, in a sealed (2) or vented (4) box. The woofer is always wired the right way round. */
export function loudspeaker({
  crossoversHz = [],
  slope = "Linkwitz-Riley 2",
  boxHz = 50,
  boxOrder = 2,
} = {}) {
  const [orders, sign] = CROSSOVERS[slope];
  const filter = (type, cornerHz) => orders.map((order) => butterworth(type, order, cornerHz));
  const drivers = [0, ...crossoversHz].map((fromHz, k) => [
    () => sign ** k,
    ...(k > 0 ? filter("high", fromHz) : []),
    ...(k < crossoversHz.length ? filter("low", crossoversHz[k]) : []),
  ]);
  const box = butterworth("high", boxOrder, boxHz);
  return (hz) => times(box(hz), plus(...drivers.map((parts) => times(...parts.map((part) => part(hz))))));
}

export function subwoofer(lowPassHz = 80, order = 4) {
  const [box, lowPass] = [butterworth("high", 2, 28), butterworth("low", order, lowPassHz)];
  return (hz) => times(box(hz), lowPass(hz));
}

/** What a microphone on input 1 hears of it. `echoes` are [extra ms, share], and `leak` is a transfer. */
export function heard(
  speaker = loudspeaker(),
  { metres = 2, gainDb = 0, sign = 1, echoes = [[5, 0.4]], leak } = {},
) {
  const arrivals = [[0, 1], ...echoes].map(([extraMs, share]) =>
    wire({ sign: sign * share, gainDb, delayUs: (1e6 * metres) / 343 + 1000 * extraMs }),
  );
  const sound = (hz) => times(speaker(hz), 1 / metres, plus(...arrivals.map((arrival) => arrival(hz))));
  return { to: { 1: leak ? (hz) => plus(sound(hz), leak(hz)) : sound } };
}

export const roomRig = (count = 4, keys = {}) => chainRig(count, { acoustic: {}, ...keys });
