import { fitLine } from "../../dsp/statistics.js";
import { COMMON_RATES_HZ } from "../../measure/align/locate.js";

const LEAST_TICKS = 8;
const LEAST_SECONDS = 0.6;
/** The nearest common rates are 8 % apart. */
const TOLERANCE = 0.01;

/**
 * The common rate at which a capture's frames came in, by when each share of it had arrived. A busy computer
 * is slow by turns, so every third of the capture has to agree.
 */
export function clockedRateHz(
  ticks: { seconds: number; fraction: number }[],
  frameCount: number,
): number | undefined {
  const rates = [0, 1, 2].map((third) => {
    const own = ticks.filter(({ fraction }) => fraction < 1 && Math.floor(3 * fraction) === third);
    if (own.length < LEAST_TICKS || own.at(-1)!.seconds - own[0].seconds < LEAST_SECONDS) return NaN;
    return (
      frameCount *
      fitLine(
        own.map(({ seconds }) => seconds),
        own.map(({ fraction }) => fraction),
      ).slope
    );
  });
  return COMMON_RATES_HZ.find((hz) => rates.every((rate) => Math.abs(rate / hz - 1) < TOLERANCE));
}
