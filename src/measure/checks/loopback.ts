import { analysisGridHz, indicesInBand, nearestIndex } from "../../dsp/grid.js";
import { average, magnitudeAt, type Response } from "../../dsp/spectrum.js";
import { TakeError } from "../../errors.js";
import type { Finding } from "../../findings.js";
import type { Port } from "../../rig/wiring.js";
import type { RawPath } from "../model/responses.js";
import { DROPOUT_ADVICE, describeInput, type Take } from "../model/take.js";
import { distortionOf } from "../response/distortion.js";
import { describeFrame } from "../stimulus/plan.js";

/** A cable gives the same response in every segment, to this share beyond the noise. */
const MOST_CHANGE = 0.02;
/** Above this, a middling resampler between two clocks changes it too. */
const STEADY_TO_HZ = 6000;
const MOST_THD_PERCENT = 2;

/** The loopback's response over the whole take, from its path in each segment. */
export function checkLoopback(
  { plan }: Take,
  port: Port,
  paths: RawPath[],
  fundamentalsHz: number[],
): { response: Response; findings: Finding[] } {
  const gridHz = analysisGridHz();
  const response = average(paths.map((path) => path.response));

  const { harmonics } = paths[0];
  const distortion = harmonics && distortionOf(port.name, fundamentalsHz, harmonics, response, gridHz);
  const at1k = nearestIndex(fundamentalsHz, 1000);
  const thdPercent = distortion?.thdPercent[at1k] ?? 0;
  if (thdPercent > MOST_THD_PERCENT + 3 * (distortion?.floorPercent[at1k] ?? 0)) {
    throw new TakeError(
      "clipping",
      `${describeInput(port)} has ${thdPercent.toFixed(1)} % distortion, so the interface clips below full ` +
        "scale. Lower levelDbfs by 6 dB or turn that input's gain down.",
      [port.name],
    );
  }

  const changesIn = (band: number[]): number[] =>
    paths.map(({ response: own }) =>
      band.reduce((most, i) => {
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
    throw new TakeError(
      "dropout",
      `${describeInput(port)} changes by ${(100 * changes[worst]).toFixed(0)} % ` +
        `${describeFrame(plan, plan.segments[worst].startFrame)}. Leave the gains alone during a take, and turn ` +
        `off automatic gain and noise reduction. ${DROPOUT_ADVICE}`,
      [port.name],
    );
  }

  const findings: Finding[] = [];
  const trebleChange = Math.max(...changesIn(indicesInBand(gridHz, STEADY_TO_HZ, 20_000)));
  if (trebleChange > MOST_CHANGE) {
    const message =
      `Above ${STEADY_TO_HZ / 1000} kHz the loopback varies by up to ${(100 * trebleChange).toFixed(0)} % within the take, and ` +
      "the responses there may be off by as much. Turn off any sample-rate conversion, or choose its best quality.";
    findings.push({ code: "unsteady-treble", severity: "warning", channels: [], message });
  }
  if (response.re[nearestIndex(gridHz, 1000)] < 0) {
    const message =
      "The loopback is inverted, and every polarity is given against it. That is right if the interface " +
      "inverts on all channels; otherwise check the loopback cable.";
    findings.push({ code: "loopback-inverted", severity: "warning", channels: [], message });
  }
  return { response, findings };
}
