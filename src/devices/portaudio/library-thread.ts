// Makes every call into a PortAudio library. The drivers of Windows want them all on one thread, and some
// calls wait for the audio callback, which runs on the main one.
import { parentPort } from "node:worker_threads";
import { messageOf } from "../../errors.js";
import { loadKoffi } from "./koffi.js";
import type { NumberedDevice } from "./protocol.js";

// From portaudio.h, V19.
const PA_FLOAT32 = 1;
/** paDitherOff: on a 16-bit device dither would reach the outputs that must be silent. */
const PA_NO_DITHER = 2;

export interface Side {
  device: number;
  channelCount: number;
  suggestedLatency: number;
}

export interface StreamSettings {
  output: Side | null;
  input: Side | null;
  sampleRate: number;
  /** 0 leaves it to the host API. */
  framesPerBuffer: number;
  callback: bigint;
}

interface DeviceInfo {
  name: string;
  hostApi: number;
  maxInputChannels: number;
  maxOutputChannels: number;
  defaultSampleRate: number;
}

const koffi = loadKoffi();
koffi.struct("PaHostApiInfo", { structVersion: "int", type: "int", name: "const char *" });
koffi.struct("PaDeviceInfo", {
  structVersion: "int",
  name: "const char *",
  hostApi: "int",
  maxInputChannels: "int",
  maxOutputChannels: "int",
  defaultLowInputLatency: "double",
  defaultLowOutputLatency: "double",
  defaultHighInputLatency: "double",
  defaultHighOutputLatency: "double",
  defaultSampleRate: "double",
});
koffi.struct("PaStreamParameters", {
  device: "int",
  channelCount: "int",
  sampleFormat: "unsigned long",
  suggestedLatency: "double",
  hostApiSpecificStreamInfo: "void *",
});

let library: ReturnType<typeof koffi.load>;

const call = <T>(prototype: string, ...args: unknown[]): T =>
  library.func<(...args: unknown[]) => T>(prototype)(...args);

/** A negative result is an error. */
function checked(prototype: string, ...args: unknown[]): number {
  const result = call<number>(prototype, ...args);
  if (result < 0) throw new Error(call<string>("const char *Pa_GetErrorText(int)", result));
  return result;
}

const calls = {
  load(path: string): void {
    library = koffi.load(path);
    checked("int Pa_Initialize()");
  },

  devices(): NumberedDevice[] {
    return Array.from({ length: checked("int Pa_GetDeviceCount()") }, (_, id) => {
      const info = koffi.decode<DeviceInfo>(call("void *Pa_GetDeviceInfo(int)", id), "PaDeviceInfo");
      const hostApi = call<bigint>("void *Pa_GetHostApiInfo(int)", info.hostApi);
      return {
        id,
        name: info.name,
        hostApi: koffi.decode<{ name: string }>(hostApi, "PaHostApiInfo").name,
        outputCount: info.maxOutputChannels,
        inputCount: info.maxInputChannels,
        defaultSampleRate: info.defaultSampleRate,
      };
    });
  },

  open({ output, input, sampleRate, framesPerBuffer, callback }: StreamSettings): bigint {
    const parameters = (side: Side | null): object | null =>
      side && { ...side, sampleFormat: PA_FLOAT32, hostApiSpecificStreamInfo: null };
    const stream = [0n];
    const prototype =
      "int Pa_OpenStream(_Out_ void **, const PaStreamParameters *, const PaStreamParameters *, double, " +
      "unsigned long, unsigned long, void *, void *)";
    const sides = [input, output].map(parameters);
    checked(prototype, stream, ...sides, sampleRate, framesPerBuffer, PA_NO_DITHER, callback, null);
    return stream[0];
  },

  start: (stream: bigint): void => void checked("int Pa_StartStream(void *)", stream),
  stop: (stream: bigint): void => void checked("int Pa_StopStream(void *)", stream),
  close: (stream: bigint): void => void checked("int Pa_CloseStream(void *)", stream),
  terminate: (): void => void checked("int Pa_Terminate()"),
};

export type LibraryCalls = typeof calls;

parentPort?.on("message", ([name, argument]: [keyof LibraryCalls, never]) => {
  try {
    parentPort?.postMessage({ result: calls[name](argument) });
  } catch (error) {
    parentPort?.postMessage({ error: messageOf(error) });
  }
});
