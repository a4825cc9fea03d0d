import { inner } from "../dsp/statistics.js";
import { encode, type Format } from "./conventions.js";
import { angleBetweenDeg, type Direction, unitVector, type Vector } from "./geometry.js";

/** The complex gains from one source to each speaker, at one frequency. */
export interface Gains {
  re: ArrayLike<number>;
  im: ArrayLike<number>;
}

/** How each speaker's feed reaches the point where the vectors are taken, at one frequency. */
export interface Propagation {
  units: readonly Vector[];
  /** The complex factor on each feed. */
  re: Float64Array;
  im: Float64Array;
  /** Each speaker's velocity is its pressure times (1 - j · reactive). */
  reactive: Float64Array;
}

/** The vectors are NaN where there is no pressure or no energy to divide by. */
export interface Vectors {
  pressureRe: number;
  pressureIm: number;
  /** The sum of the squared gains. */
  energy: number;
  /** Heller et al., Eq. 1. */
  rV: Vector;
  /** Eq. 3: the phasiness. */
  rVImaginary: Vector;
  /** Eq. 2. */
  rE: Vector;
}

/** The feeds as they are, each a plane wave from its speaker. */
export function atTerminals(speakers: readonly Direction[]): Propagation {
  return {
    units: speakers.map(unitVector),
    re: new Float64Array(speakers.length).fill(1),
    im: new Float64Array(speakers.length),
    reactive: new Float64Array(speakers.length),
  };
}

/**
 * Each speaker as a point source in free field: 1/r and delay against the farthest one, and the near field
 * of Heller et al., Eq. 4. A speaker without a distance stays a plane wave.
 */
export function atListener(
  speakers: readonly (Direction & { distanceM?: number })[],
  frequencyHz: number,
  speedOfSoundMps: number,
): Propagation {
  const propagation = atTerminals(speakers);
  const waveNumber = (2 * Math.PI * frequencyHz) / speedOfSoundMps;
  const farthestM = Math.max(...speakers.map(({ distanceM }) => distanceM ?? 0));
  speakers.forEach(({ distanceM }, s) => {
    if (distanceM === undefined) return;
    const lead = waveNumber * (farthestM - distanceM);
    propagation.re[s] = (farthestM / distanceM) * Math.cos(lead);
    propagation.im[s] = (farthestM / distanceM) * Math.sin(lead);
    propagation.reactive[s] = 1 / (waveNumber * distanceM);
  });
  return propagation;
}

/** A large decoder takes this 200,000 times, so it keeps to plain numbers. */
export function vectorsOf(gains: Gains, { units, re, im, reactive }: Propagation): Vectors {
  let pressureRe = 0,
    pressureIm = 0,
    energy = 0;
  let reX = 0,
    reY = 0,
    reZ = 0,
    imX = 0,
    imY = 0,
    imZ = 0,
    eX = 0,
    eY = 0,
    eZ = 0;
  for (let s = 0; s < units.length; s++) {
    const x = units[s][0],
      y = units[s][1],
      z = units[s][2];
    const feedRe = gains.re[s] * re[s] - gains.im[s] * im[s];
    const feedIm = gains.re[s] * im[s] + gains.im[s] * re[s];
    const velocityRe = feedRe + feedIm * reactive[s];
    const velocityIm = feedIm - feedRe * reactive[s];
    const power = feedRe * feedRe + feedIm * feedIm;
    pressureRe += feedRe;
    pressureIm += feedIm;
    energy += power;
    reX += x * velocityRe;
    reY += y * velocityRe;
    reZ += z * velocityRe;
    imX += x * velocityIm;
    imY += y * velocityIm;
    imZ += z * velocityIm;
    eX += x * power;
    eY += y * power;
    eZ += z * power;
  }
  const pressurePower = pressureRe * pressureRe + pressureIm * pressureIm;
  const cos = pressureRe / pressurePower;
  const sin = pressureIm / pressurePower;
  return {
    pressureRe,
    pressureIm,
    energy,
    rV: [reX * cos + imX * sin, reY * cos + imY * sin, reZ * cos + imZ * sin],
    rVImaginary: [imX * cos - reX * sin, imY * cos - reY * sin, imZ * cos - reZ * sin],
    rE: [eX / energy, eY / energy, eZ / energy],
  };
}

/** The gains for a source with these components, from one frequency of H[speaker][component]. */
export function superpose(rows: DecoderMatrix["rows"], components: ArrayLike<number>): Gains {
  const gains = { re: new Float64Array(rows.length), im: new Float64Array(rows.length) };
  rows.forEach((row, s) => {
    gains.re[s] = inner(components, "re" in row ? row.re : row);
    if ("im" in row) gains.im[s] = inner(components, row.im);
  });
  return gains;
}

/** A decoder at one frequency: a row for each speaker, real or complex, over `acns` in `format`. */
export interface DecoderMatrix {
  format: Format;
  acns: readonly number[];
  rows: readonly (Gains | readonly number[])[];
}

/** What each speaker gets for a unit plane wave. */
export const feedsFor = ({ format, acns, rows }: DecoderMatrix, source: Direction): Gains =>
  superpose(rows, encode(format, acns, source));

/** One grid point of a list of spectra. */
export const atPoint = (spectra: readonly Gains[], index: number): Gains => ({
  re: spectra.map(({ re }) => re[index]),
  im: spectra.map(({ im }) => im[index]),
});

export interface Heard extends Vectors {
  source: Direction;
  /** The angles in space between each vector and the source. */
  rVErrorDeg: number;
  rEErrorDeg: number;
}

/** rV and rE of a decoder for each source. `through` stands for whatever lies between it and the speakers. */
export function hear(
  decoder: DecoderMatrix,
  sources: readonly Direction[],
  propagation: Propagation,
  through = (feeds: Gains): Gains => feeds,
): Heard[] {
  return sources.map((source) => {
    const vectors = vectorsOf(through(feedsFor(decoder, source)), propagation);
    const [rVErrorDeg, rEErrorDeg] = [vectors.rV, vectors.rE].map((v) =>
      angleBetweenDeg(v, unitVector(source)),
    );
    return { ...vectors, source, rVErrorDeg, rEErrorDeg };
  });
}
