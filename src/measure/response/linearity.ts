import { mixed } from "../../ambisonics/uhj.js";
import { indicesInBand } from "../../dsp/grid.js";
import { combine, type Response } from "../../dsp/spectrum.js";
import { round } from "../../dsp/units.js";
import type { Finding } from "../../findings.js";
import { fixed } from "../../text/plain.js";
import type { Linearity } from "../model/measurement.js";
import type { TakeResponses } from "../model/responses.js";
import type { PlayedSource } from "../stimulus/plan.js";

/** Moves rV by about 0.02 and a direction by about 1°. */
const LIMIT_PERCENT = 2;
const OCTAVES_HZ = [62.5, 125, 250, 500, 1000, 2000, 4000, 8000];

/** The part of a take that superposition speaks of. */
export type Played = Pick<TakeResponses, "sources" | "paths">;

/** The sum of one response per output, as a source plays them. */
export function weighted(responses: Response[], { gains, quadrature }: PlayedSource): Response {
  return quadrature ? mixed(responses, { re: gains, im: quadrature }) : combine(responses, gains);
}

/** What an input would give for a source if the unit were linear. */
export const superposed = ({ paths }: Played, input: number, source: PlayedSource): Response =>
  weighted(
    source.gains.map((_, output) => paths[output][input].response),
    source,
  );

function powersIn(band: number[], pairs: Response[][]): Record<"level" | "difference" | "noise", number> {
  let level = 0;
  let difference = 0;
  let noise = 0;
  for (const [real, expected] of pairs) {
    for (let i = band[0]; i < band[0] + band.length; i++) {
      const re = real.re[i] - expected.re[i];
      const im = real.im[i] - expected.im[i];
      difference += re * re + im * im;
      level += (re * re + im * im) / 2 + real.re[i] * expected.re[i] + real.im[i] * expected.im[i];
      noise += real.sigma[i] * real.sigma[i] + expected.sigma[i] * expected.sigma[i];
    }
  }
  return { level, difference, noise };
}

/** Compares every encoded direction with the sum of its components. */
export function checkLinearity(takes: Played[], gridHz: Float64Array): Linearity {
  const bands = OCTAVES_HZ.map((hz) => indicesInBand(gridHz, hz / Math.SQRT2, hz * Math.SQRT2));
  // Against the loudest direction, so that one which the layout leaves almost silent raises no alarm.
  const loudest = bands.map(() => 0);
  const worst = bands.map(() => 0);
  for (const take of takes) {
    take.sources.forEach((source, index) => {
      if (source.role !== "check" && source.role !== "direction") return;
      const pairs = take.paths[index].map(({ response }, input) => [
        response,
        superposed(take, input, source),
      ]);
      bands.forEach((band, b) => {
        const { level, difference, noise } = powersIn(band, pairs);
        loudest[b] = Math.max(loudest[b], level);
        // An octave holds a dozen independent values or more, whose noise stays below three times its mean.
        worst[b] = Math.max(worst[b], difference - 3 * noise);
      });
    });
  }
  // An octave that the unit does not pass at all is judged against those that it does.
  const floor = 0.01 * Math.max(...loudest) || 1;
  const deviationPercent =
    100 * Math.sqrt(Math.max(...worst.map((power, b) => power / Math.max(loudest[b], floor))));
  return {
    linear: deviationPercent <= LIMIT_PERCENT,
    deviationPercent: round(deviationPercent, 3),
    limitPercent: LIMIT_PERCENT,
  };
}

export function linearityFindings(
  { linear, deviationPercent }: Linearity,
  measuredByDirection: boolean,
): Finding[] {
  if (linear) return [];
  const found =
    `Really encoded directions differ from the sum of the components by ${fixed(deviationPercent, 1, "%")}, ` +
    `against a limit of ${LIMIT_PERCENT} %: the decoder steers, limits or is overdriven.`;
  const message = measuredByDirection
    ? `${found} The results use the measured directions, and hold for this signal and level only.`
    : `${found} No verdict can be synthesised. Lower levelDbfs by 10 dB (\`ambirig level\` finds how hard the unit may be driven); if that does not help, set ` +
      "excitation.directions (72, say) to measure each direction for real.";
  return [{ code: "not-linear", severity: measuredByDirection ? "warning" : "error", channels: [], message }];
}
