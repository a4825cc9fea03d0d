/** As PortAudio sees it. One piece of hardware appears once for each host API. */
export interface AudioDevice {
  name: string;
  hostApi: string;
  outputCount: number;
  inputCount: number;
  defaultSampleRate: number;
}

/** With PortAudio's number for it, which holds only within one audio process. */
export interface NumberedDevice extends AudioDevice {
  id: number;
}

export interface ChannelCounts {
  outputCount: number;
  inputCount: number;
}

/** How PortAudio is reached: naudiodon's own copy, or a shared library, which `path` may name. */
export type Route = { binding: "naudiodon" } | { binding: "library"; path?: string };

export interface StreamPlan {
  output: NumberedDevice;
  input: NumberedDevice;
  /** Two devices have two clocks, which would drain the buffers of a shared stream, so each gets its own. */
  duplex: boolean;
  sampleRate: number;
  /** How many inputs are passed on. */
  inputCount: number;
  /** How many channels to open, in order of preference. */
  widths: ChannelCounts[];
}

export interface PlayRequest {
  id: number;
  signalFrames: number;
  /** Without it the signal repeats until it is stopped. */
  captureFrames?: number;
  /** The outputs, from 0, that carry faint noise after the signal. */
  keepAwake: number[];
}

/** To the audio process. The signal of a `play` follows it in pieces. */
export type Request =
  | { type: "list"; route: Route }
  | { type: "open"; plan: StreamPlan }
  | { type: "start" }
  | { type: "play"; play: PlayRequest }
  | { type: "signal"; channels: Float32Array[] }
  | { type: "fade" }
  | { type: "finish" };

/** From the audio process. */
export type Reply =
  | { type: "devices"; devices: NumberedDevice[] }
  | { type: "opened"; width: ChannelCounts }
  | { type: "captured"; id: number; channels: Float32Array[] }
  | { type: "dropout" }
  | { type: "failed"; code: string; message: string };

/** A take starts once this much of it is in the audio process, and twice as much is kept there. */
export const BUFFERED_SECONDS = 2;
