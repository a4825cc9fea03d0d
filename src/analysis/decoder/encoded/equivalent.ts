import { withOrderGains } from "../../../ambisonics/decoder.js";
import { type DecoderDesign, designDecoder } from "../../../ambisonics/design/design.js";
import type { Loudspeaker } from "../../../ambisonics/geometry.js";
import { twoBandResponses } from "../../../ambisonics/two-band.js";
import {
  behind,
  bFormatOf,
  type Coefficients,
  decoderOf,
  encoderOf,
  SHELVES,
  shelvesFor,
} from "../../../ambisonics/uhj.js";
import type { Response } from "../../../dsp/spectrum.js";
import type { DecoderMeasurement } from "../../../measure/model/measurement.js";
import type { DecoderRig } from "../../../rig/rig.js";
import type { NfcFit } from "../filters/nfc-fit.js";
import { speakersHeard } from "../scene/scene.js";
import type { MeasuredRig } from "../scene/subset.js";

/** The measurement of a B-format decoder with these responses, [speaker][W, X, Y, Z]. */
export const withResponses = (
  measurement: DecoderMeasurement,
  responses: Response[][],
): DecoderMeasurement => ({
  ...measurement,
  components: bFormatOf({ components: responses[0] }),
  paths: responses.map((row, s) =>
    row.map((response) => ({ ...measurement.paths[s][0], response, impulse: null })),
  ),
});

/**
 * Encoder and decoder as one, from B-format to the feeds. Its columns share their noise, but UHJ gives L and R
 * the same power from every direction, so that each source's error comes out as if they did not.
 */
export function asBFormat(
  { measurement, rig: { encoding, components } }: MeasuredRig,
  feeds = measurement.paths.map((row) => row.map(({ response }) => response)),
): DecoderMeasurement {
  return encoding
    ? withResponses(measurement, behind(encoderOf({ encoding, components }), feeds))
    : measurement;
}

/** The exact decoder for speakers at these distances, with NFC and with unequal distances made up for. */
export const idealCore = (rig: DecoderRig, speakers: readonly Loudspeaker[]): DecoderDesign =>
  designDecoder({
    ...rig,
    speakers,
    components: bFormatOf(rig),
    design: { ...rig.design, method: "pseudo-inverse", nfc: true, distanceCompensation: true },
  });

/** [speaker][L, R, T, Q] of `set`, the published shelves and that core. */
export function idealFeeds(
  rig: DecoderRig,
  set: Coefficients,
  frequenciesHz: ArrayLike<number>,
  { exact, speakers }: DecoderDesign,
): Response[][] {
  const acns = bFormatOf(rig).map(({ acn }) => acn);
  const [low, high] = Object.values(SHELVES[shelvesFor(rig)]).map((gains) =>
    withOrderGains(exact, acns, gains),
  );
  const sigma = new Float64Array(frequenciesHz.length);
  const core = twoBandResponses(
    { acns, low, high, crossoverHz: rig.design.crossoverHz, speakers },
    frequenciesHz,
  );
  return behind(
    decoderOf(rig, set),
    core.map((row) => row.map((spectrum) => ({ ...spectrum, sigma }))),
  );
}

/** NFC turns the velocity against the pressure, which moves the rE of a phasy source. So the ideal has it too. */
export function idealRun(run: MeasuredRig, set: Coefficients, nfc: NfcFit): DecoderMeasurement {
  const { measurement, rig } = run;
  return asBFormat(
    run,
    idealFeeds(rig, set, measurement.frequenciesHz, idealCore(rig, speakersHeard(rig, nfc))),
  );
}
