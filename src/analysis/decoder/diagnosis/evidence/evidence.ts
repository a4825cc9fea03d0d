import { orderOf } from "../../../../ambisonics/harmonics.js";
import { nearestIndex } from "../../../../dsp/grid.js";
import { transpose } from "../../../../dsp/linalg.js";
import { magnitudeAt, zeroResponse } from "../../../../dsp/spectrum.js";
import { energy, mean, median, peakIndex, rms } from "../../../../dsp/statistics.js";
import type { DecoderMeasurement } from "../../../../measure/model/measurement.js";
import { type Band, bandOf, flipped, overlapOf } from "./bands.js";
import { type Delay, relativeDelay } from "./delays.js";
import type { DecoderRig } from "../../../../rig/rig.js";
import { validIndices } from "../../../uncertainty.js";
import { fitVelocity } from "../../filters/order-fit.js";

/** A measurement boiled down to real matrices and delays, free of whatever filters a decoder may have. */
export interface Evidence {
  /** Under any shelf, for the level of the velocity; NFC still acts here. */
  bass: Band;
  /** Brings first order in `bass` to its plateau, where a shelf is so low that it has begun there. */
  toPlateau: number;
  /** Where decoders keep closest to the exact matrix. */
  low: Band;
  /** Above any shelf. */
  high: Band;
  /** Each against one speaker, or one component, that is chosen for its strength. */
  speakerDelays: Delay[];
  componentDelays: Delay[];
  /** False for one that is silent, or carries only bass. */
  liveSpeakers: boolean[];
  bassOnly: boolean[];
  liveComponents: boolean[];
}

const BASS_HZ = [40, 70] as const;
const LOW_HZ = [130, 230] as const;
const HIGH_HZ = [2500, 4000] as const;

/** Against the median speaker: -40 dB is an open cable with some crosstalk. */
const DEAD_SPEAKER = 0.01;
/** Against the strongest component: -46 dB. In-phase weights go almost that low. */
const DEAD_COMPONENT = 0.005;
const LEAST_SNR = 4;
/** A feed has no treble when that is 20 dB further below its bass than most speakers' is. */
const BASS_ONLY = 0.1;
/** A shelf above this leaves the bass alone. */
const LOW_SHELF_HZ = 250;

function liveOf(gains: number[][], sigmas: number[][], least: (sizes: number[]) => number): boolean[] {
  const sizes = gains.map(rms);
  const floor = least(sizes);
  return sizes.map((size, i) => size > floor && size > LEAST_SNR * rms(sigmas[i]));
}

function delaysOf(measurement: DecoderMeasurement) {
  const { paths, frequenciesHz } = measurement;
  const columns = paths[0].map((_, c) => paths.map((row) => row[c]));
  const at = nearestIndex(frequenciesHz, HIGH_HZ[0]);
  const sizes = paths.map((row) => row.map(({ response }) => magnitudeAt(response, at)));
  // The least of a column matters too: it should share a speaker with every other one, as W does.
  const component = peakIndex(transpose(sizes).map((column) => median(column) + Math.min(...column)));
  const speaker = peakIndex(sizes.map((row) => row[component] * Math.sqrt(energy(row))));
  return {
    component,
    originSeconds: paths[speaker][component].arrivalSeconds ?? 0,
    speakerDelays: paths.map((row) => relativeDelay(row, paths[speaker], measurement)),
    componentDelays: columns.map((column) => relativeDelay(column, columns[component], measurement)),
  };
}

/** Turns each column so that its phase is within a quarter turn of the pivot's. */
function inPhaseWith(band: Band, pivot: number): Band {
  return band.map((c) => (Math.cos(c.phaseRadians - band[pivot].phaseRadians) < 0 ? flipped(c) : c));
}

const signedLike = (band: Band, model: Band): Band =>
  band.map((column, c) => (overlapOf(column, model[c]) < 0 ? flipped(column) : column));

function toPlateauOf(measurement: DecoderMeasurement, rig: DecoderRig): number {
  const { k, shelf } = fitVelocity(measurement, rig);
  if (!(shelf.transitionHz < LOW_SHELF_HZ)) return 1;
  return shelf.low.value / mean(validIndices(measurement, ...BASS_HZ).map((i) => magnitudeAt(k, i))) || 1;
}

export function gatherEvidence(measurement: DecoderMeasurement, rig: DecoderRig): Evidence {
  const { component: pivot, originSeconds, speakerDelays, componentDelays } = delaysOf(measurement);
  const delays = componentDelays.map((c) => speakerDelays.map((s) => originSeconds + s.seconds + c.seconds));
  const [bass, low, high] = [BASS_HZ, LOW_HZ, HIGH_HZ].map((band) => bandOf(measurement, delays, band));

  // Unmatched shelves can invert a component at high frequencies, and NFC above first order at low ones.
  const firstOrder = measurement.components.every(({ acn }) => orderOf(acn) < 2);
  let signed = inPhaseWith(firstOrder ? low : high, pivot);
  // Absolute polarity is that of the bass, before any all-pass has turned it.
  if (Math.cos(signedLike(bass, signed)[pivot].phaseRadians) < 0) signed = signed.map(flipped);

  const rowsOf = (band: Band, key: "gains" | "sigmas" = "gains"): number[][] =>
    transpose(band.map((column) => column[key]));
  const heardIn = (band: Band): boolean[] =>
    liveOf(
      rowsOf(band),
      rowsOf(band, "sigmas"),
      (sizes) => DEAD_SPEAKER * Math.max(median(sizes), Math.max(...sizes) / 4),
    );
  const bassSizes = rowsOf(bass).map(rms);
  const tilts = rowsOf(high).map((row, s) => rms(row) / bassSizes[s] || 0);
  const bassOnly = heardIn(bass).map((heard, s) => heard && tilts[s] < BASS_ONLY * median(tilts));
  if (bassOnly.includes(true)) {
    // Such a feed's phase would turn the columns of the rest.
    const muted = {
      response: zeroResponse(measurement.frequenciesHz.length),
      arrivalSeconds: null,
      impulse: null,
    };
    const paths = measurement.paths.map((row, s) => (bassOnly[s] ? row.map(() => muted) : row));
    const rest = gatherEvidence({ ...measurement, paths }, rig);
    return { ...rest, bassOnly: bassOnly.map((only, s) => only || rest.bassOnly[s]) };
  }
  const stacked = (key: "gains" | "sigmas"): number[][] => low.map((c, i) => [...c[key], ...high[i][key]]);
  return {
    bass: signedLike(bass, signed),
    toPlateau: toPlateauOf(measurement, rig),
    low: signedLike(low, signed),
    high: signedLike(high, signed),
    speakerDelays,
    componentDelays,
    liveSpeakers: heardIn([...low, ...high]),
    bassOnly,
    liveComponents: liveOf(
      stacked("gains"),
      stacked("sigmas"),
      (sizes) => DEAD_COMPONENT * Math.max(...sizes),
    ),
  };
}
