// Loaded by the audio process only: naudiodon prints from C, writes crash.log and can hang.
import { createRequire } from "node:module";
import type { Duplex } from "node:stream";
import { DeviceError, messageOf } from "../../errors.js";
import { type Binding, BYTES_PER_SAMPLE, FRAMES_PER_BUFFER, type OpenStream } from "./binding.js";
import type { Player } from "./player.js";
import type { ChannelCounts, NumberedDevice, StreamPlan } from "./protocol.js";

type NativeStream = Duplex & { start(): void; quit(): Promise<void> };

/** The part that is used. The package is optional, so its own types may be absent. */
interface Naudiodon {
  SampleFormatFloat32: number;
  getDevices(): {
    id: number;
    name: string;
    hostAPIName: string;
    maxOutputChannels: number;
    maxInputChannels: number;
    defaultSampleRate: number;
  }[];
  AudioIO(options: { outOptions?: object; inOptions?: object }): NativeStream;
}

/** The audio callback blocks when a queue is full, so neither is allowed to be. */
const QUEUE_LENGTH = 1_000_000;
const CHUNK_FRAMES = 2048;
/**
 * How much output waits in native code, where no pause of JavaScript can keep it from the device, and from
 * where it cannot be recalled. A pause's share is the gap between two plays.
 */
const AHEAD_FRAMES = {
  pause: 2 * FRAMES_PER_BUFFER,
  repeating: 4 * FRAMES_PER_BUFFER,
  take: 48 * FRAMES_PER_BUFFER,
};

export function naudiodonBinding(): Binding {
  const naudiodon = load();
  keepPortAudioRunning(naudiodon);
  return {
    devices: () => Promise.resolve(devicesOf(naudiodon)),
    open: (plan, width, player) => new Promise((resolve) => resolve(open(naudiodon, plan, width, player))),
  };
}

function load(): Naudiodon {
  // naudiodon's own PortAudio is built for Intel Macs only.
  const appleSilicon = process.platform === "darwin" && process.arch === "arm64";
  const reasons: string[] = [];
  for (const name of appleSilicon ? ["naudiodon2", "naudiodon"] : ["naudiodon", "naudiodon2"]) {
    try {
      return createRequire(import.meta.url)(name) as Naudiodon;
    } catch (error) {
      reasons.push(`${name}: ${messageOf(error).split("\n")[0]}`);
    }
  }
  throw new DeviceError(
    "audio-unavailable",
    `Of the optional packages naudiodon and naudiodon2, neither loads (${reasons.join("; ")}); ` +
      "they need a C++ compiler, make and Python when ambirig is installed.",
  );
}

function devicesOf(naudiodon: Naudiodon): NumberedDevice[] {
  return naudiodon.getDevices().map((device) => ({
    id: device.id,
    name: device.name,
    hostApi: device.hostAPIName,
    outputCount: device.maxOutputChannels,
    inputCount: device.maxInputChannels,
    defaultSampleRate: device.defaultSampleRate,
  }));
}

/**
 * Each call would otherwise probe and number the devices afresh, which is slow. naudiodon starts PortAudio
 * before it refuses unequal rates, and leaves it running.
 */
function keepPortAudioRunning(naudiodon: Naudiodon): void {
  try {
    naudiodon.AudioIO({ outOptions: { sampleRate: 1 }, inOptions: { sampleRate: 2 } });
  } catch {
    // As intended: no device has been opened.
  }
}

function open(naudiodon: Naudiodon, plan: StreamPlan, width: ChannelCounts, player: Player): OpenStream {
  const shared = {
    sampleRate: plan.sampleRate,
    sampleFormat: naudiodon.SampleFormatFloat32,
    framesPerBuffer: FRAMES_PER_BUFFER,
    maxQueue: QUEUE_LENGTH,
    closeOnError: false,
  };
  const frameBytes = width.inputCount * BYTES_PER_SAMPLE;
  const outOptions = { ...shared, deviceId: plan.output.id, channelCount: width.outputCount };
  const inOptions = {
    ...shared,
    deviceId: plan.input.id,
    channelCount: width.inputCount,
    highwaterMark: CHUNK_FRAMES * frameBytes,
  };
  const output = naudiodon.AudioIO(plan.duplex ? { outOptions, inOptions } : { outOptions });
  const input = plan.duplex ? output : naudiodon.AudioIO({ inOptions });
  checkUnchanged(devicesOf(naudiodon), plan);
  for (const stream of new Set([output, input])) {
    stream.on("error", (error) => {
      throw error;
    });
  }

  let closing = false;
  let written = Promise.resolve();
  function feed(): void {
    for (;;) {
      const use =
        player.committedFrames >= CHUNK_FRAMES ? "take" : player.isRepeating ? "repeating" : "pause";
      if (closing || player.renderedFrames - player.capturedFrames >= AHEAD_FRAMES[use]) return;
      const chunk = new Float32Array(CHUNK_FRAMES * width.outputCount);
      player.render(chunk);
      written = new Promise((done) => output.write(new Uint8Array(chunk.buffer), () => done()));
    }
  }

  // A chunk of input need not end on a frame boundary.
  let rest = Buffer.alloc(0);
  function receive(bytes: Buffer): void {
    const joined = Buffer.concat([rest, bytes]);
    const length = joined.length - (joined.length % frameBytes);
    rest = joined.subarray(length);
    player.capture(new Float32Array(new Uint8Array(joined.subarray(0, length)).buffer));
    feed();
  }

  return {
    async start() {
      feed();
      await written;
      if (plan.duplex) input.on("data", receive);
      else {
        input.once("data", () => {
          output.start();
          input.on("data", receive);
        });
      }
      input.start();
    },
    // One stream after the other: PortAudio's shutdown is not safe on two threads.
    async close() {
      closing = true;
      await written;
      // When the input ends, naudiodon would close a duplex stream a second time, and crash.
      output.removeAllListeners("finish");
      await output.quit();
      if (input !== output) await input.quit();
    },
  };
}

/** An unknown number would have opened the default device. With a stream open, the list is the one in use. */
function checkUnchanged(used: NumberedDevice[], { output, input }: StreamPlan): void {
  const changed = [output, input].find(
    ({ id, name, hostApi }) => used[id]?.name !== name || used[id].hostApi !== hostApi,
  );
  if (!changed) return;
  throw new DeviceError(
    "device-failed",
    `The audio devices changed while "${changed.name}" was being opened. Nothing was played; try again.`,
  );
}
