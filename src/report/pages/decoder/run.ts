import type { Loudspeaker } from "../../../ambisonics/geometry.js";
import type { Position } from "../../../analysis/decoder/scene/scene.js";
import type { DecoderResult } from "../../../analysis/decoder/result.js";
import type { DecoderMeasurement } from "../../../measure/model/measurement.js";
import type { DecoderRig } from "../../../rig/rig.js";
import { notice } from "../../kit/blocks.js";
import { computedFigure, type FigureText } from "../../kit/figure.js";
import type { Content, Html } from "../../kit/html.js";
import { untrustedPoints } from "../../kit/trust.js";
import type { DecoderView } from "./data.js";

export interface DecoderRun {
  result: DecoderResult;
  measurement: DecoderMeasurement;
  rig: DecoderRig;
}

export const POSITIONS: Record<Position, string> = { listener: "Listener", terminals: "Terminals" };

export const decoderFigure = (view: DecoderView, text: FigureText): Html => computedFigure(view, text);

/** The speakers at the distances that the criteria took for them. */
export function listenerSpeakers({ result, rig }: DecoderRun): Loudspeaker[] {
  const assumedM = result.scope.distances === "nfc" ? result.nfc.distanceM : null;
  return rig.speakers.map(({ name, azimuthDeg, elevationDeg, distanceM }) => ({
    name,
    azimuthDeg,
    elevationDeg,
    distanceM: result.scope.distances === "rig" ? distanceM : (assumedM ?? undefined),
  }));
}

/** For a figure that rests on the matrix, which describes only a linear decoder. */
export const matrixTag = ({ measurement }: DecoderRun): string | false =>
  !measurement.linearity.linear && "Synthesised: not valid, the decoder is not linear";

/** For a figure that uses really measured directions where there are some. */
export function directionsTag(run: DecoderRun): string | false {
  const count = run.measurement.directions.length;
  return count > 0 ? `${count} measured directions` : matrixTag(run);
}

/** A wrong setting is the decoder's own; any other error puts the fitted figures in doubt. */
export const hasFaults = ({ result }: DecoderRun): boolean =>
  result.findings.some(({ severity, code }) => severity === "error" && code !== "wrong-matrix");

/** The criteria are withheld when there is neither a matrix nor measured directions to judge. */
export const isWithheld = ({ measurement }: DecoderRun): boolean =>
  !measurement.linearity.linear && measurement.directions.length === 0;

/** Why the figures that are fits to the matrix are in doubt, if they are. `where` the faults are named. */
export function fitCaveat(run: DecoderRun, where: string): string | false {
  if (!run.measurement.linearity.linear)
    return "The decoder is not linear, so these figures describe only its response to single components.";
  return (
    hasFaults(run) &&
    `These figures include the faults named ${where}. Put those right before relying on them.`
  );
}

export function fitNotice(run: DecoderRun): Content {
  const caveat = fitCaveat(run, "at the top");
  return caveat && notice(caveat);
}

/** Where velocity over pressure is lost in the noise. */
export function untrustedRatio({ result, measurement }: DecoderRun): boolean[] {
  const { frequenciesHz, ratio } = result.plots;
  return untrustedPoints(
    frequenciesHz,
    measurement.validBandHz,
    (i) => 10 ** ((ratio.uncertaintyDb[i] ?? NaN) / 20) - 1,
  );
}
