import { type Audio, frameCountOf } from "../../dsp/audio.js";
import { InputError, throwIfInterrupted } from "../../errors.js";
import type { Rig } from "../../rig/rig.js";
import { channelCounts } from "../../rig/wiring.js";
import type { PlayOptions } from "./audio-interface.js";

/** What every back end checks before it makes a sound. Outputs that `audio` lacks stay silent. */
export function checkPlayable(rig: Rig, audio: Audio, signal: AbortSignal | undefined): void {
  throwIfInterrupted(signal);
  const { outputCount } = channelCounts(rig);
  if (audio.sampleRate === rig.sampleRate && audio.channels.length <= outputCount && frameCountOf(audio) > 0)
    return;
  throw new InputError(
    "unplayable",
    `The signal has ${frameCountOf(audio)} frames of ${audio.channels.length} channels at ${audio.sampleRate} Hz, ` +
      `but the interface is open for ${outputCount} outputs at ${rig.sampleRate} Hz. Make it from the same rig.`,
  );
}

export function captureFrameCount(stimulus: Audio, { extraSeconds }: PlayOptions): number {
  return frameCountOf(stimulus) + Math.round(extraSeconds * stimulus.sampleRate);
}
