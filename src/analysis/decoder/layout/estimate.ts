import type { DecoderMeasurement } from "../../../measure/model/measurement.js";
import type { DecoderRig } from "../../../rig/rig.js";
import { validIndices } from "../../uncertainty.js";
import { layoutTarget } from "./applies.js";
import { type LayoutEstimate, noLayout, readLayout } from "./setting.js";
import { fixed } from "../../../text/plain.js";

/** Above the hum and the tolerance of coupling capacitors, and below that of the converters' filters. */
const BAND_HZ = [100, 4000] as const;
/** Either side of any usual crossover. */
const LOW_BAND_HZ = [100, 160] as const;
const HIGH_BAND_HZ = [2000, 4000] as const;
const BANDS_DIFFER_DEG = 3;

/** The rectangle that the decoder is set for, against the one that the room has. */
export function estimateLayout(measurement: DecoderMeasurement, rig: DecoderRig): LayoutEstimate {
  const { components } = measurement;
  const { room, obstacle } = layoutTarget({ speakers: rig.speakers, components });
  if (obstacle !== null) return noLayout(obstacle, room);
  if (!measurement.linearity.linear) return noLayout("the decoder is not linear, so it has no matrix", room);

  const [w, y, x] = [0, 1, 3].map((acn) => components.findIndex((component) => component.acn === acn));
  const rows = measurement.paths.map((row) => ({
    w: row[w].response,
    x: row[x].response,
    y: row[y].response,
  }));
  const read = ([lowHz, highHz]: readonly [number, number]): LayoutEstimate =>
    readLayout(rig.speakers, rows, { indices: validIndices(measurement, lowHz, highHz), grid: measurement });

  // A decoder with a different rectangle in each band has no one setting, and their mean would be neither.
  const [low, high] = [read(LOW_BAND_HZ), read(HIGH_BAND_HZ)];
  if (low.frontAngleDeg === null || high.frontAngleDeg === null) return read(BAND_HZ);
  const noiseDeg = (low.uncertainty?.frontAngleDeg ?? 0) + (high.uncertainty?.frontAngleDeg ?? 0);
  if (Math.abs(low.frontAngleDeg - high.frontAngleDeg) <= BANDS_DIFFER_DEG + 2 * noiseDeg)
    return read(BAND_HZ);
  const note = `That is below 160 Hz; above 2 kHz its front angle is ${fixed(high.frontAngleDeg, 1, "°")}.`;
  return { ...low, summary: `${low.summary} ${note}` };
}
