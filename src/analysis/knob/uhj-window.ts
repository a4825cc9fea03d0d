import type { Coefficients } from "../../ambisonics/uhj.js";
import { CENTRES_HZ } from "../../measure/gauge/signal.js";
import type { SpeakerResponses } from "../../measure/gauge/tone-reader.js";
import type { DecoderRig } from "../../rig/rig.js";
import { coreRows } from "../decoder/encoded/core.js";
import { likeliestStory } from "../decoder/encoded/diagnose.js";
import { layoutOf, stageOf } from "../decoder/encoded/stage.js";

const GRID = {
  frequenciesHz: Float64Array.from(CENTRES_HZ),
  resolutionHz: new Float64Array(CENTRES_HZ.length),
  validBandHz: { lowHz: 0, highHz: Infinity },
};

/**
 * On a UHJ rig the gauge's X and Y tones play on L and R. This gives the B-format decoder behind that input, and
 * the set in front of it; nothing when the feeds are not those of a UHJ decoder.
 */
export function behindUhj(
  rig: DecoderRig,
  window: readonly SpeakerResponses[],
): { rows: SpeakerResponses[]; set: Coefficients } | undefined {
  const feeds = window.map(({ x, y }) => [x, y]);
  const layout = layoutOf(rig.speakers, feeds[0]);
  const story = likeliestStory({ grid: { ...GRID, sampleRate: rig.sampleRate }, layout }, rig, feeds);
  // Unequal gains and delays would leak one component into another, and are out of these feeds.
  if (story?.match.mode !== "uhj" || story.faults.some(({ kind }) => kind !== "gain" && kind !== "delay"))
    return undefined;
  return { rows: coreRows(layout, stageOf(layout, story.feeds), story.match.set), set: story.match.set };
}
