// The cues of one source direction.
import { indicesInBand } from "../../dsp/grid.js";
import { magnitudeAt, type Response } from "../../dsp/spectrum.js";
import { toDb } from "../../dsp/units.js";
import type { Cue } from "../../rig/binaural.js";
import { difference, type Estimate, INTERVAL_PER_SIGMA } from "../limits.js";
import { figure, type Figure, uncertaintyFigure } from "../rounding.js";
import { coversBand, type Grid, redundancies } from "../uncertainty.js";
import type { Ears } from "./horizon.js";

const ITD_HZ = 400;
const ILD_HZ = 4000;
export const BANDS_HZ = Array.from({ length: 22 }, (_, band) => 100 * 10 ** (band / 10));

export interface MeasuredCue extends Cue {
  itdUncertaintyUs: Figure;
  ildUncertaintyDb: Figure;
  /** Of the noisier ear, in each band. */
  uncertaintyDb: Figure[];
}

export const UNKNOWN: Estimate = { value: NaN, uncertainty: NaN };

/** The mean power per hertz in a band, less the noise's, in dB. */
function bandLevel(grid: Grid, centreHz: number, octaves: number): (response: Response) => Estimate {
  const { frequenciesHz: hz } = grid;
  const [lowHz, highHz] = [centreHz / 2 ** (octaves / 2), centreHz * 2 ** (octaves / 2)];
  if (!coversBand(grid, lowHz, highHz)) return () => UNKNOWN;
  const indices = indicesInBand(hz, lowHz / 1.001, highHz * 1.001);
  const edge = (k: number): number =>
    k === 0 ? lowHz : k === indices.length ? highHz : (hz[indices[k - 1]] + hz[indices[k]]) / 2;
  const shares = indices.map((_, k) => (edge(k + 1) - edge(k)) / (highHz - lowHz));
  const shared = redundancies(grid, indices);
  return ({ re, im, sigma }) => {
    let [power, variance] = [0, 0];
    indices.forEach((i, k) => {
      const own = re[i] ** 2 + im[i] ** 2;
      power += shares[k] * (own - sigma[i] ** 2);
      variance += shared[k] * own * (shares[k] * sigma[i]) ** 2;
    });
    const error = (INTERVAL_PER_SIGMA * Math.sqrt(variance)) / power;
    return power > 0 && error < 0.5 ? { value: toDb(power) / 2, uncertainty: error * toDb(Math.E) } : UNKNOWN;
  };
}

/** Left times the conjugate of right. */
export const crossAt = ([a, b]: Ears, i: number): [re: number, im: number] => [
  a.re[i] * b.re[i] + a.im[i] * b.im[i],
  a.im[i] * b.re[i] - a.re[i] * b.im[i],
];

/** From the grid points on either side. */
function itdOf(grid: Grid, ears: Ears): Estimate {
  const { frequenciesHz: hz } = grid;
  const above = hz.findIndex((value) => value >= ITD_HZ);
  const share = (ITD_HZ - hz[above - 1]) / (hz[above] - hz[above - 1]);
  const [a, b] = [above - 1, above].map((i) => Math.atan2(crossAt(ears, i)[1], crossAt(ears, i)[0]));
  const wrapped = (radians: number): number => Math.atan2(Math.sin(radians), Math.cos(radians));
  const error = Math.max(
    ...[above - 1, above].map((i) => Math.hypot(...ears.map((ear) => ear.sigma[i] / magnitudeAt(ear, i)))),
  );
  if (!(error < 0.5) || !coversBand(grid, hz[above - 1], hz[above])) return UNKNOWN;
  const usPerRadian = 1e6 / (2 * Math.PI * ITD_HZ);
  return {
    value: usPerRadian * wrapped(a + share * wrapped(b - a)),
    uncertainty: usPerRadian * INTERVAL_PER_SIGMA * error,
  };
}

export function cueReader(grid: Grid): (source: { azimuthDeg: number; ears: Ears }) => MeasuredCue {
  const octave = bandLevel(grid, ILD_HZ, 1);
  const thirds = BANDS_HZ.map((hz) => bandLevel(grid, hz, 1 / 3));
  return ({ azimuthDeg, ears }) => {
    const [itd, ild] = [itdOf(grid, ears), difference(octave(ears[0]), octave(ears[1]))];
    const [left, right] = ears.map((ear) => thirds.map((level) => level(ear)));
    return {
      azimuthDeg,
      itdUs: figure(itd.value, 2),
      itdUncertaintyUs: uncertaintyFigure(itd.uncertainty, 2),
      ildDb: figure(ild.value, 3),
      ildUncertaintyDb: uncertaintyFigure(ild.uncertainty, 3),
      leftDb: left.map(({ value }) => figure(value, 2)),
      rightDb: right.map(({ value }) => figure(value, 2)),
      uncertaintyDb: left.map(({ uncertainty }, b) =>
        uncertaintyFigure(Math.max(uncertainty, right[b].uncertainty), 2),
      ),
    };
  };
}
