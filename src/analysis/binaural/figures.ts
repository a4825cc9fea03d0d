// Figures over the whole horizon, worked out alike for a decoder, a head and the ideal decoder on it.
import { cosine } from "../../dsp/linalg.js";
import { mean, rms, sum } from "../../dsp/statistics.js";
import { toDb, toRadians, wrapDegrees } from "../../dsp/units.js";
import type { Cue } from "../../rig/binaural.js";
import { figure, type Figure, figures } from "../rounding.js";
import { BANDS_HZ } from "./cues.js";

/** Root-mean-square differences between two sets of cues, over the azimuths that both have. */
export interface CueDistance {
  itdUs: Figure;
  ildDb: Figure;
  /** Of each ear's thirds of an octave. */
  spectrumDb: Figure;
}

export interface CueFigures {
  /** The height of the sine of azimuth that fits the cue best. */
  sideItdUs: Figure;
  sideIldDb: Figure;
  /** Both ears' power in each band, averaged in dB over the horizon. */
  meanDb: Figure[];
  /** For each cue: the RMS over the bands of how both ears' power departs from `meanDb`, loudness apart. */
  colourationByAzimuthDb: Figure[];
  colourationDb: Figure;
  /** From the cues' own mirror image. */
  asymmetry: CueDistance;
}

const known = (values: number[]): number[] => values.filter(Number.isFinite);
const less = (a: Figure | undefined, b: Figure | undefined): number => (a ?? NaN) - (b ?? NaN);

export const cueAt = <T extends Cue>(cues: T[], azimuthDeg: number): T | undefined =>
  cues.find((cue) => Math.abs(wrapDegrees(cue.azimuthDeg - azimuthDeg)) < 0.01);

export const bothEarsDb = ({ leftDb, rightDb }: Cue): number[] =>
  leftDb.map((db, band) => toDb((10 ** ((db ?? NaN) / 10) + 10 ** ((rightDb[band] ?? NaN) / 10)) / 2) / 2);

const columnMeans = (rows: number[][]): number[] =>
  BANDS_HZ.map((_, band) => mean(known(rows.map((row) => row[band]))));

/** The values without their mean. */
export function centred(values: number[]): number[] {
  const middle = mean(known(values));
  return values.map((value) => value - middle);
}

/** A filter that all directions share is no difference, as for diffuse-field equalisation. */
export function distanceOf(cues: Cue[], others: Cue[]): CueDistance {
  const pairs = cues.flatMap((a) => [cueAt(others, a.azimuthDeg)].flatMap((b) => (b ? { a, b } : [])));
  const gaps = pairs.flatMap(({ a, b }) =>
    (["leftDb", "rightDb"] as const).map((ear) => a[ear].map((db, band) => less(db, b[ear][band]))),
  );
  const shared = columnMeans(gaps);
  return {
    itdUs: figure(rms(known(pairs.map(({ a, b }) => less(a.itdUs, b.itdUs)))), 1),
    ildDb: figure(rms(known(pairs.map(({ a, b }) => less(a.ildDb, b.ildDb)))), 2),
    spectrumDb: figure(rms(known(gaps.flatMap((row) => row.map((db, band) => db - shared[band])))), 2),
  };
}

function sideOf(cues: Cue[], key: "itdUs" | "ildDb"): number {
  const points = cues.flatMap((cue) =>
    cue[key] === null ? [] : [[cue[key], Math.sin(toRadians(cue.azimuthDeg))]],
  );
  return sum(points.map(([value, sin]) => value * sin)) / sum(points.map(([, sin]) => sin * sin));
}

const mirrored = ({ azimuthDeg, itdUs, ildDb, leftDb, rightDb }: Cue): Cue => ({
  azimuthDeg: -azimuthDeg,
  itdUs: itdUs && -itdUs,
  ildDb: ildDb && -ildDb,
  leftDb: rightDb,
  rightDb: leftDb,
});

export function figuresOf(cues: Cue[]): CueFigures {
  const levels = cues.map(bothEarsDb);
  const meanDb = columnMeans(levels);
  const colourations = levels.map((row) => rms(known(centred(row.map((db, band) => db - meanDb[band])))));
  return {
    sideItdUs: figure(sideOf(cues, "itdUs"), 1),
    sideIldDb: figure(sideOf(cues, "ildDb"), 2),
    meanDb: figures(meanDb, 2),
    colourationByAzimuthDb: figures(colourations, 2),
    colourationDb: figure(rms(known(colourations)), 2),
    asymmetry: distanceOf(cues, cues.map(mirrored)),
  };
}

/** From 1, where front differs from back in timbre as in `others`, to -1. It is 0 where either hardly does. */
export function frontBackLikeness(cues: Cue[], others: Cue[]): number {
  const pairs = cues.flatMap(({ azimuthDeg }) => {
    const [a, b] = [cues, others].map((set) => {
      const [here, behind] = [azimuthDeg, 180 - azimuthDeg].map((at) => cueAt(set, at));
      return here && behind && bothEarsDb(here).map((db, band) => db - bothEarsDb(behind)[band]);
    });
    return a && b ? a.map((db, band) => [db, b[band]]).filter(([x, y]) => Number.isFinite(x + y)) : [];
  });
  const [a, b] = [0, 1].map((k) => pairs.map((pair) => pair[k]));
  return Math.min(rms(a), rms(b)) > 1 ? cosine(a, b) : 0;
}
