import { HORIZONTAL_ACNS } from "../../ambisonics/region.js";
import { analysisGridHz, indicesInBand } from "../../dsp/grid.js";
import { powersAt, type Response } from "../../dsp/spectrum.js";
import { rms } from "../../dsp/statistics.js";
import { fromDb } from "../../dsp/units.js";
import type { RawPath, TakeResponses } from "../model/responses.js";
import type { Subject } from "../stimulus/plan.js";
import { mixesOutputs, reflects } from "../stimulus/plan.js";

/** A unit that is off still lets this much crosstalk through. */
const LEAST_GAIN = fromDb(-70);
/** Of the strongest channel. */
const SILENT_SHARE = fromDb(-30);

const gridHz = analysisGridHz();

/** The RMS size of a response in a band, or 0 where it is lost in its errors. */
export function levelIn(response: Response, lowHz: number, highHz: number): number {
  const band = indicesInBand(gridHz, lowHz, highHz);
  const { signal, noise } = powersAt(response, band);
  return signal > 4 * noise ? Math.sqrt(signal / band.length) : 0;
}

const drivenPaths = ({ paths, outputs }: TakeResponses): RawPath[][] => paths.slice(0, outputs.length);

const leastOf = ({ loopback }: TakeResponses): number =>
  LEAST_GAIN * (loopback ? levelIn(loopback, 50, 10_000) : 1);

/** A door can stand out of the noise too, but it has no arrival, and answers one output only. */
export function hearsAnything(take: TakeResponses): boolean {
  const least = leastOf(take);
  const heard = drivenPaths(take)
    .map((row) => row.filter(({ response }) => levelIn(response, 50, 10_000) > least))
    .filter((row) => row.length > 0);
  return (
    heard.length >= Math.min(2, take.outputs.length) ||
    heard.flat().some(({ arrivalFrames }) => arrivalFrames !== null)
  );
}

/**
 * What brings nothing in the bass, where an excitation starts: a chain's outputs, or a decoder's inputs and those of
 * its components that any layout needs.
 */
export function silentChannels(take: TakeResponses, subject: Subject): string[] {
  const levels = drivenPaths(take).map((row) => row.map(({ response }) => levelIn(response, 50, 800)));
  const least = Math.max(leastOf(take), SILENT_SHARE * Math.max(...levels.map((row) => Math.max(...row))));
  const inputs = take.inputs.filter((_, c) => levels.every((row) => row[c] < least));
  const outputs = take.outputs.filter((_, o) => levels[o].every((level) => level < least));
  // Through the air a component may cancel, as X does between two ears.
  const needed = reflects(subject) ? [0] : HORIZONTAL_ACNS;
  const silent = mixesOutputs(subject)
    ? [...inputs, ...outputs.filter(({ acn }) => acn === null || needed.includes(acn))]
    : outputs;
  return silent.map(({ name }) => name);
}

/** The errors of the responses that the outputs give, as a share of them, from 50 Hz to 4 kHz. */
export function errorShareOf(take: TakeResponses): number {
  const band = indicesInBand(gridHz, 50, 4000);
  const strongest = drivenPaths(take)
    .flat()
    .map(({ response }) => ({ response, level: levelIn(response, 50, 4000) }))
    .reduce((a, b) => (b.level > a.level ? b : a));
  return strongest.level && rms(band.map((i) => strongest.response.sigma[i])) / strongest.level;
}

/** Whether noise costs a take 0.02 dB through cables, or 0.2 dB through the air. */
export const isNoisy = (take: TakeResponses, subject: Subject): boolean =>
  errorShareOf(take) > (reflects(subject) ? 0.02 : 0.002);
