import { followedPhase, midbandDelaySeconds } from "../../dsp/delay.js";
import { analysisGridHz } from "../../dsp/grid.js";
import { type Response } from "../../dsp/spectrum.js";
import { mean, sum } from "../../dsp/statistics.js";
import { round } from "../../dsp/units.js";
import { TakeError } from "../../errors.js";
import type { Finding } from "../../findings.js";
import type { Rig } from "../../rig/rig.js";
import { groupingsOf, receiversOf, type Grouping } from "../../rig/wiring.js";
import { inputNoise } from "../background/input-noise.js";
import type { Calibration } from "../calibration/calibration.js";
import type { Distortion, InputNoise, MeasurementBase } from "../model/measurement.js";
import type { TakeResponses } from "../model/responses.js";
import { distortionOf } from "../response/distortion.js";
import { hearsAnything, levelIn } from "../response/silence.js";
import { corrector, type Corrector } from "./correct.js";

/** One take, with the means to take the interface out of it. */
export interface Part extends TakeResponses, Grouping {
  correct: Corrector;
}

/** One output and one input of one take. */
export interface Route {
  part: Part;
  output: number;
  input: number;
}

/** What every kind of measurement is made from. */
export interface Joined {
  parts: Part[];
  shared: MeasurementBase;
}

const gridHz = analysisGridHz();

/** Joins the takes of a rig, one per grouping in order. */
export function joinTakes(
  rig: Rig,
  takes: TakeResponses[],
  {
    calibration,
    retries,
    findings,
  }: { calibration: Calibration | undefined; retries: number; findings: Finding[] },
): Joined {
  refuseSilence(rig, takes);
  const parts = groupingsOf(rig).map((grouping, k): Part => ({
    ...takes[k],
    ...grouping,
    correct: corrector(takes[k], calibration, gridHz),
  }));
  const [first] = takes;
  const { sampleRate } = first;
  const loopbackFrames =
    first.loopback && midbandDelaySeconds(followedPhase(first.loopback, gridHz), gridHz) * sampleRate;
  const shared: MeasurementBase = {
    sampleRate,
    frequenciesHz: analysisGridHz(),
    resolutionHz: first.resolutionHz,
    validBandHz: { lowHz: first.lowestValidHz, highHz: 20_000 },
    timing: {
      latencySamples: loopbackFrames === null ? null : round(first.offsetFrames + loopbackFrames, 2),
      driftPpm: round(mean(takes.map(({ driftPpm }) => driftPpm)), 2),
      stimulusSeconds: round(sum(takes.map(({ stimulusFrames }) => stimulusFrames)) / sampleRate, 3),
      retries,
      origin: first.loopback ? "loopback" : "responses",
    },
    findings: [
      ...findings,
      ...new Map(takes.flatMap((take) => take.findings).map((f) => [f.message, f])).values(),
    ],
  };
  return { parts, shared };
}

export function routeOf(part: Part, outputChannel: number, inputChannel: number): Route {
  return {
    part,
    output: part.outputs.findIndex(({ channel }) => channel === outputChannel),
    input: part.inputs.findIndex(({ channel }) => channel === inputChannel),
  };
}

export const noiseOf = ({ part, input }: Route, responses: Response[]): InputNoise =>
  inputNoise(part.backgrounds[input], responses, gridHz, part.sampleRate);

export function distortionOfStrongest(routes: Route[]): Distortion | null {
  const candidates = routes.map(({ part, output, input }) => {
    const { response, harmonics } = part.paths[output][input];
    return { part, output, response, harmonics, level: levelIn(response, 50, 10_000) };
  });
  const { part, output, response, harmonics } = candidates.reduce((a, b) => (b.level > a.level ? b : a));
  return (
    harmonics && distortionOf(part.outputs[output].name, part.fundamentalsHz, harmonics, response, gridHz)
  );
}

function refuseSilence(rig: Rig, takes: TakeResponses[]): void {
  if (takes.some(hearsAnything)) return;
  throw new TakeError(
    "no-signal",
    "Nothing comes back on any speaker's input. Check that the unit is on, unmuted and cabled as the rig file says.",
    receiversOf(rig).map(({ name }) => name),
  );
}
