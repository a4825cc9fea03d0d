import { type Direction, unitVector } from "../../ambisonics/geometry.js";
import { magnitudeAt, type Response } from "../../dsp/spectrum.js";
import { mean, median } from "../../dsp/statistics.js";
import type { SpeakerResponses } from "../../measure/gauge/tone-reader.js";

/** A speaker takes enough of X or Y for a ratio when its coordinate is this large. */
const LEAST_COORDINATE = 0.2;
const SIGMAS = 2;
/** By these shares a sound unit's ratios may wander: of Y to X between clusters, and of either to W. */
const SOUND = { yToX: 0.003, toW: 0.15 };
/** A cluster that is this far off is left out, as long as enough remain. */
const HOPELESS = { share: 0.03, leastKept: 3 };

/** The complex logarithm of a / b with the sign left out, and its variance, per cluster. */
function logRatio(a: Response, b: Response): Record<"size" | "turn" | "variance", number[]> {
  const clusters = [...a.re.keys()];
  const relative = (r: Response, c: number): number => r.sigma[c] / magnitudeAt(r, c);
  return {
    size: clusters.map((c) => Math.log(magnitudeAt(a, c) / magnitudeAt(b, c))),
    turn: clusters.map((c) => Math.atan2(a.im[c], a.re[c]) - Math.atan2(b.im[c], b.re[c])),
    variance: clusters.map((c) => relative(a, c) ** 2 + relative(b, c) ** 2),
  };
}

/** What is left of a table [speaker][cluster] without a term per cluster and one per speaker (after Tukey). */
function polished(table: number[][], wrap = (value: number): number => value): number[][] {
  const apart = table.map((row) => row.map((value, c) => wrap(value - table[0][c])));
  const rest = apart.map((row) => row.map((value) => value - median(row)));
  return rest.map((row) => row.map((value, c) => value - mean(rest.map((other) => other[c]))));
}

const wrapHalfTurn = (radians: number): number => radians - Math.PI * Math.round(radians / Math.PI);

/**
 * A decoder's filters come before its matrix or after it, so any ratio of two components is a term per
 * cluster plus a term per speaker. Gives the RMS by which each cluster breaks that, beyond its noise.
 */
function misfits(ratios: ReturnType<typeof logRatio>[]): number[] | undefined {
  if (ratios.length < 2) return undefined;
  const sizes = polished(ratios.map(({ size }) => size));
  const turns = polished(
    ratios.map(({ turn }) => turn),
    wrapHalfTurn,
  );
  return sizes[0].map((_, c) => {
    const over = ratios.map(
      ({ variance }, s) => sizes[s][c] ** 2 + turns[s][c] ** 2 - SIGMAS ** 2 * variance[c],
    );
    return Math.sqrt(Math.max(0, mean(over)));
  });
}

/** How far each cluster's ratio of Y to X, over all speakers, lies outside that of its two nearest. */
function outliers(rows: readonly SpeakerResponses[]): number[] {
  const clusters = [...rows[0].w.re.keys()];
  const total = (key: "x" | "y", c: number): number => mean(rows.map((row) => magnitudeAt(row[key], c)));
  const noise = (key: "x" | "y", c: number): number =>
    mean(rows.map((row) => row[key].sigma[c])) / total(key, c);
  const logs = clusters.map((c) => Math.log(total("y", c) / total("x", c)));
  const noises = clusters.map((c) => Math.hypot(noise("x", c), noise("y", c)));
  return clusters.map((c) => {
    const near = clusters
      .toSorted((a, b) => Math.abs(a - c) - Math.abs(b - c))
      .slice(1, 3)
      .map((other) => logs[other]);
    const outside = Math.max(Math.min(...near) - logs[c], logs[c] - Math.max(...near));
    return Math.max(0, outside - SOUND.yToX - SIGMAS * noises[c]);
  });
}

/**
 * A whine or a leak that falls on the gauge's own tones does not show in the noise beside them. This widens
 * the errors of the clusters that hold one, so that the reading rests on the others.
 */
export function allowForStrayTones(
  speakers: readonly Direction[],
  rows: readonly SpeakerResponses[],
): { rows: SpeakerResponses[]; indices: number[] } {
  const vectors = speakers.map(unitVector);
  const taking = (...axes: number[]): SpeakerResponses[] =>
    rows.filter((_, s) => axes.every((axis) => Math.abs(vectors[s][axis]) > LEAST_COORDINATE));
  const yToX = misfits(taking(0, 1).map(({ x, y }) => logRatio(y, x)));
  const xToW = misfits(taking(0).map(({ x, w }) => logRatio(x, w)));
  const yToW = misfits(taking(1).map(({ y, w }) => logRatio(y, w)));
  const shares = outliers(rows).map((outlier, c) => {
    const toW = Math.max(xToW?.[c] ?? 0, yToW?.[c] ?? 0);
    // A tone of size zero has no logarithm, and is left to the fit.
    return Math.max(outlier, yToX?.[c] ?? toW, toW - SOUND.toW) || 0;
  });

  const widened = (response: Response): Response => ({
    ...response,
    sigma: response.sigma.map((sigma, c) =>
      Math.hypot(sigma, Math.min(HOPELESS.share, shares[c]) * magnitudeAt(response, c)),
    ),
  });
  const kept = [...shares.keys()].filter((c) => shares[c] < HOPELESS.share);
  return {
    rows: rows.map(({ w, x, y }) => ({ w, x: widened(x), y: widened(y) })),
    indices: kept.length >= HOPELESS.leastKept ? kept : [...shares.keys()],
  };
}
