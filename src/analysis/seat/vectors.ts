import { encode } from "../../ambisonics/conventions.js";
import { type Direction, horizontalDirections, lengthOf, type Vector } from "../../ambisonics/geometry.js";
import { atListener, hear } from "../../ambisonics/vectors.js";
import { combine, type Response } from "../../dsp/spectrum.js";
import type { Matrix, Path } from "../../measure/model/measurement.js";
import { axisChannels, type SeatRig } from "../../rig/microphone.js";
import { RADIUS_95, velocityAt, velocityScale } from "../chain/directions/bearing.js";
import { mix } from "../chain/directions/pose.js";
import { windowedResponse } from "../chain/survey/acoustic.js";
import { intendedDecoder } from "../intended-decoder.js";
import type { SeatWindow } from "./window.js";

/** One source at one frequency. */
export interface Arriving {
  source: Direction;
  measured: Vector;
  /** Of the measured vector's tip. */
  uncertainty: number;
  predicted: Vector;
}

/** What is lost by cutting the direct sound short shows in a window that is this much shorter still. */
const SHORTER = 0.7;

/** An adaptive decoder has no matrix, and only the directions that were really played say anything. */
export const byDirection = ({ linearity, directions }: Matrix): boolean =>
  !linearity.linear && directions.length > 0;

/** The rows of W, X, Y and Z. */
export const rowsOf = <Row>(rows: Row[], { bFormatMicrophone }: SeatRig): Row[] =>
  [0, ...axisChannels(bFormatMicrophone)].map((row) => rows[row]);

/** In free field, with each speaker's distance and near field. */
function predictor(rig: SeatRig, gridHz: Float64Array, sources: Direction[]): (i: number) => Vector[] {
  const speakers = rig.speakers.filter(({ role }) => !role);
  const decoderAt = intendedDecoder({ ...rig, speakers }, gridHz);
  return (i) =>
    hear(decoderAt(i), sources, atListener(speakers, gridHz[i], rig.speedOfSoundMps)).map(({ rV }) => rV);
}

/** Gives every source at a point of the grid: its `direct` sound through `window`, or else with the whole room. */
export function listener(
  measurement: Matrix,
  rig: SeatRig,
  window: SeatWindow | null,
): (i: number, direct: boolean) => Arriving[] {
  const { format, components, directions, frequenciesHz } = measurement;
  const sources = byDirection(measurement) ? directions : horizontalDirections(72);
  const acns = components.map(({ acn }) => acn);
  const superposed = (responseOf: (path: Path) => Response): Response[][] => {
    const rows = rowsOf(measurement.paths, rig).map((row) => row.map(responseOf));
    return sources.map((source) => rows.map((row) => combine(row, encode(format, acns, source))));
  };
  const whole = byDirection(measurement)
    ? directions.map(({ gains }) => rowsOf(gains, rig))
    : superposed(({ response }) => response);
  const [cut, shorter] = [1, SHORTER].map((share) =>
    window?.lengthSeconds
      ? superposed((path) =>
          windowedResponse(
            path,
            window.arrivalSeconds,
            share * window.lengthSeconds!,
            measurement,
            window.leadSeconds,
          ),
        )
      : whole,
  );
  const [predict, scale] = [predictor(rig, frequenciesHz, sources), velocityScale(rig.bFormatMicrophone)];
  return (i, direct) =>
    predict(i).map((predicted, k) => {
      const { vector, sigma } = velocityAt((direct ? cut : whole)[k], i, scale);
      const change = direct ? lengthOf(mix([vector, velocityAt(shorter[k], i, scale).vector], [1, -1])) : 0;
      return {
        source: sources[k],
        measured: vector,
        uncertainty: Math.hypot(RADIUS_95 * sigma, change),
        predicted,
      };
    });
}
