// Runs in the audio process, so that the stream stays fed while the measuring process computes.
import {
  BUFFERED_SECONDS,
  type ChannelCounts,
  type PlayRequest,
  type Reply,
  type StreamPlan,
} from "./protocol.js";

/** Drivers stumble and converters unmute as a stream starts; and a play must not capture the one before. */
const QUIET_SECONDS = 0.3;
const FADE_SECONDS = 0.02;
const AWAKE_SECONDS = 5;
/** Of uniform noise at -100 dBFS RMS. */
const AWAKE_PEAK = Math.sqrt(3) * 1e-5;

interface Play extends PlayRequest {
  /** What is yet to be played, from `offset` in the first piece. */
  pieces: Float32Array[][];
  offset: number;
  receivedFrames: number;
  playedFrames: number;
  /** On the count of captured frames. */
  captureStart?: number;
  /** On the count of played frames. */
  fadeStart?: number;
}

/** Strings plays together on one endless stream, and cuts each one's capture out of it. */
export class Player {
  renderedFrames = 0;
  capturedFrames = 0;
  /** The first is playing or about to. A second waits while that fades out. */
  private readonly plays: Play[] = [];
  private recording: Play | undefined;
  private quietUntil: number;
  private awake = { outputs: [] as number[], until: 0 };
  private noiseState = 1;
  private onQuiet: (() => void) | undefined;

  constructor(
    private readonly plan: Pick<StreamPlan, "sampleRate" | "inputCount">,
    private readonly width: ChannelCounts,
    private readonly reply: (reply: Reply) => void,
  ) {
    this.quietUntil = this.frames(QUIET_SECONDS);
  }

  /** What a binding may render far ahead of its time: a take, or the rest of its capture. */
  get committedFrames(): number {
    const play = this.recording;
    if (play?.captureFrames === undefined || play.captureStart === undefined) return 0;
    if (play.receivedFrames < play.signalFrames) return play.receivedFrames - play.playedFrames;
    return Math.max(0, play.captureStart + play.captureFrames - this.renderedFrames);
  }

  get isRepeating(): boolean {
    return this.plays.some((play) => play.captureFrames === undefined && play.fadeStart === undefined);
  }

  begin(request: PlayRequest): void {
    this.plays.push({ ...request, pieces: [], offset: 0, receivedFrames: 0, playedFrames: 0 });
  }

  add(channels: Float32Array[]): void {
    const play = this.plays[this.plays.length - 1];
    play.pieces.push(channels);
    play.receivedFrames += channels[0].length;
  }

  /** Resolves once the last of the signal has been rendered. */
  fade(): Promise<void> {
    this.recording = undefined;
    const [play] = this.plays.splice(0);
    if (play?.captureStart === undefined) return Promise.resolve();
    play.fadeStart ??= play.playedFrames;
    this.plays.push(play);
    return new Promise((resolve) => (this.onQuiet = resolve));
  }

  reportDropout(): void {
    if (this.recording) this.reply({ type: "dropout" });
  }

  /** Fills interleaved frames. Outputs that a play lacks get zeros. */
  render(out: Float32Array): void {
    const { outputCount } = this.width;
    out.fill(0);
    for (let rest = out; rest.length > 0;) {
      const room = rest.length / outputCount;
      const play = this.current();
      const count = play ? this.renderSignal(play, rest, room) : this.renderPause(rest, room);
      this.renderedFrames += count;
      rest = rest.subarray(count * outputCount);
    }
  }

  /** Takes whole interleaved frames. */
  capture(samples: Float32Array): void {
    const { inputCount } = this.width;
    const first = this.capturedFrames;
    this.capturedFrames += samples.length / inputCount;
    if (this.recording?.captureStart === undefined) return;
    const { id, captureStart, captureFrames = Infinity } = this.recording;
    const from = Math.max(first, captureStart);
    const to = Math.min(this.capturedFrames, captureStart + captureFrames);
    if (to <= from) return;
    const channels = Array.from({ length: this.plan.inputCount }, (_, input) => {
      const channel = new Float32Array(to - from);
      const start = (from - first) * inputCount + input;
      for (let i = 0; i < channel.length; i++) channel[i] = samples[start + i * inputCount];
      return channel;
    });
    if (to === captureStart + captureFrames) this.recording = undefined;
    this.reply({ type: "captured", id, channels });
  }

  private frames(seconds: number): number {
    return Math.round(seconds * this.plan.sampleRate);
  }

  /** The play that has signal for this frame, starting it if its time has come. */
  private current(): Play | undefined {
    const play = this.plays.at(0);
    if (!play) return undefined;
    if (play.captureStart === undefined) {
      const needed = play.captureFrames === undefined ? Infinity : this.frames(BUFFERED_SECONDS);
      if (this.renderedFrames < this.quietUntil || play.receivedFrames < Math.min(play.signalFrames, needed))
        return undefined;
      // The input of a second device may be ahead, but it cannot hold what has not been rendered.
      play.captureStart = Math.max(this.renderedFrames, this.capturedFrames);
      this.recording = play;
      this.awake.until = 0;
    }
    if (play.pieces.length > 0) return play;
    this.reportDropout();
    return undefined;
  }

  private renderSignal(play: Play, out: Float32Array, room: number): number {
    const { outputCount } = this.width;
    const { pieces, offset, fadeStart } = play;
    const fadeFrames = this.frames(FADE_SECONDS);
    const repeats = play.captureFrames === undefined;
    const end = Math.min(repeats ? Infinity : play.signalFrames, (fadeStart ?? Infinity) + fadeFrames);
    const count = Math.min(room, pieces[0][0].length - offset, end - play.playedFrames);
    pieces[0].forEach((samples, output) => {
      for (let i = 0; i < count; i++) out[i * outputCount + output] = samples[offset + i];
    });
    for (let i = 0; fadeStart !== undefined && i < count; i++) {
      const gain = 0.5 + 0.5 * Math.cos((Math.PI * (play.playedFrames + i - fadeStart)) / fadeFrames);
      for (let output = 0; output < outputCount; output++) out[i * outputCount + output] *= gain;
    }

    play.playedFrames += count;
    play.offset = (offset + count) % pieces[0][0].length;
    const used = pieces.splice(0, play.offset === 0 ? 1 : 0);
    if (repeats) pieces.push(...used);
    if (play.playedFrames === end) {
      const now = this.renderedFrames + count;
      this.quietUntil = now + this.frames(QUIET_SECONDS);
      const tailFrames = (play.captureFrames ?? 0) - (repeats ? 0 : play.signalFrames);
      this.awake = { outputs: play.keepAwake, until: now + tailFrames + this.frames(AWAKE_SECONDS) };
      this.plays.shift();
      this.onQuiet?.();
    }
    return count;
  }

  private renderPause(out: Float32Array, room: number): number {
    const untilQuiet = this.quietUntil - this.renderedFrames;
    const count = untilQuiet > 0 ? Math.min(room, untilQuiet) : room;
    const awakeFrames = Math.min(count, this.awake.until - this.renderedFrames);
    for (let i = 0; i < awakeFrames; i++) {
      for (const output of this.awake.outputs) {
        // Park and Miller's generator: this process loads as little as it can.
        this.noiseState = (this.noiseState * 48271) % 0x7fffffff;
        out[i * this.width.outputCount + output] = AWAKE_PEAK * (this.noiseState / 0x40000000 - 1);
      }
    }
    return count;
  }
}
