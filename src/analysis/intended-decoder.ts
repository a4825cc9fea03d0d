import { withColumns } from "../ambisonics/decoder.js";
import { designDecoder, twoBandOf } from "../ambisonics/design/design.js";
import { twoBandResponses, withRows } from "../ambisonics/two-band.js";
import { atPoint } from "../ambisonics/vectors.js";
import type { FieldRig } from "../rig/field.js";
import type { SeatRig } from "../rig/microphone.js";

/** What a prediction is made from, at each frequency: the decoder's own file, or else the rig's design. */
export function intendedDecoder(rig: FieldRig | SeatRig, frequenciesHz: Float64Array) {
  const { reference, format, speakers } = rig;
  const acns = rig.components.map(({ acn }) => acn);
  const rows = speakers.map(({ name }) => reference?.rows.find(({ speaker }) => speaker === name)?.row);
  const own = reference ? withRows(reference.readings[0], rows) : twoBandOf(designDecoder(rig));
  const [low, high] = [own.low, own.high].map((matrix) => withColumns(matrix, own.acns, acns));
  const responses = twoBandResponses({ ...own, acns, low, high }, frequenciesHz);
  return (i: number) => ({ format, acns, rows: responses.map((row) => atPoint(row, i)) });
}
