import {
  angleBetweenDeg,
  directionOf,
  lengthOf,
  unitVector,
  type Vector,
} from "../../ambisonics/geometry.js";
import { nearestIndex } from "../../dsp/grid.js";
import { mean, peakIndex } from "../../dsp/statistics.js";
import { round, toDegrees } from "../../dsp/units.js";
import { worstFirst } from "../../findings.js";
import type { Matrix } from "../../measure/model/measurement.js";
import type { Provenance } from "../../measure/model/provenance.js";
import type { SeatRig } from "../../rig/microphone.js";
import { silentAxes } from "../chain/directions/microphone.js";
import { mix } from "../chain/directions/pose.js";
import { decide, worstStatus } from "../limits.js";
import { figure, uncertaintyFigure } from "../rounding.js";
import { validIndices } from "../uncertainty.js";
import { bandFindings, leakFinding, reflectionFinding, silenceFinding } from "./findings.js";
import type { SeatBand, SeatPoint, SeatResult } from "./result.js";
import { type Arriving, byDirection, listener, rowsOf } from "./vectors.js";
import { seatWindow } from "./window.js";

const POLARS_HZ = [100, 150, 300, 500, 700, 1000, 1500, 3000];
const CURVES_HZ = [50, 4000] as const;
/** The judged octave starts between these: above the subwoofers, and where the ear still goes by rV. */
const BAND_FROM_HZ = [150, 700] as const;

function pointOf({ source, measured, uncertainty, predicted }: Arriving): SeatPoint {
  const { azimuthDeg, elevationDeg } = directionOf(measured);
  return {
    azimuthDeg: source.azimuthDeg,
    rV: figure(lengthOf(measured), 4),
    rVAzimuthDeg: figure(azimuthDeg, 2),
    rVElevationDeg: figure(elevationDeg, 2),
    rVUncertainty: uncertaintyFigure(uncertainty, 4),
    predictedRV: figure(lengthOf(predicted), 4),
    predictedAzimuthDeg: figure(directionOf(predicted).azimuthDeg, 2),
  };
}

/** A window's errors are alike over an octave, so the mean is no surer than its terms. */
function meanOf(byFrequency: Arriving[][]): Arriving[] {
  const shares = byFrequency.map(() => 1 / byFrequency.length);
  return byFrequency[0].map(({ source }, k) => {
    const own = byFrequency.map((all) => all[k]);
    const [measured, predicted] = (["measured", "predicted"] as const).map((key) =>
      mix(
        own.map((at) => at[key]),
        shares,
      ),
    );
    return { source, measured, predicted, uncertainty: mean(own.map(({ uncertainty }) => uncertainty)) };
  });
}

type Which = "measured" | "predicted";
const meanLength = (arriving: Arriving[], key: Which) =>
  figure(mean(arriving.map((at) => lengthOf(at[key]))), 4);
const meanError = (arriving: Arriving[], key: Which) =>
  figure(mean(arriving.map((at) => angleBetweenDeg(at[key], unitVector(at.source)))), 2);

function bandOf(arriving: Arriving[], lowHz: number, limitDeg: number): SeatBand {
  const checks = arriving.map(({ source, measured, predicted, uncertainty }) => {
    // A decoder that does better than the predicted one is not at fault.
    const error = Math.min(
      ...[predicted, unitVector(source)].map((v: Vector) => angleBetweenDeg(measured, v)),
    );
    const doubt =
      uncertainty < lengthOf(measured) ? toDegrees(Math.asin(uncertainty / lengthOf(measured))) : 180;
    return { source, error, doubt, status: decide(error - doubt, error + doubt, limitDeg) };
  });
  const status = worstStatus(checks);
  const deciding = checks.filter((check) => check.status === status);
  const { source, error, doubt } = deciding[peakIndex(deciding.map((check) => check.error))];
  return {
    lowHz,
    highHz: 2 * lowHz,
    points: arriving.map(pointOf),
    meanRV: meanLength(arriving, "measured"),
    predictedMeanRV: meanLength(arriving, "predicted"),
    direction: {
      status,
      azimuthDeg: source.azimuthDeg,
      errorDeg: figure(error, 2),
      uncertaintyDeg: uncertaintyFigure(doubt, 2),
      limitDeg,
    },
  };
}

/** What arrives at the seat for each source, beside what should. */
export function analyseSeat(measurement: Matrix, rig: SeatRig, provenance: Provenance): SeatResult {
  const { frequenciesHz, validBandHz, linearity, components } = measurement;
  const window = byDirection(measurement) ? null : seatWindow(measurement, rig);
  // A window holds no frequency whose period is longer than itself.
  const limitHz = window?.lengthSeconds ? Math.ceil(1 / window.lengthSeconds) : Infinity;
  const listen = listener(measurement, rig, window);
  const at = (i: number): Arriving[] => listen(i, frequenciesHz[i] >= limitHz);

  const rows = rowsOf(measurement.paths, rig);
  const silent = silentAxes(components.map((_, c) => rows.map((row) => row[c])));
  const deaf = silent.some((axis) => axis < 2);
  // Without superposition or a whole microphone, every vector would be wrong.
  const valid = !deaf && (linearity.linear || byDirection(measurement));
  const indices = (lowHz: number, highHz: number): number[] =>
    valid ? validIndices(measurement, lowHz, highHz) : [];

  const lowHz = Math.max(limitHz, BAND_FROM_HZ[0], validBandHz.lowHz);
  const octave = lowHz <= BAND_FROM_HZ[1] ? indices(lowHz, 2 * lowHz) : [];
  const arriving = octave.length > 0 ? meanOf(octave.map(at)) : null;
  const band = arriving && bandOf(arriving, lowHz, rig.criteria.directionDeg);
  const reflections = {
    firstMs: figure(1000 * (window?.clearSeconds ?? NaN), 2),
    limitHz: figure(limitHz, 0),
  };
  const findings = worstFirst([
    ...(silent.length > 0 ? [silenceFinding(rig, silent, deaf)] : []),
    ...(band ? bandFindings(band, arriving, rig) : []),
    ...(valid && window?.pastLeak ? [leakFinding()] : []),
    ...(valid ? [reflectionFinding(reflections, band !== null)] : []),
    ...measurement.findings,
  ]);
  const status = measurement.findings.some(({ severity }) => severity === "error")
    ? undefined
    : band?.direction.status;

  const curve = indices(...CURVES_HZ);
  const along = curve.map(at);
  return {
    schemaVersion: 1,
    kind: "seat",
    verdict: status === "pass" ? "as-predicted" : status === "fail" ? "not-as-predicted" : "inconclusive",
    findings,
    prediction: { reference: rig.reference?.name ?? null },
    reflections,
    band,
    polars: POLARS_HZ.flatMap((frequencyHz) => {
      const points = along[curve.indexOf(nearestIndex(frequenciesHz, frequencyHz))]?.map(pointOf);
      return points ? { frequencyHz, withReflections: frequencyHz < limitHz, points } : [];
    }),
    curves: {
      frequenciesHz: curve.map((i) => round(frequenciesHz[i], 2)),
      rV: along.map((all) => meanLength(all, "measured")),
      predictedRV: along.map((all) => meanLength(all, "predicted")),
      errorDeg: along.map((all) => meanError(all, "measured")),
      predictedErrorDeg: along.map((all) => meanError(all, "predicted")),
    },
    timing: measurement.timing,
    provenance,
  };
}
