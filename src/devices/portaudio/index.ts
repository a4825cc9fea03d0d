import { type Audio, frameCountOf, silence } from "../../dsp/audio.js";
import { DeviceError } from "../../errors.js";
import type { PortAudioConfig } from "./config.js";
import type { Rig } from "../../rig/rig.js";
import { channelCounts } from "../../rig/wiring.js";
import type { AudioInterface, Capture, PlayOptions } from "../audio/audio-interface.js";
import { captureFrameCount, checkPlayable } from "../audio/playable.js";
import { AudioProcess } from "./audio-process.js";
import { type Playback, runDuplex } from "./duplex.js";
import type { AudioDevice, StreamRequest } from "./protocol.js";

export async function listAudioDevices(signal?: AbortSignal): Promise<AudioDevice[]> {
  const child = new AudioProcess();
  try {
    const { devices } = await child.ask({ type: "list" }, "devices", signal);
    return devices.map(({ name, hostApi, outputCount, inputCount, defaultSampleRate }) => ({
      name,
      hostApi,
      outputCount,
      inputCount,
      defaultSampleRate,
    }));
  } finally {
    await child.stop();
  }
}

/** Resolves to the device's name. A process that fails to open it is ended. */
async function openStream(child: AudioProcess, stream: StreamRequest, signal?: AbortSignal): Promise<string> {
  try {
    return (await child.ask({ type: "open", stream }, "opened", signal)).device;
  } catch (error) {
    await child.stop();
    throw error;
  }
}

/** Each take has a process and a stream of its own, so that a retry starts from nothing. */
export async function openPortAudio(
  rig: Rig,
  config: PortAudioConfig,
  signal?: AbortSignal,
): Promise<AudioInterface> {
  const request: StreamRequest = { ...config, ...channelCounts(rig), sampleRate: rig.sampleRate };
  // Opening the stream is the only full test of the device, and the first take then uses it.
  let child = new AudioProcess();
  let unused = true;
  const device = await openStream(child, request, signal);

  async function* run(playback: Playback): AsyncGenerator<Capture> {
    const { audio, signal } = playback;
    checkPlayable(rig, audio, signal);
    if (!unused) {
      await child.stop();
      child = new AudioProcess();
      const found = await openStream(child, request, signal);
      if (found !== device) {
        await child.stop();
        throw new DeviceError(
          "device-not-found",
          `"${device}" is gone, and the rig now names "${found}". Reconnect it.`,
        );
      }
    }
    unused = false;
    yield* runDuplex(child, request, playback);
  }

  async function playAndCapture(stimulus: Audio, options: PlayOptions): Promise<Capture> {
    const frameCount = captureFrameCount(stimulus, options);
    const capture = { ...silence(rig.sampleRate, request.inputCount, frameCount), reportedDropouts: 0 };
    let at = 0;
    for await (const piece of run({ audio: stimulus, frameCount, signal: options.signal })) {
      const count = Math.min(frameCountOf(piece), frameCount - at);
      piece.channels.forEach((samples, input) => capture.channels[input].set(samples.subarray(0, count), at));
      at += count;
      capture.reportedDropouts = piece.reportedDropouts;
      options.onProgress?.(at / frameCount);
    }
    return capture;
  }

  return {
    device,
    live: true,
    playAndCapture,
    stream: (audio, signal) => run({ audio, signal }),
    close() {
      if (unused) child.finish();
      unused = false;
      return child.stop();
    },
  };
}
