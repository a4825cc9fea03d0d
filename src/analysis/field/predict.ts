import { withColumns } from "../../ambisonics/decoder.js";
import { designDecoder, twoBandOf } from "../../ambisonics/design/design.js";
import { freeField } from "../../ambisonics/free-field.js";
import { twoBandResponses, withRows, type TwoBandDecoder } from "../../ambisonics/two-band.js";
import { atPoint, feedsFor } from "../../ambisonics/vectors.js";
import { zeroResponse, type Response } from "../../dsp/spectrum.js";
import type { FieldRig, Place } from "../../rig/field.js";

/** The decoder's own file, or else the design for the rig's full-range speakers. */
function decoderOf(rig: FieldRig, acns: number[]): TwoBandDecoder {
  if (!rig.reference) return twoBandOf(designDecoder(rig));
  const { readings, rows } = rig.reference;
  const own = withRows(
    readings[0],
    rig.speakers.map(({ name }) => rows.find(({ speaker }) => speaker === name)?.row),
  );
  const [low, high] = [own.low, own.high].map((matrix) => withColumns(matrix, own.acns, acns));
  return { ...own, acns, low, high };
}

/** The pressure at each place, from ideal loudspeakers in free field. */
export function predictedPressures(rig: FieldRig, places: Place[], frequenciesHz: Float64Array): Response[] {
  const acns = rig.components.map(({ acn }) => acn);
  const matrix = twoBandResponses(decoderOf(rig, acns), frequenciesHz);
  const source = { azimuthDeg: rig.design.soundField.azimuthDeg, elevationDeg: 0 };
  const pressures = places.map(() => zeroResponse(frequenciesHz.length));
  frequenciesHz.forEach((hz, i) => {
    const feeds = feedsFor({ format: rig.format, acns, rows: matrix.map((row) => atPoint(row, i)) }, source);
    const field = freeField(rig.speakers, feeds, (2 * Math.PI * hz) / rig.speedOfSoundMps);
    places.forEach(({ xM, yM }, m) => {
      ({ re: pressures[m].re[i], im: pressures[m].im[i] } = field(xM, yM));
    });
  });
  return pressures;
}
