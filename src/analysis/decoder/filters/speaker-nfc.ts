import { orderOf } from "../../../ambisonics/harmonics.js";
import { nearFieldCornerHz, nearFieldTerm, nfcResponse } from "../../../ambisonics/near-field.js";
import { multiply, type Response, type Spectrum } from "../../../dsp/spectrum.js";
import { mean } from "../../../dsp/statistics.js";
import type { DecoderRig } from "../../../rig/rig.js";
import { type Grid, validIndices } from "../../uncertainty.js";
import { placedSpeakers } from "../scene/scene.js";

/** One harmonic of the input: SN3D in 3-D, and cos nφ or sin nφ in 2-D. */
export interface Mode {
  acn: number;
  /** The harmonic in each speaker's direction, which re-encodes the feeds. */
  atSpeakers: number[];
  /**
   * Each speaker's response to one unit of it, times 1/r, with the phase of that speaker's pressure
   * removed.
   */
  feeds: Response[];
}

const exact = (spectrum: Spectrum): Response => ({
  ...spectrum,
  sigma: new Float64Array(spectrum.re.length),
});

/** 1 when, in the bass, the first-order feeds of all speakers are real multiples of one filter. */
function coherence(grid: Grid, modes: Mode[]): number {
  const feeds = modes.filter(({ acn }) => orderOf(acn) === 1).flatMap((mode) => mode.feeds);
  let common = 0;
  let total = 0;
  for (const i of validIndices(grid, 20, 200)) {
    let squareRe = 0;
    let squareIm = 0;
    for (const { re, im } of feeds) {
      squareRe += re[i] * re[i] - im[i] * im[i];
      squareIm += 2 * re[i] * im[i];
      total += re[i] * re[i] + im[i] * im[i];
    }
    common += Math.hypot(squareRe, squareIm);
  }
  return common / total;
}

/**
 * With unequal distances a decoder has either one NFC filter per order or one per speaker. If it is the
 * second kind, each speaker's filter is exchanged for that of the mean distance, so that one corner fits all.
 */
export function withCommonNfc(grid: Grid, rig: DecoderRig, modes: Mode[]): Mode[] {
  const distances = placedSpeakers(rig).flatMap(({ distanceM }) => distanceM ?? []);
  if (new Set(distances).size < 2) return modes;
  const cornerOf = (distanceM: number): number => nearFieldCornerHz(distanceM, rig.speedOfSoundMps);
  const exchanged = modes.map((mode) => {
    const order = orderOf(mode.acn);
    const common = exact(nfcResponse(order, cornerOf(mean(distances)), grid.frequenciesHz));
    const feeds = mode.feeds.map((feed, s) =>
      multiply(
        multiply(feed, common),
        exact(nearFieldTerm(order, cornerOf(distances[s]), grid.frequenciesHz)),
      ),
    );
    return { ...mode, feeds };
  });
  return coherence(grid, exchanged) > coherence(grid, modes) ? exchanged : modes;
}
