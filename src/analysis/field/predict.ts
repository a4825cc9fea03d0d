import { freeField } from "../../ambisonics/free-field.js";
import { feedsFor } from "../../ambisonics/vectors.js";
import { zeroResponse, type Response } from "../../dsp/spectrum.js";
import type { FieldRig, Place } from "../../rig/field.js";
import { intendedDecoder } from "../intended-decoder.js";

/** The pressure at each place, from ideal loudspeakers in free field. */
export function predictedPressures(rig: FieldRig, places: Place[], frequenciesHz: Float64Array): Response[] {
  const decoderAt = intendedDecoder(rig, frequenciesHz);
  const source = { azimuthDeg: rig.design.soundField.azimuthDeg, elevationDeg: 0 };
  const pressures = places.map(() => zeroResponse(frequenciesHz.length));
  frequenciesHz.forEach((hz, i) => {
    const feeds = feedsFor(decoderAt(i), source);
    const field = freeField(rig.speakers, feeds, (2 * Math.PI * hz) / rig.speedOfSoundMps);
    places.forEach(({ xM, yM }, m) => {
      ({ re: pressures[m].re[i], im: pressures[m].im[i] } = field(xM, yM));
    });
  });
  return pressures;
}
