import { formatWeight } from "../../../../ambisonics/conventions.js";
import { degreeOf, harmonicSn3d, orderOf } from "../../../../ambisonics/harmonics.js";
import { clamp, energy, rms, sum } from "../../../../dsp/statistics.js";
import { toDegrees } from "../../../../dsp/units.js";
import type { Trial } from "./fault.js";
import type { FitData } from "./fit.js";
import { acnsOf, type Wiring } from "./wiring.js";

/** What designs usually stay within: against a known one, against their own mirror image, and in aim. */
export const DESIGN_MISFIT = 0.2;
const ASYMMETRY = 0.1;
const AIM_DEG = 25;

/** The cost of an error `ratio` times the usual. It grows slowly, so that one fault cannot hide another. */
export const penalty = (ratio: number): number => Math.log(1 + ratio ** 2) / 2;

/** How far the feeds of mirrored speakers are from mirror images, as any design makes them. */
function asymmetry(data: FitData, wiring: Wiring, images: number[]): number {
  const acns = acnsOf(wiring);
  const rowOf = (s: number): number[] => data.band.map(({ gains }, c) => gains[s] * data.weights[c]);
  return sum(
    data.rows.map((s) => {
      const twin = wiring.feeds.indexOf(images[wiring.feeds[s]]);
      if (!data.rows.includes(twin)) return 0;
      const [own, other] = [rowOf(s), rowOf(twin)];
      const product = sum(own.map((gain, c) => gain * other[c] * (degreeOf(acns[c]) < 0 ? -1 : 1)));
      const cosine = product / (own.length * rms(own) * rms(other));
      return penalty(Math.sqrt(Math.max(0, 1 - cosine ** 2)) / ASYMMETRY) / 2;
    }),
  );
}

/** Whatever the design, first order follows the speakers, and is not much fainter than an order above it. */
function firstOrderCost({ rig, band, wiring, fit }: Trial): number {
  const acns = acnsOf(wiring);
  const first = fit.columns.filter((c) => orderOf(acns[c]) === 1);
  const higher = fit.columns.filter((c) => orderOf(acns[c]) > 1);
  const sizeOf = (c: number): number =>
    (rms(band[c].gains) * formatWeight(rig.format, rig.components[c].acn)) / formatWeight("n3d", acns[c]);
  const faint = Math.min(...first.map(sizeOf)) < 0.4 * Math.max(...higher.map(sizeOf));
  return sum(first.map((c) => penalty(fit.componentMisfits[c] / DESIGN_MISFIT))) + (faint ? 2 : 0);
}

/** Each speaker's first-order microphone points roughly at the speaker. */
function aimCost({ rig, band, wiring, fit }: Trial, rows: number[]): number {
  const acns = acnsOf(wiring);
  const first = fit.columns.filter((c) => orderOf(acns[c]) === 1);
  return sum(
    rows.map((s) => {
      const aim = first.map((c) => band[c].gains[s] * Math.sign(fit.componentGains[c] * fit.speakerGains[s]));
      const place = first.map((c) => harmonicSn3d(acns[c], rig.speakers[wiring.feeds[s]]));
      const cosine = sum(aim.map((value, i) => value * place[i])) / Math.sqrt(energy(aim) * energy(place));
      return energy(place) < 0.1 || Number.isNaN(cosine)
        ? 0
        : penalty(toDegrees(Math.acos(clamp(cosine, -1, 1))) / AIM_DEG);
    }),
  );
}

/** How far a wiring leaves the matrix from what all designs have in common. */
export function implausibility(trial: Trial, data: FitData, mirrorImages: number[] | null): number {
  return (
    firstOrderCost(trial) +
    aimCost(trial, data.rows) +
    (mirrorImages ? asymmetry(data, trial.wiring, mirrorImages) : 0)
  );
}
