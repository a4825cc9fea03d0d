import type { FieldPoint } from "../../ambisonics/free-field.js";
import { cholesky } from "../../dsp/cholesky.js";
import { inner, rms } from "../../dsp/statistics.js";
import { toRadians } from "../../dsp/units.js";
import { apartM, type Place } from "../../rig/field.js";
import type { Complex } from "./errors.js";

/** Microphones are taken to match to about 1 %, which keeps the fit from magnifying their differences. */
const MISMATCH_POWER = 1e-4;
const MOST_DOUBT_RAD = toRadians(7);

export const NO_FLOW = { fromX: NaN, fromY: NaN };

/**
 * Where the intensity at the first of these microphones comes from (Murillo et al., Eq. 6 and 7). Their plain
 * differences (Eq. 8) err by tens of degrees at their own spacing. This gradient is the likeliest one for sound
 * of this wavelength from any direction, which also tells how far it may be off.
 */
export function flowAt(
  near: (Place & Complex & { sigma: number })[],
  waveNumber: number,
): Pick<FieldPoint, "fromX" | "fromY"> {
  const [own] = near;
  // Two places in such a field are correlated by sin(kr) / kr.
  const fit = cholesky(
    near.map((a) =>
      near.map((b) => {
        const kr = waveNumber * apartM(a, b);
        return (kr > 0 ? Math.sin(kr) / kr : 1) + (a === b ? MISMATCH_POWER : 0);
      }),
    ),
  );
  const size = rms(near.map(({ re, im }) => Math.hypot(re, im)));
  const [x, y] = (["xM", "yM"] as const).map((axis) => {
    const slopes = near.map((other) => {
      const kr = waveNumber * apartM(other, own);
      return kr > 1e-4
        ? (waveNumber * (other[axis] - own[axis]) * (Math.sin(kr) - kr * Math.cos(kr))) / kr ** 3
        : 0;
    });
    const weights = fit.solve(slopes);
    const unknown = size ** 2 * Math.max(0, 1 / 3 - inner(weights, slopes));
    const noise = inner(
      weights.map((weight) => weight ** 2),
      near.map(({ sigma }) => sigma ** 2),
    );
    const across = near.map(({ re, im }) => own.re * im - own.im * re);
    return { from: inner(weights, across), variance: ((own.re ** 2 + own.im ** 2) * (unknown + noise)) / 2 };
  });
  const doubt = Math.sqrt(Math.max(x.variance, y.variance));
  return doubt < MOST_DOUBT_RAD * Math.hypot(x.from, y.from) ? { fromX: x.from, fromY: y.from } : NO_FLOW;
}
