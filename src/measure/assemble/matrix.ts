import { type Response, combine, divide, magnitudeAt } from "../../dsp/spectrum.js";
import type { MatrixRig, Rig } from "../../rig/rig.js";
import { receiversOf } from "../../rig/wiring.js";
import { noiseFindings, whineFindings } from "../background/input-noise.js";
import type { Matrix, Path } from "../model/measurement.js";
import { checkLinearity, linearityFindings, superposed, weighted } from "../response/linearity.js";
import { type Joined, type Route, distortionOfStrongest, noiseOf, routeOf } from "./join.js";

export function assembleMatrix(rig: Rig & MatrixRig, { parts, shared }: Joined): Matrix {
  const receivers = receiversOf(rig);
  const routes = receivers.map((speaker) =>
    rig.components.map((component) => {
      const part = parts.find((p) => p.outputGroup === component.group && p.inputGroup === speaker.group)!;
      return routeOf(part, component.output, speaker.input);
    }),
  );
  const linearity = checkLinearity(parts, shared.frequenciesHz);
  const clipping = parts.find((part) => part.likelyClipping)?.likelyClipping;
  if (clipping && !linearity.linear) throw clipping;
  const paths = routes.map((row) => row.map(({ part, output, input }) => part.correct.path(output, input)));
  const speakers = receivers.map(({ name }, s) => ({
    name,
    noise: noiseOf(
      routes[s][0],
      paths[s].map(({ response }) => response),
    ),
    distortion: distortionOfStrongest(routes[s]),
  }));
  const directions = parts[0].sources.flatMap((source, index) =>
    source.role === "direction"
      ? [
          {
            azimuthDeg: source.azimuthDeg,
            elevationDeg: source.elevationDeg,
            gains: routes.map((row, s) => directionGain(row, paths[s], index)),
          },
        ]
      : [],
  );
  return {
    ...shared,
    format: rig.format,
    components: rig.components.map(({ name, acn }) => ({ name, acn })),
    speakers,
    paths,
    directions,
    linearity,
    findings: [
      ...shared.findings,
      ...linearityFindings(linearity, directions.length > 0),
      ...noiseFindings(
        speakers.filter((_, s) => !receivers[s].role),
        parts[0].excitation.levelDbfs,
      ),
      ...whineFindings(speakers, parts[0].excitation.levelDbfs),
    ],
  };
}

/**
 * A direction passes through several outputs at once, so no one division corrects it. Its linear part is
 * corrected component by component, and what is left over by the first component's correction.
 */
function directionGain(row: Route[], paths: Path[], source: number): Response {
  const { part, output, input } = row[0];
  const played = part.sources[source];
  const scale = 1 / played.amplitude;
  const raw = part.paths[source][input].response;
  const own = part.correct.interfaceOf(output, input);
  const linear = superposed(part, input, played);
  const leftOver = divide(combine([raw, linear], [scale, -scale]), own);
  const byOutput = part.outputs.map((_, o) => paths[row.findIndex((route) => route.output === o)].response);
  const gain = combine([leftOver, weighted(byOutput, played)], [1, scale]);
  for (let i = 0; i < gain.sigma.length; i++) gain.sigma[i] = (scale * raw.sigma[i]) / magnitudeAt(own, i);
  return gain;
}
