import { type Audio, frameCountOf } from "../../dsp/audio.js";
import type { Capture } from "../audio/audio-interface.js";
import type { AudioProcess } from "./audio-process.js";
import { BUFFERED_SECONDS } from "./protocol.js";

/** Short, because the audio process serves its stream between two of them. */
const PIECE_SECONDS = 0.1;

/** `frameCount` is the length of a take's capture; without it `audio` repeats for ever. */
export interface Playback {
  audio: Audio;
  frameCount?: number;
  keepAwake?: boolean;
  signal?: AbortSignal;
}

let lastId = 0;

/**
 * Plays on a running stream, and yields consecutive pieces of capture. The stream runs on after a whole take,
 * and after a repeating signal, which fades out. A take that is given up ends the process.
 */
export async function* play(child: AudioProcess, playback: Playback): AsyncGenerator<Capture> {
  const { audio, frameCount, keepAwake } = playback;
  const { sampleRate } = audio;
  const id = ++lastId;
  const signalFrames = frameCountOf(audio);
  const pieces: Capture[] = [];
  let [sentFrames, capturedFrames] = [0, 0];

  function sendAhead(): void {
    const aheadFrames = frameCount === undefined ? Infinity : 2 * BUFFERED_SECONDS * sampleRate;
    while (sentFrames < Math.min(signalFrames, capturedFrames + aheadFrames)) {
      const end = sentFrames + Math.round(PIECE_SECONDS * sampleRate);
      child.send({
        type: "signal",
        channels: audio.channels.map((samples) => samples.subarray(sentFrames, end)),
      });
      sentFrames = end;
    }
  }

  child.listen((reply) => {
    if (reply.type !== "captured" || reply.id !== id) return;
    // What the driver said of the pause before is no dropout.
    if (capturedFrames === 0) child.reportedDropouts = 0;
    capturedFrames += reply.channels[0].length;
    pieces.push({ sampleRate, channels: reply.channels, reportedDropouts: child.reportedDropouts });
    sendAhead();
  });
  const driven = audio.channels.flatMap((samples, output) =>
    keepAwake && samples.some(Boolean) ? [output] : [],
  );
  const release = child.stopOn(playback.signal);
  try {
    child.send({ type: "play", play: { id, signalFrames, captureFrames: frameCount, keepAwake: driven } });
    sendAhead();
    for (let yieldedFrames = 0; yieldedFrames < (frameCount ?? Infinity);) {
      await child.until(() => pieces.length > 0);
      const [piece] = pieces.splice(0, 1);
      yieldedFrames += frameCountOf(piece);
      yield piece;
    }
  } finally {
    release();
    child.listen(() => undefined);
    if (child.hasEnded || capturedFrames < (frameCount ?? 0)) await child.stop();
    else if (frameCount === undefined) child.send({ type: "fade" });
  }
}
