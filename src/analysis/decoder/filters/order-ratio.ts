import { orderOf } from "../../../ambisonics/harmonics.js";
import { average, combine, divide, type Response, zeroResponse } from "../../../dsp/spectrum.js";
import { energy, sum } from "../../../dsp/statistics.js";
import type { Mode } from "./speaker-nfc.js";
import type { Modes } from "./modes.js";
import { type Grid, validIndices } from "../../uncertainty.js";

/** Both bands of a dual-band decoder are heard here, and NFC has faded. */
const REFERENCE_BAND_HZ = [600, 850] as const;

export const pressureOf = ({ modes: [{ feeds, atSpeakers }] }: Modes): Response => combine(feeds, atSpeakers);

/**
 * For each mode, the real mix of its order's harmonics that it comes back as. For a sound decoder that is the
 * mode itself; following it keeps a mirrored or rotated field from cancelling in the mean.
 */
function orientations(grid: Grid, modes: Mode[]): number[][] {
  const indices = validIndices(grid, ...REFERENCE_BAND_HZ);
  const entries = modes.map(({ feeds }) => {
    const re = feeds.map((feed) => sum(indices.map((i) => feed.re[i])));
    const im = feeds.map((feed) => sum(indices.map((i) => feed.im[i])));
    return modes.map(({ atSpeakers }) => ({
      re: sum(atSpeakers.map((value, s) => value * re[s])),
      im: sum(atSpeakers.map((value, s) => value * im[s])),
    }));
  });
  const phase = entries.flat().reduce((a, b) => (Math.hypot(b.re, b.im) > Math.hypot(a.re, a.im) ? b : a));
  return entries.map((row) => row.map(({ re, im }) => re * phase.re + im * phase.im));
}

/**
 * The gain of one order over that of order 0, up to its sign: for first order, velocity over pressure.
 * The exact decoder gives 1. Modes that the decoder drops are left out of the mean.
 */
export function orderRatio(grid: Grid, all: Modes, order: number): Response {
  const modes = all.modes.filter(({ acn }) => orderOf(acn) === order);
  const mixes = modes.length ? orientations(grid, modes) : [];
  const sizes = mixes.map((mix) => Math.sqrt(energy(mix)));
  const gains = modes.flatMap(({ feeds }, m) => {
    if (!(sizes[m] > 0.1 * Math.max(...sizes))) return [];
    const weights = feeds.map(
      (_, s) => sum(modes.map(({ atSpeakers }, k) => mixes[m][k] * atSpeakers[s])) / sizes[m],
    );
    return combine(feeds, weights);
  });
  const pressure = pressureOf(all);
  const ratio = divide(gains.length ? average(gains) : zeroResponse(pressure.re.length), pressure);
  // The aligned pressure is a sum of magnitudes, which noise alone brings to √speakers times its sigma.
  const leastSnr = 3 + Math.sqrt(all.modes[0].feeds.length);
  pressure.re.forEach((re, i) => {
    if (!(Math.abs(re) > leastSnr * pressure.sigma[i])) ratio.sigma[i] = Infinity;
  });
  return ratio;
}
