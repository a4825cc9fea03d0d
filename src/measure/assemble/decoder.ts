import { type Response, magnitudeAt, combine, divide } from "../../dsp/spectrum.js";
import type { DecoderRig } from "../../rig/rig.js";
import { whineFindings, noiseFindings } from "../background/input-noise.js";
import type { Path, DecoderMeasurement } from "../model/measurement.js";
import { superposed, linearityFindings, checkLinearity } from "../response/linearity.js";
import { type Route, distortionOfStrongest, noiseOf, routeOf, type Joined } from "./join.js";
import { repeatedGroupFindings } from "./repeated-groups.js";

export function assembleDecoder(rig: DecoderRig, { parts, shared }: Joined): DecoderMeasurement {
  const routes = rig.speakers.map((speaker) =>
    rig.components.map((component) => {
      const part = parts.find((p) => p.outputGroup === component.group && p.inputGroup === speaker.group)!;
      return routeOf(part, component.output, speaker.input);
    }),
  );
  const paths = routes.map((row) => row.map(({ part, output, input }) => part.correct.path(output, input)));
  const speakers = rig.speakers.map(({ name }, s) => ({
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
  const linearity = checkLinearity(parts, shared.frequenciesHz);
  const clipping = parts.find((part) => part.likelyClipping)?.likelyClipping;
  if (clipping && !linearity.linear) throw clipping;
  return {
    ...shared,
    kind: "decoder",
    format: rig.format,
    components: rig.components.map(({ name, acn }) => ({ name, acn })),
    speakers,
    paths,
    directions,
    linearity,
    findings: [
      ...shared.findings,
      ...repeatedGroupFindings(rig, parts),
      ...linearityFindings(linearity, directions.length > 0),
      ...noiseFindings(speakers, parts[0].excitation.levelDbfs),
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
  const { gains, amplitude } = part.sources[source];
  const scale = 1 / amplitude;
  const raw = part.paths[source][input].response;
  const own = part.correct.interfaceOf(output, input);
  const linear = superposed(part, input, gains);
  const leftOver = divide(combine([raw, linear], [scale, -scale]), own);
  const gain = combine(
    [leftOver, ...paths.map(({ response }) => response)],
    [1, ...row.map((route) => scale * gains[route.output])],
  );
  return { ...gain, sigma: raw.sigma.map((sigma, i) => (scale * sigma) / magnitudeAt(own, i)) };
}
