import type { Coefficients } from "../../ambisonics/uhj.js";
import { CENTRES_HZ } from "../../measure/gauge/signal.js";
import type { SpeakerResponses } from "../../measure/gauge/tone-reader.js";
import type { DecoderRig } from "../../rig/rig.js";
import { coreRows } from "../decoder/encoded/core.js";
import { startsOf } from "../decoder/encoded/diagnose.js";
import { matchOf, MOST_MISFIT } from "../decoder/encoded/match.js";
import { layoutOf, stageOf } from "../decoder/encoded/stage.js";

const TREBLE = [...CENTRES_HZ.keys()].filter((cluster) => CENTRES_HZ[cluster] > 1000);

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
  const [{ stage, mode, set, misfit }] = startsOf(rig, Float64Array.from(CENTRES_HZ), feeds)
    .map((start) => stageOf(layout, start))
    .map((stage) => ({ stage, ...matchOf(stage, TREBLE) }))
    .sort((a, b) => a.misfit - b.misfit);
  return mode === "uhj" && misfit <= MOST_MISFIT ? { rows: coreRows(layout, stage, set), set } : undefined;
}
