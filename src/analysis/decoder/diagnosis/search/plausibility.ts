import { encode, formatWeight } from "../../../../ambisonics/conventions.js";
import { degreeOf, harmonicSn3d, orderOf } from "../../../../ambisonics/harmonics.js";
import { mirrorImagesOf } from "../../../../ambisonics/likeness.js";
import { cosine, transpose } from "../../../../dsp/linalg.js";
import { clamp, energy, rms, sum } from "../../../../dsp/statistics.js";
import { toDegrees } from "../../../../dsp/units.js";
import type { DecoderRig } from "../../../../rig/rig.js";
import type { Trial } from "./fault.js";
import type { Fit } from "./fit.js";
import { acnsOf } from "./wiring.js";

/** What designs usually stay within: against a known one, against their own mirror image, and in aim. */
export const DESIGN_MISFIT = 0.2;
const ASYMMETRY = 0.1;
const AIM_DEG = 25;
const SAME_SHAPE = 0.03;

/** The cost of an error `ratio` times the usual. It grows slowly, so that one fault cannot hide another. */
export const penalty = (ratio: number): number => Math.log(1 + ratio ** 2) / 2;

/** Brings a column to N3D, less for each higher order, since designs differ the more there. */
export function designWeight(rig: DecoderRig, column: number): number {
  const { acn } = rig.components[column];
  return formatWeight(rig.format, acn) / formatWeight("n3d", acn) / Math.max(1, orderOf(acn));
}

/** The sine of the angle between a speaker's feed and its twin's, mirrored; null without a twin. */
function unlikeTwin(
  { rig, band, wiring, evidence }: Trial,
  s: number,
  images: number[] | null,
): number | null {
  const twin = images ? wiring.feeds.indexOf(images[wiring.feeds[s]]) : -1;
  if (!evidence.liveSpeakers[twin]) return null;
  const acns = acnsOf(wiring);
  const rowOf = (speaker: number): number[] =>
    band.map(({ gains }, c) => (evidence.liveComponents[c] ? gains[speaker] * designWeight(rig, c) : 0));
  const mirrored = rowOf(twin).map((gain, c) => (degreeOf(acns[c]) < 0 ? -gain : gain));
  return Math.sqrt(Math.max(0, 1 - cosine(rowOf(s), mirrored) ** 2));
}

/** Whether a speaker and its mirror image have feeds of one shape, to within the tolerance of parts. */
export function mirrorsItsTwin(trial: Trial, s: number): boolean {
  const images = mirrorImagesOf(trial.rig.speakers);
  return images?.[s] !== s && (unlikeTwin(trial, s, images) ?? 1) < SAME_SHAPE;
}

/**
 * The cosine between each speaker's feed, and each component's column, and those of a microphone that is aimed
 * at the speaker, once the trial's wiring and signs are undone. The exact, regularised, sampling and
 * energy-preserving decoders are all Y·f(YᵀY), which no swap or inversion brings nearer to Y (orthogonal
 * Procrustes), and AllRAD and optimised designs nearly so. A repair that does not raise these repairs nothing.
 */
export function alignmentOf(trial: Pick<Trial, "rig" | "band" | "wiring" | "evidence"> & { fit?: Fit }) {
  const { rig, band, wiring, fit, evidence } = trial;
  const acns = acnsOf(wiring);
  const signOf = (gain = 1): number => (gain < 0 ? -1 : 1);
  const table = (cell: (s: number, c: number) => number): number[][] =>
    wiring.feeds.map((_, s) =>
      acns.map((_, c) => (evidence.liveSpeakers[s] && evidence.liveComponents[c] ? cell(s, c) : 0)),
    );
  const weights = acns.map((_, c) => designWeight(rig, c) * signOf(fit?.componentGains[c]));
  const measured = table((s, c) => band[c].gains[s] * weights[c] * signOf(fit?.speakerGains[s]));
  const aimed = table(
    (s, c) => encode("n3d", [acns[c]], rig.speakers[wiring.feeds[s]])[0] / Math.max(1, orderOf(acns[c])),
  );
  const cosines = (a: number[][], b: number[][]): number[] => a.map((row, i) => cosine(row, b[i]));
  return { speakers: cosines(measured, aimed), components: cosines(transpose(measured), transpose(aimed)) };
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
      return energy(place) < 0.1 || energy(aim) === 0
        ? 0
        : penalty(toDegrees(Math.acos(clamp(cosine(aim, place), -1, 1))) / AIM_DEG);
    }),
  );
}

/** How far a wiring leaves the matrix from what all designs have in common. */
export function implausibility(trial: Trial, rows: number[], mirrorImages: number[] | null): number {
  return (
    firstOrderCost(trial) +
    aimCost(trial, rows) +
    sum(rows.map((s) => penalty((unlikeTwin(trial, s, mirrorImages) ?? 0) / ASYMMETRY) / 2))
  );
}
