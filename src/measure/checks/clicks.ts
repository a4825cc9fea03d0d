import type { Samples } from "../../dsp/audio.js";
import type { Deconvolver } from "../../dsp/deconvolve.js";
import { energy, median } from "../../dsp/statistics.js";
import { rise } from "../../dsp/taper.js";
import { SHORTEST_WINDOW_SECONDS } from "../../dsp/windowed-spectrum.js";

const BLOCK_FRAMES = 288;

/** The treble of each capture that its impulse response does not explain: noise, distortion and clicks. */
export function unexplained(
  deconvolver: Deconvolver,
  responses: Samples[],
  centreFrames: number[],
  sampleRate: number,
): Float64Array[] {
  const before = Math.round(SHORTEST_WINDOW_SECONDS.before * sampleRate);
  const after = Math.round(SHORTEST_WINDOW_SECONDS.after * sampleRate);
  const rests = responses.map((response, k) => {
    const rest = Float64Array.from(response);
    const centre = centreFrames[k];
    for (let i = Math.max(0, centre - before); i < Math.min(rest.length, centre + after); i++) {
      rest[i] *= rise(2 * (i < centre ? (centre - i) / before : (i - centre) / after) - 1);
    }
    return rest;
  });
  return deconvolver.reconvolve?.(rests) ?? [];
}

/**
 * Frames from `fromFrame` on at which the residual reaches `least` and ten times its usual RMS. That is
 * taken from its louder stretches, so that a unit which distorts sets its own threshold.
 */
export function findClicks(residual: Float64Array, least: number, fromFrame: number): number[] {
  const powers = blockPowers(residual).sort((a, b) => a - b);
  const threshold = Math.max(least, 10 * Math.sqrt(powers[Math.floor(0.85 * powers.length)]));
  const clicks: number[] = [];
  // The ends of a cut do not join up, which is no fault of the take.
  for (let i = Math.max(fromFrame, BLOCK_FRAMES); i < residual.length - BLOCK_FRAMES; i++) {
    if (Math.abs(residual[i]) < threshold) continue;
    clicks.push(i);
    i += BLOCK_FRAMES;
  }
  return clicks;
}

/** Where a residual that should be steady, as that of an MLS is, runs at `leastRms` and four times its median. */
export function findBurst(residual: Float64Array, leastRms: number): number | undefined {
  const powers = blockPowers(residual);
  const least = Math.max(leastRms ** 2, 16 * median(powers));
  const block = powers.findIndex((power) => power > least);
  return block < 0 ? undefined : block * BLOCK_FRAMES;
}

const blockPowers = (samples: Float64Array): number[] =>
  Array.from(
    { length: Math.floor(samples.length / BLOCK_FRAMES) },
    (_, k) => energy(samples, k * BLOCK_FRAMES, (k + 1) * BLOCK_FRAMES) / BLOCK_FRAMES,
  );
