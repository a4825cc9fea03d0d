import { round } from "../dsp/units.js";

/** A rounded figure, or null where the measurement does not define it. Every uncertainty is for 95 %. */
export type Figure = number | null;

export const figure = (value: number, decimals: number): Figure =>
  Number.isFinite(value) ? round(value, decimals) : null;

export const figures = (values: ArrayLike<number>, decimals: number): Figure[] =>
  Array.from(values, (value) => figure(value, decimals));

/** Rounds up, so that a small uncertainty never reads as none. */
export const uncertaintyFigure = (value: number, decimals: number): Figure =>
  figure(Math.ceil(value * 10 ** decimals) / 10 ** decimals, decimals);
