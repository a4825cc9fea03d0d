import type { Player } from "./player.js";
import type { ChannelCounts, NumberedDevice, StreamPlan } from "./protocol.js";

/** A way to call PortAudio from the audio process. It rejects with PortAudio's own words. */
export interface Binding {
  devices(): Promise<NumberedDevice[]>;
  /** Opens 32-bit float streams that `player` will feed, without starting them. */
  open(plan: StreamPlan, width: ChannelCounts, player: Player): Promise<OpenStream>;
  /** Closes any stream, and leaves any sound server in good order. */
  release?(): Promise<void>;
}

export interface OpenStream {
  /** With two devices the output waits until the input runs, so that nothing is played unheard. */
  start(): Promise<void>;
  /** Lets what the driver holds play first. */
  close(): Promise<void>;
}

/** Large buffers ride out a busy machine, and the loopback measures whatever latency they cause. */
export const FRAMES_PER_BUFFER = 4096;
export const BYTES_PER_SAMPLE = 4;
