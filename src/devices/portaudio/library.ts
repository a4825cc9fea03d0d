// Loaded by the audio process only. It uses callbacks: PortAudio's blocking calls scramble JACK's channels.
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { DeviceError, messageOf } from "../../errors.js";
import { type Binding, BYTES_PER_SAMPLE, FRAMES_PER_BUFFER, type OpenStream } from "./binding.js";
import { setsItsOwnBuffer, SYSTEM } from "./host-apis.js";
import { type Koffi, loadKoffi } from "./koffi.js";
import type { LibraryCalls, Side } from "./library-thread.js";
import type { Player } from "./player.js";
import type { ChannelCounts, StreamPlan } from "./protocol.js";

type Call = <Name extends keyof LibraryCalls>(
  name: Name,
  ...argument: Parameters<LibraryCalls[Name]>
) => Promise<ReturnType<LibraryCalls[Name]>>;

// From portaudio.h, V19.
const PA_CONTINUE = 0;
const PA_UNDERFLOWS_AND_OVERFLOWS = 0xf;

/** The PortAudio library at `path`, or else the system's. */
export async function libraryBinding(path: string | undefined): Promise<Binding> {
  const koffi = koffiOrAdvice();
  koffi.proto("int PaStreamCallback(void *, void *, unsigned long, void *, unsigned long, void *)");
  const call = startThread();
  let reason = "";
  for (const candidate of path === undefined ? SYSTEM.paths : [path]) {
    try {
      await call("load", candidate);
      return {
        devices: () => call("devices"),
        open: (plan, width, player) => open({ koffi, call }, plan, width, player),
        release: () => call("terminate"),
      };
    } catch (error) {
      reason ||= messageOf(error);
    }
  }
  throw new DeviceError(
    "audio-unavailable",
    path === undefined
      ? `No PortAudio library was found (${reason}). ${SYSTEM.install}`
      : `The PortAudio library ${path} does not load (${reason}). Check the path, and that it is built for ${process.arch}.`,
  );
}

function koffiOrAdvice(): Koffi {
  try {
    return loadKoffi();
  } catch (error) {
    throw new DeviceError(
      "audio-unavailable",
      `The optional package koffi, which reaches a PortAudio library, does not load (${messageOf(error).split("\n")[0]}). ` +
        "Install ambirig again, with its optional packages.",
    );
  }
}

/** One call at a time. */
function startThread(): Call {
  const thread = new Worker(new URL("library-thread.js", import.meta.url));
  let last: Promise<unknown> = Promise.resolve();
  return (name, ...[argument]) => {
    const answer = last.then(async () => {
      thread.postMessage([name, argument]);
      const [{ result, error }] = (await once(thread, "message")) as [{ result: never; error?: string }];
      if (error !== undefined) throw new Error(error);
      return result;
    });
    last = answer.catch(() => undefined);
    return answer;
  };
}

async function open(
  { koffi, call }: { koffi: Koffi; call: Call },
  plan: StreamPlan,
  width: ChannelCounts,
  player: Player,
): Promise<OpenStream> {
  const { sampleRate, duplex } = plan;
  let onInput: (() => void) | undefined;
  const samplesAt = (pointer: bigint, count: number): Float32Array =>
    new Float32Array(koffi.view(pointer, count * BYTES_PER_SAMPLE));
  const callback = koffi.register(
    (input: bigint | null, output: bigint | null, frames: number, _time: bigint, flags: number) => {
      if (Number(flags) & PA_UNDERFLOWS_AND_OVERFLOWS) player.reportDropout();
      if (output) player.render(samplesAt(output, Number(frames) * width.outputCount));
      if (input) {
        player.capture(samplesAt(input, Number(frames) * width.inputCount));
        onInput?.();
      }
      return PA_CONTINUE;
    },
    "PaStreamCallback *",
  );

  const suggestedLatency = FRAMES_PER_BUFFER / sampleRate;
  const output: Side = { device: plan.output.id, channelCount: width.outputCount, suggestedLatency };
  const input: Side = { device: plan.input.id, channelCount: width.inputCount, suggestedLatency };
  const framesPerBuffer = setsItsOwnBuffer(plan.output) ? 0 : FRAMES_PER_BUFFER;
  const shared = { sampleRate, framesPerBuffer, callback };
  const streams = [await call("open", { ...shared, input, output: duplex ? output : null })];
  try {
    if (!duplex) streams.push(await call("open", { ...shared, input: null, output }));
  } catch (error) {
    await call("close", streams[0]);
    throw error;
  }

  return {
    async start() {
      const inputRuns = new Promise<void>((resolve) => (onInput = resolve));
      await call("start", streams[0]);
      if (!duplex) await inputRuns.then(() => call("start", streams[1]));
    },
    async close() {
      for (const stream of streams.toReversed()) await call("stop", stream);
    },
  };
}
