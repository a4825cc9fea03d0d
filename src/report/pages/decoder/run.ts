import type { Position } from "../../../analysis/decoder/scene/scene.js";
import { notice } from "../../kit/blocks.js";
import { computedFigure, type FigureText } from "../../kit/figure.js";
import type { Content, Html } from "../../kit/html.js";
import { untrustedPoints } from "../../kit/trust.js";
import type { DecoderView } from "./data.js";
import type { AnalysedDecoder } from "../../../analysis/decoder/result.js";
import { fitCaveat } from "../../../analysis/decoder/caveats.js";

export const POSITIONS: Record<Position, string> = { listener: "Listener", terminals: "Terminals" };

export const decoderFigure = (view: DecoderView, text: FigureText): Html => computedFigure(view, text);

/** For a figure that rests on the matrix, which describes only a linear decoder. */
export const matrixTag = ({ measurement }: AnalysedDecoder): string | false =>
  !measurement.linearity.linear && "Synthesised: not valid, the decoder is not linear";

/** For a figure that uses really measured directions where there are some. */
export function directionsTag(run: AnalysedDecoder): string | false {
  const count = run.measurement.directions.length;
  return count > 0 ? `${count} measured directions` : matrixTag(run);
}

export function fitNotice(run: AnalysedDecoder): Content {
  const caveat = fitCaveat(run, "at the top");
  return caveat && notice(caveat);
}

/** Where velocity over pressure is lost in the noise. */
export function untrustedRatio({ result, measurement }: AnalysedDecoder): boolean[] {
  const { frequenciesHz, ratio } = result.plots;
  return untrustedPoints(
    frequenciesHz,
    measurement.validBandHz,
    (i) => 10 ** ((ratio.uncertaintyDb[i] ?? NaN) / 20) - 1,
  );
}
