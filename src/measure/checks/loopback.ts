import { analysisGridHz, indicesInBand, nearestIndex } from "../../dsp/grid.js";
import { combine, magnitudeAt, type Response } from "../../dsp/spectrum.js";
import { median } from "../../dsp/statistics.js";
import { TakeError } from "../../errors.js";
import { caution, type Finding } from "../../findings.js";
import type { Port } from "../../rig/wiring.js";
import { fixed } from "../../text/plain.js";
import type { RawPath } from "../model/responses.js";
import {
  STEADY_GAIN_ADVICE,
  mutedStart,
  CLIPPING_ADVICE,
  DROPOUT_ADVICE,
  describeInput,
} from "../model/take.js";
import { distortionOf } from "../response/distortion.js";
import type { OpenTake } from "../response/segment-reader.js";
import { loopbackShareOf, describeFrame } from "../stimulus/plan.js";
import type { TakeCheck } from "./check.js";

/** A cable gives the same response in every segment, to this share beyond the noise. */
const MOST_CHANGE = 0.02;
/** Above this, a middling resampler between two clocks changes it too. */
const STEADY_TO_HZ = 6000;
const MOST_THD_PERCENT = 2;

/** The loopback must be a plain cable, and stay one. */
export const loopbackCable: TakeCheck = {
  watch(take, { fundamentalsHz }) {
    const { plan, loopback, inputs } = take;
    const paths: RawPath[] = [];
    return {
      segment({ index, source, paths: all }) {
        const path = all[inputs.length];
        if (path)
          paths[index] = { ...path, response: combine([path.response], [1 / loopbackShareOf(plan, source)]) };
        return false;
      },
      done: ({ responses }) =>
        loopback ? checkLoopback(take, loopback, paths, responses.loopback!, fundamentalsHz) : [],
    };
  },
};

function checkLoopback(
  { plan, clock }: OpenTake,
  port: Port,
  paths: RawPath[],
  response: Response,
  fundamentalsHz: number[],
): Finding[] {
  const gridHz = analysisGridHz();
  const { harmonics } = paths[0];
  const distortion = harmonics && distortionOf(port.name, fundamentalsHz, harmonics, response, gridHz);
  const at1k = nearestIndex(fundamentalsHz, 1000);
  const thdPercent = distortion?.thdPercent[at1k] ?? 0;
  if (thdPercent > MOST_THD_PERCENT + 3 * (distortion?.floorPercent[at1k] ?? 0)) {
    throw new TakeError(
      "clipping",
      `${describeInput(port)} has ${fixed(thdPercent, 1, "%")} distortion, so the interface clips below full scale. ` +
        CLIPPING_ADVICE,
      [port.name],
    );
  }

  // A quiet loopback also changes with what leaks into it. Its markers, which play alone, tell the two apart.
  const steady =
    plan.loopbackShare < 1 &&
    Math.max(...clock.markerPowers) < (1 + MOST_CHANGE) * Math.min(...clock.markerPowers);
  const changesIn = (band: number[]): number[] =>
    paths.map(({ response: own }) =>
      steady
        ? 0
        : band.reduce((most, i) => {
            const change = Math.hypot(own.re[i] - response.re[i], own.im[i] - response.im[i]);
            // The mean has the errors of every segment in it.
            return Math.max(
              most,
              (change - 8 * Math.hypot(own.sigma[i], response.sigma[i])) / magnitudeAt(response, i),
            );
          }, 0),
    );
  const changes = changesIn(indicesInBand(gridHz, 30, STEADY_TO_HZ));
  const worst = changes.indexOf(Math.max(...changes));
  if (changes[worst] > MOST_CHANGE) {
    const where = describeFrame(plan, plan.segments[worst].startFrame);
    const found = `${describeInput(port)} changes by ${fixed(100 * changes[worst], 0, "%")} ${where}`;
    if (clock.markerPowers[0] < 0.9 * median(clock.markerPowers)) throw mutedStart(found, [port.name]);
    const message = `${found}. Leave the gains alone during a take. ${STEADY_GAIN_ADVICE} ${DROPOUT_ADVICE}`;
    throw new TakeError("dropout", message, [port.name]);
  }

  const findings: Finding[] = [];
  const trebleChange = Math.max(...changesIn(indicesInBand(gridHz, STEADY_TO_HZ, 20_000)));
  if (trebleChange > MOST_CHANGE) {
    const message =
      `Above ${STEADY_TO_HZ / 1000} kHz the loopback varies by up to ${fixed(100 * trebleChange, 0, "%")} within the take, and ` +
      "the responses there may be off by as much. Turn off any sample-rate conversion, or choose its best quality.";
    findings.push(caution("unsteady-treble", [], message));
  }
  if (response.re[nearestIndex(gridHz, 1000)] < 0) {
    const message =
      "The loopback is inverted, and every polarity is given against it. That is right if the interface " +
      "inverts on all channels; otherwise check the loopback cable.";
    findings.push(caution("loopback-inverted", [], message));
  }
  return findings;
}
