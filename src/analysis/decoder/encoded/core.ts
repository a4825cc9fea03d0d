// The B-format decoder behind a UHJ or stereo input. Each figure is read where the networks cannot move it.
import { type Coefficients, isShifted, mixed } from "../../../ambisonics/uhj.js";
import { combine, divide, magnitudeAt, type Response } from "../../../dsp/spectrum.js";
import { energy, rms } from "../../../dsp/statistics.js";
import { type Grid, validIndices } from "../../uncertainty.js";
import { fitRatio, type OrderFit } from "../filters/order-fit.js";
import type { HorizontalResponses } from "../layout/gain-ratio.js";
import { D, type Layout, S, sizeOf, type Stage, W, X, Y } from "./stage.js";

/**
 * Each speaker's responses to W, X and Y, for the layout setting. It takes only the sizes of D in X and in Y,
 * which all-pass networks leave alone, and which a difference between L and R moves alike.
 */
export function coreRows({ decoder }: Layout, { terms }: Stage, set: Coefficients): HorizontalResponses[] {
  const column = (b: number, signal: number): Response[] => {
    const gains = decoder.map((row) => row[b] / set[b][signal]);
    const term = mixed(
      [terms[b][signal]],
      isShifted(b, signal) ? { re: [0], im: [-1] } : { re: [1], im: [0] },
    );
    // All speakers share this one error, so each gets as much as makes their fit come out with it.
    const sigma = term.sigma.map((value) => value * Math.sqrt(energy(gains)));
    return gains.map((gain) => ({ ...combine([term], [gain]), sigma }));
  };
  const [w, x, y] = [column(W, S), column(X, D), column(Y, D)];
  return decoder.map((_, s) => ({ w: w[s], x: x[s], y: y[s] }));
}

/** The gain of Y over that of X. */
export const stretchOf = ({ terms }: Stage, set: Coefficients, indices: readonly number[]): number =>
  Math.abs((sizeOf(terms[Y][D], indices) / sizeOf(terms[X][D], indices)) * (set[X][D] / set[Y][D]));

/** Velocity over pressure. S reaches W and X through the same all-pass chain, which cancels. */
export function velocityOf(
  grid: Grid,
  { terms, strays }: Stage,
  set: Coefficients,
  stretch: number,
  isWithheld: boolean,
): OrderFit {
  const [w, x] = [terms[W][S], terms[X][S]];
  const ratio = combine([divide(x, w)], [((set[W][S] / set[X][S]) * (1 + stretch)) / 2]);
  ratio.sigma.forEach((_, i) => {
    if (isWithheld || !(magnitudeAt(w, i) > 5 * w.sigma[i])) ratio.sigma[i] = Infinity;
  });
  const fit = fitRatio(grid, ratio, 1);
  // What leaks from W into X has had no NFC, and moves the corner by its share.
  const indices = validIndices(grid, 50, 200);
  const leak = rms(indices.map((i) => strays[S][i])) / sizeOf(x, indices) || 0;
  return { ...fit, nfc: { ...fit.nfc, sigmaHz: Math.hypot(fit.nfc.sigmaHz, leak * fit.nfc.cornerHz || 0) } };
}
