import type { PortAudioConfig } from "./config.js";

/** As PortAudio sees it. One piece of hardware appears once for each host API. */
export interface AudioDevice {
  name: string;
  hostApi: string;
  outputCount: number;
  inputCount: number;
  defaultSampleRate: number;
}

export interface StreamRequest extends PortAudioConfig {
  sampleRate: number;
  outputCount: number;
  inputCount: number;
}

/** To the audio process. Samples are interleaved 32-bit floats. */
export type Request =
  | { type: "list" }
  | { type: "open"; stream: StreamRequest }
  | { type: "write"; bytes: Uint8Array }
  | { type: "start" }
  | { type: "finish" };

/** From the audio process. A captured chunk need not end on a frame boundary. */
export type Reply =
  | { type: "devices"; devices: AudioDevice[] }
  | { type: "opened"; device: string }
  | { type: "written" }
  | { type: "captured"; bytes: Uint8Array }
  | { type: "failed"; code: string; message: string };

export const BYTES_PER_SAMPLE = 4;

export const FRAMES_PER_READ = 2048;

/** Output travels in chunks of this length. */
export const CHUNK_SECONDS = 0.1;

/** How many chunks wait in native code, where no pause of JavaScript can keep them from the device. */
export const QUEUED_CHUNKS = 40;
