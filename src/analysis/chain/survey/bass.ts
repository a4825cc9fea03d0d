import { indicesInBand } from "../../../dsp/grid.js";
import { delayed, multiply, type Response, zeroResponse } from "../../../dsp/spectrum.js";
import { peak, sum, clamp } from "../../../dsp/statistics.js";
import { toDb } from "../../../dsp/units.js";
import type { Path } from "../../../measure/model/measurement.js";
import type { ChainLimits } from "../../../rig/chain-schema.js";
import { INTERVAL_PER_SIGMA } from "../../limits.js";
import { Z_95 } from "../../uncertainty.js";
import { type Grid, widthHzAt, type Polarity, type Transfer, bandLevel, BASS, upright } from "./transfer.js";

const STEP_SECONDS = 0.0001;
const REACH_SECONDS = 0.06;
/** Of the largest swing, which in a room comes well after the first. */
const ONSET_SHARE = 0.15;
const TO_HZ = 1200;

/** A causal band-pass, so that nothing rings ahead of the onset: two poles at 15 Hz and four at 200 Hz. */
function bassFilter({ frequenciesHz }: Grid): Response {
  const filter = zeroResponse(frequenciesHz.length);
  frequenciesHz.forEach((hz, i) => {
    const size = 1 / (1 + (15 / hz) ** 2) / (1 + (hz / 200) ** 2) ** 2;
    const phase = 2 * Math.atan(15 / hz) - 4 * Math.atan(hz / 200);
    filter.re[i] = size * Math.cos(phase);
    filter.im[i] = size * Math.sin(phase);
  });
  return filter;
}

/** The first swing of a response's waveform: its sign, and when it reaches half its height. */
function onsetOf(response: Response, grid: Grid, aroundSeconds: number) {
  const band = indicesInBand(grid.frequenciesHz, 0, TO_HZ);
  const timeOf = (step: number): number => aroundSeconds - REACH_SECONDS + step * STEP_SECONDS;
  const wave = new Float64Array(Math.round((2 * REACH_SECONDS) / STEP_SECONDS));
  for (const i of band) {
    const [turn, widthHz] = [2 * Math.PI * grid.frequenciesHz[i], widthHzAt(grid, i)];
    for (let n = 0; n < wave.length; n++) {
      const phase = turn * timeOf(n);
      wave[n] += 2 * widthHz * (response.re[i] * Math.cos(phase) - response.im[i] * Math.sin(phase));
    }
  }
  const variances = band.map((i) => {
    const widthHz = widthHzAt(grid, i);
    return 2 * response.sigma[i] ** 2 * widthHz * Math.max(widthHz, Math.SQRT2 * grid.resolutionHz[i]);
  });
  const [noise, largest] = [Math.sqrt(sum(variances)), peak(wave)];
  const least = clamp(4 * noise, ONSET_SHARE * largest, largest);

  let n = wave.findIndex((value) => Math.abs(value) >= least);
  const sign = wave[n] < 0 ? -1 : 1;
  while (sign * wave[n + 1] > sign * wave[n]) n++;
  const half = wave[n] / 2;
  while (n > 0 && wave[n] / half > 1) n--;
  const slope = wave[n + 1] - wave[n];
  return {
    polarity: { sign, basis: 4 * noise < ONSET_SHARE * largest ? "bass" : "unknown" } satisfies Polarity,
    seconds: timeOf(n + (half - wave[n]) / slope),
    uncertaintySeconds: (Z_95 * STEP_SECONDS * noise) / Math.abs(slope),
  } as const;
}

/** A channel in the bass alone, through a cable or through the air. Its delay includes that of its low-pass. */
export function readBass(
  { response, arrivalSeconds }: Pick<Path, "response" | "arrivalSeconds">,
  grid: Grid,
): Transfer {
  const filter = bassFilter(grid);
  const { polarity, seconds, uncertaintySeconds } = onsetOf(
    multiply(response, filter),
    grid,
    arrivalSeconds ?? 0,
  );
  const delaySeconds = seconds - onsetOf(filter, grid, 0).seconds;
  const { level, sigma } = bandLevel(response, grid, BASS.gainHz);
  return {
    gainDb: { value: toDb(level), uncertainty: (toDb(Math.E) * INTERVAL_PER_SIGMA * sigma) / level },
    delayUs: { value: 1e6 * delaySeconds, uncertainty: 1e6 * uncertaintySeconds },
    polarity,
    aligned: delayed(upright(response, polarity), grid.frequenciesHz, -delaySeconds),
  };
}

/** Microseconds mean nothing to a subwoofer: it may be as late as the limit on phase allows at 80 Hz. */
export function bassLimits(limits: ChainLimits): ChainLimits {
  const microseconds = (degrees: number): number => Math.round((1e6 * degrees) / 360 / BASS.gainHz[1]);
  return {
    ...limits,
    lowHz: BASS.lowHz,
    highHz: BASS.highHz,
    delayUs: Math.max(limits.delayUs, microseconds(limits.phaseDeg)),
    delayChangeUs: Math.max(limits.delayChangeUs, microseconds(limits.phaseChangeDeg)),
  };
}
