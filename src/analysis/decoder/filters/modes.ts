import { formatWeight } from "../../../ambisonics/conventions.js";
import { reproducibleAcns } from "../../../ambisonics/decoder.js";
import { type Direction, horizontalDirections } from "../../../ambisonics/geometry.js";
import { harmonicSn3d, horizonPeak, isHorizontal, orderOf } from "../../../ambisonics/harmonics.js";
import { isFlat } from "../../../ambisonics/layouts.js";
import { carriesHeight } from "../../../ambisonics/region.js";
import { atListener } from "../../../ambisonics/vectors.js";
import type { Dimensions } from "../../../ambisonics/weights.js";
import { combine, magnitudeAt, type Response, zeroResponse } from "../../../dsp/spectrum.js";
import { energy, peakIndex, sum } from "../../../dsp/statistics.js";
import type { DecoderMeasurement } from "../../../measure/model/measurement.js";
import type { DecoderRig } from "../../../rig/rig.js";
import { validIndices } from "../../uncertainty.js";
import { type Field, measuredField, superposedField } from "../scene/field.js";
import { placedSpeakers } from "../scene/scene.js";
import { type Mode, withCommonNfc } from "./speaker-nfc.js";

/** The decoder, harmonic by harmonic. The first mode is the pressure. */
export interface Modes {
  dimensions: Dimensions;
  modes: Mode[];
  /**
   * Inverted speakers cancel the pressure. The feeds then leave the polarities out, so that the filters
   * still show.
   */
  cancelled: boolean;
}

const circularHarmonic = (acn: number, direction: Direction): number =>
  harmonicSn3d(acn, direction) / horizonPeak(acn);

/**
 * One Fourier term over evenly spaced horizontal sources. It gathers every component that such a
 * source holds.
 */
function circularFeeds({ responses, sources }: Field, acn: number): Response[] {
  const weights = responses[0].map(() => 0);
  for (const source of sources) {
    const share = ((acn === 0 ? 1 : 2) * circularHarmonic(acn, source)) / sources.length;
    source.columns.forEach((column, k) => (weights[column] += share * source.weights[k]));
  }
  const used = [...weights.keys()].filter((column) => Math.abs(weights[column]) > 1e-9);
  if (used.length === 0) return responses.map(([{ re }]) => zeroResponse(re.length));
  return responses.map((row) =>
    combine(
      used.map((column) => row[column]),
      used.map((column) => weights[column]),
    ),
  );
}

function sphericalFeeds({ components, format, paths }: DecoderMeasurement, acn: number): Response[] {
  const column = components.findIndex((component) => component.acn === acn);
  return paths.map((row) =>
    combine([row[Math.max(0, column)].response], [column < 0 ? 0 : formatWeight(format, acn)]),
  );
}

/** The 1/r factor of each speaker, negative where its pressure opposes the others in the lowest octave. */
function signedLevels(measurement: DecoderMeasurement, rig: DecoderRig, pressures: Response[]) {
  const speakers = placedSpeakers(rig);
  const lowHz = Math.max(20, measurement.validBandHz.lowHz);
  const strongest = peakIndex(pressures.map(({ re, im }) => energy(re) + energy(im)));
  const agreement = pressures.map(() => 0);
  for (const i of validIndices(measurement, lowHz, 2 * lowHz)) {
    const { re, im } = atListener(speakers, measurement.frequenciesHz[i], rig.speedOfSoundMps);
    const heardRe = pressures.map((p, s) => p.re[i] * re[s] - p.im[i] * im[s]);
    const heardIm = pressures.map((p, s) => p.re[i] * im[s] + p.im[i] * re[s]);
    heardRe.forEach(
      (_, s) => (agreement[s] += heardRe[s] * heardRe[strongest] + heardIm[s] * heardIm[strongest]),
    );
  }
  const cancelled = Math.abs(sum(agreement)) < 0.05 * sum(agreement.map(Math.abs));
  const levels = atListener(speakers, 0, rig.speedOfSoundMps).re.map((level, s) =>
    cancelled || agreement[s] * sum(agreement) >= 0 ? level : -level,
  );
  return { levels, cancelled };
}

/** `feed` times `level`, turned back by the phase of `reference`. */
function turned(feed: Response, reference: Response, level: number): Response {
  const out = zeroResponse(feed.re.length);
  for (let i = 0; i < feed.re.length; i++) {
    const scale = level / (magnitudeAt(reference, i) || Infinity);
    out.re[i] = scale * (feed.re[i] * reference.re[i] + feed.im[i] * reference.im[i]);
    out.im[i] = scale * (feed.im[i] * reference.re[i] - feed.re[i] * reference.im[i]);
    out.sigma[i] = Math.abs(level) * feed.sigma[i];
  }
  return out;
}

/**
 * Whatever follows the matrix on one speaker (a delay, a coupling capacitor) turns all its feeds alike, so
 * taking out the phase of its pressure feed leaves the decoder's own filters. A speaker with next to no
 * pressure feed has no such phase, and borrows the strongest speaker's.
 */
function aligned(modes: Mode[], levels: Float64Array): Mode[] {
  const pressures = modes[0].feeds;
  const powers = pressures.map(({ re, im }) => energy(re) + energy(im));
  const strongest = peakIndex(powers);
  const owners = powers.map((power, s) => (power > 1e-3 * powers[strongest] ? s : strongest));
  return modes.map((mode) => ({
    ...mode,
    feeds: mode.feeds.map((feed, s) =>
      turned(feed, pressures[owners[s]], Math.abs(levels[s]) * Math.sign(levels[owners[s]])),
    ),
  }));
}

/** The measured harmonics up to `maxOrder` that the layout can reproduce. */
export function modesOf(measurement: DecoderMeasurement, rig: DecoderRig, maxOrder = Infinity): Modes {
  const measured = measurement.components.map(({ acn }) => acn);
  const topOrder = Math.max(...measured.map(orderOf));
  const enoughDirections = measurement.directions.length > 2 * topOrder;
  const spherical =
    carriesHeight(measured) && !isFlat(rig.speakers) && (measurement.linearity.linear || !enoughDirections);
  const wanted = measured.filter(
    (acn) => acn > 0 && orderOf(acn) <= maxOrder && (spherical || isHorizontal(acn)),
  );
  const field = enoughDirections
    ? measuredField(measurement)
    : superposedField(measurement, horizontalDirections(2 * topOrder + 2));
  const modes = reproducibleAcns(rig.speakers, [0, ...wanted.sort((a, b) => a - b)]).map((acn) => ({
    acn,
    atSpeakers: rig.speakers.map((speaker) => (spherical ? harmonicSn3d : circularHarmonic)(acn, speaker)),
    feeds: spherical ? sphericalFeeds(measurement, acn) : circularFeeds(field, acn),
  }));
  const { levels, cancelled } = signedLevels(measurement, rig, modes[0].feeds);
  return {
    dimensions: spherical ? 3 : 2,
    modes: withCommonNfc(measurement, rig, aligned(modes, levels)),
    cancelled,
  };
}
