import { followedPhase, midbandDelaySeconds } from "../dsp/delay.js";
import { analysisGridHz, indicesInBand } from "../dsp/grid.js";
import { combine, divide, magnitudeAt, type Response } from "../dsp/spectrum.js";
import { mean, sum } from "../dsp/statistics.js";
import { fromDb, round } from "../dsp/units.js";
import { TakeError } from "../errors.js";
import type { Finding } from "../findings.js";
import type { ChainRig, DecoderRig, Rig } from "../rig/rig.js";
import { groupingsOf, type Grouping } from "../rig/wiring.js";
import type { Calibration } from "./calibration/calibration.js";
import { corrector, type Corrector } from "./calibration/correct.js";
import { distortionOf } from "./response/distortion.js";
import type { TakeResponses } from "./extract.js";
import { inputNoise, noiseFindings } from "./background/input-noise.js";
import { checkLinearity, linearityFindings, superposed } from "./checks/linearity.js";
import type * as types from "./model/measurement.js";
import { repeatedGroupFindings } from "./checks/repeated-groups.js";
import { playedGains, sourceAmplitude, sourceGains } from "./stimulus/render.js";

interface Part extends TakeResponses, Grouping {
  correct: Corrector;
}

/** One output and one input of one take. */
interface Route {
  part: Part;
  output: number;
  input: number;
}

type Shared = Omit<types.ChainMeasurement, "kind" | "channels">;

/** A unit that is off still lets this much crosstalk through. */
const LEAST_GAIN = fromDb(-70);
const gridHz = analysisGridHz();
const midband = indicesInBand(gridHz, 50, 10_000);

/** Joins the takes of a rig, one per grouping in order, and takes the interface out. */
export function assemble(
  rig: Rig,
  takes: TakeResponses[],
  {
    calibration,
    retries,
    findings,
  }: { calibration: Calibration | undefined; retries: number; findings: Finding[] },
): types.Measurement {
  refuseSilence(rig, takes);
  const parts = groupingsOf(rig).map((grouping, k): Part => ({
    ...takes[k],
    ...grouping,
    correct: corrector(takes[k], calibration, gridHz),
  }));
  const [first] = takes;
  const { sampleRate } = first.plan;
  const loopbackFrames =
    first.loopback && midbandDelaySeconds(followedPhase(first.loopback, gridHz), gridHz) * sampleRate;
  const shared: Shared = {
    sampleRate,
    frequenciesHz: analysisGridHz(),
    resolutionHz: first.resolutionHz,
    validBandHz: { lowHz: first.lowestValidHz, highHz: 20_000 },
    timing: {
      latencySamples: loopbackFrames === null ? null : round(first.offsetFrames + loopbackFrames, 2),
      driftPpm: round(mean(takes.map(({ driftPpm }) => driftPpm)), 2),
      stimulusSeconds: round(sum(takes.map(({ plan }) => plan.frameCount)) / sampleRate, 3),
      retries,
      origin: first.loopback ? "loopback" : "responses",
    },
    findings: [
      ...findings,
      ...new Map(takes.flatMap((take) => take.findings).map((f) => [f.message, f])).values(),
    ],
  };
  return rig.kind === "chain" ? assembleChain(rig, parts, shared) : assembleDecoder(rig, parts, shared);
}

function assembleDecoder(rig: DecoderRig, parts: Part[], shared: Shared): types.DecoderMeasurement {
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
  const directions = parts[0].plan.sources.flatMap((source, index) =>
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
  const linearity = checkLinearity(parts, gridHz);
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
      ...noiseFindings(speakers, parts[0].plan.levelDbfs),
    ],
  };
}

/**
 * A direction passes through several outputs at once, so no one division corrects it. Its linear part is
 * corrected component by component, and what is left over by the first component's correction.
 */
function directionGain(row: Route[], paths: types.Path[], source: number): Response {
  const { part, output, input } = row[0];
  const gains = sourceGains(part.plan, part.plan.sources[source]);
  const scale = 1 / sourceAmplitude(gains);
  const raw = part.paths[source][input].response;
  const own = part.correct.interfaceOf(output, input);
  const linear = superposed(part, input, playedGains(part.plan, part.plan.sources[source]));
  const leftOver = divide(combine([raw, linear], [scale, -scale]), own);
  const gain = combine(
    [leftOver, ...paths.map(({ response }) => response)],
    [1, ...row.map((route) => gains[route.output])],
  );
  return { ...gain, sigma: raw.sigma.map((sigma, i) => (scale * sigma) / magnitudeAt(own, i)) };
}

function assembleChain(rig: ChainRig, parts: Part[], shared: Shared): types.ChainMeasurement {
  const channels = rig.speakers.map((speaker): types.ChainChannel => {
    const expected = routeOf(
      parts.find((part) => part.inputGroup === speaker.group)!,
      speaker.output,
      speaker.input,
    );
    const { part, output } = expected;
    const received = part.inputs.map(({ channel }, input) => ({
      input: channel,
      path: part.correct.path(output, input),
    }));
    return {
      name: speaker.name,
      noise: noiseOf(expected, [received[expected.input].path.response]),
      received,
      distortion: distortionOfStrongest(part.inputs.map((_, input) => ({ part, output, input }))),
    };
  });
  return { ...shared, kind: "chain", channels };
}

function routeOf(part: Part, outputChannel: number, inputChannel: number): Route {
  return {
    part,
    output: part.plan.outputs.findIndex(({ channel }) => channel === outputChannel),
    input: part.inputs.findIndex(({ channel }) => channel === inputChannel),
  };
}

const noiseOf = ({ part, input }: Route, responses: Response[]): types.InputNoise =>
  inputNoise(part.backgrounds[input], responses, gridHz, part.plan.sampleRate);

const midbandRms = (values: (i: number) => number): number =>
  Math.sqrt(mean(midband.map((i) => values(i) ** 2)));

function distortionOfStrongest(routes: Route[]): types.Distortion | null {
  const candidates = routes.map(({ part, output, input }) => {
    const { response, harmonics } = part.paths[output][input];
    return { part, output, response, harmonics, level: midbandRms((i) => magnitudeAt(response, i)) };
  });
  const { part, output, response, harmonics } = candidates.reduce((a, b) => (b.level > a.level ? b : a));
  return (
    harmonics &&
    distortionOf(part.plan.outputs[output].name, part.fundamentalsHz, harmonics, response, gridHz)
  );
}

function refuseSilence(rig: Rig, takes: TakeResponses[]): void {
  const heard = takes.some(({ paths, loopback }) => {
    const least = LEAST_GAIN * (loopback ? midbandRms((i) => magnitudeAt(loopback, i)) : 1);
    return paths.flat().some(({ response }) => {
      const level = midbandRms((i) => magnitudeAt(response, i));
      return level > least && level > 2 * midbandRms((i) => response.sigma[i]);
    });
  });
  if (heard) return;
  throw new TakeError(
    "no-signal",
    "Nothing comes back on any speaker's input. Check that the unit is on, unmuted and cabled as the rig file says.",
    rig.speakers.map(({ name }) => name),
  );
}
