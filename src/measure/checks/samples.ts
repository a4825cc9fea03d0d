import type { Port } from "../../rig/wiring.js";
import type { LocatedTake } from "../align/align.js";
import { indicesOf } from "../model/take.js";
import { describeFrame } from "../stimulus/plan.js";
import type { Block } from "./check.js";

const BLOCK_FRAMES = 16_384;

/** The capture as it was recorded, from just before the first marker to just after the last. */
export function recordedSamples(take: LocatedTake) {
  const { plan, capture, offsetFrames } = take;
  const ratio = capture.sampleRate / plan.sampleRate;
  const toCapture = (frame: number): number => Math.round((frame + offsetFrames) * ratio);
  const from = Math.max(0, toCapture(plan.markerFrames[0] - plan.guardFrames));
  const to = Math.min(capture.frameCount, toCapture(plan.markerFrames.at(-1)! + plan.tailFrames));
  function* blocksOf(ports: Port[]): Generator<Block> {
    let channels: Float32Array[] = [];
    for (let startFrame = from; startFrame < to; startFrame += BLOCK_FRAMES) {
      channels = capture.read(
        indicesOf(ports),
        startFrame,
        Math.min(BLOCK_FRAMES, to - startFrame),
        channels,
      );
      yield { startFrame, channels };
    }
  }
  /** What was playing at a frame of the capture. */
  const where = (frame: number): string => describeFrame(plan, frame / ratio - offsetFrames);
  return { toCapture, where, blocksOf };
}
