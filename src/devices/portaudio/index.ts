import { resolve } from "node:path";
import { type Audio, frameCountOf, silence } from "../../dsp/audio.js";
import { DeviceError } from "../../errors.js";
import type { PortAudioConfig } from "./config.js";
import type { Rig } from "../../rig/rig.js";
import { channelCounts } from "../../rig/wiring.js";
import type { AudioInterface, Capture, PlayOptions } from "../audio/audio-interface.js";
import { captureFrameCount, checkPlayable } from "../audio/playable.js";
import { connect, routesFor, type StreamRequest } from "./connect.js";
import { play, type Playback } from "./play.js";

/** The counts of two devices drift apart, by 30 ms in this time at 500 ppm, and the latency with them. */
const TWO_CLOCKS_MS = 60_000;

/** One process and one running stream serve every play, until a fault or a retry asks for new ones. */
export async function openPortAudio(
  rig: Rig,
  config: PortAudioConfig,
  signal?: AbortSignal,
): Promise<AudioInterface> {
  const library = config.library === undefined ? undefined : resolve(rig.source.folder, config.library);
  const request: StreamRequest = { ...config, ...channelCounts(rig), sampleRate: rig.sampleRate, library };
  const first = await connect(request, routesFor(request), signal);
  const { route, device, duplex, findings } = first;
  let { child } = first;
  let openedMs = performance.now();
  let playing: Playback | undefined;

  /** Silences a play at once, and ends an idle stream in good order. */
  function close(): Promise<void> {
    if (!playing) child.finish();
    return child.stop();
  }

  async function reopen(signal?: AbortSignal): Promise<void> {
    await close();
    const found = await connect(request, [route], signal);
    [child, openedMs, playing] = [found.child, performance.now(), undefined];
    if (found.device === device) return;
    await close();
    throw new DeviceError(
      "device-not-found",
      `"${device}" is gone, and the rig now names "${found.device}". Reconnect it.`,
    );
  }

  async function* run(playback: Playback, fresh = false): AsyncGenerator<Capture> {
    checkPlayable(rig, playback.audio, playback.signal);
    const apart = !duplex && (child.reportedDropouts > 0 || performance.now() - openedMs > TWO_CLOCKS_MS);
    if (fresh || apart || playing || child.hasEnded) await reopen(playback.signal);
    playing = playback;
    try {
      yield* play(child, playback);
    } finally {
      if (playing === playback) playing = undefined;
    }
  }

  async function playAndCapture(stimulus: Audio, options: PlayOptions): Promise<Capture> {
    const { signal, keepAwake, afterDropout } = options;
    const frameCount = captureFrameCount(stimulus, options);
    const capture = { ...silence(rig.sampleRate, request.inputCount, frameCount), reportedDropouts: 0 };
    let at = 0;
    for await (const piece of run({ audio: stimulus, frameCount, keepAwake, signal }, afterDropout)) {
      piece.channels.forEach((samples, input) => capture.channels[input].set(samples, at));
      at += frameCountOf(piece);
      capture.reportedDropouts = piece.reportedDropouts;
      options.onProgress?.(at / frameCount);
    }
    return capture;
  }

  return {
    device,
    live: true,
    findings,
    playAndCapture,
    stream: (audio, signal) => run({ audio, signal }),
    close,
  };
}
