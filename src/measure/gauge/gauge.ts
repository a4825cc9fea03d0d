import { type Audio, frameCountOf, silence } from "../../dsp/audio.js";
import { magnitudeAt, type Response } from "../../dsp/spectrum.js";
import { mean, median, peak, rms } from "../../dsp/statistics.js";
import { fade } from "../../dsp/taper.js";
import type { DecoderRig } from "../../rig/rig.js";
import { type GaugeSignal, gaugeSignal } from "./signal.js";
import { type Correction, type SpeakerResponses, toneReader } from "./tone-reader.js";

interface Fault {
  fault: "clipping" | "dropout" | "no-signal";
  channels: string[];
}

/** What the last period and a half of a capture holds: a fault, or overlapping measurements of all speakers. */
export type GaugeFrame =
  | Fault
  | {
      /** The latest comes last. */
      windows: SpeakerResponses[][];
      /** Whether the noise in one of them is far above that of the second before. */
      burst: boolean;
      /** Whether the noise clings to the tones, as when a compressor follows their beats. */
      pumping: boolean;
    };

export interface TimedFrame {
  /** Of the capture, at the frame's end. */
  seconds: number;
  frame: GaugeFrame;
}

type Window = Fault | { rows: SpeakerResponses[]; noise: number; skirt: number };

const LEAST_FRAMES_PER_SECOND = 10;
const WINDOWS = { perFrame: 3, remembered: 16 };
const TAKE_PERIODS = 4;
const CLIPPING_LEVEL = 0.999;
const LEAST_SNR = 10;
/** Below this a tone is the rounding of something else. */
const LEAST_GAIN = 1e-5;
/** That is 8 sigma, which Gaussian noise never reaches. */
const GLITCH_OVER_MEDIAN = 12;
const GLITCH_OF_TONE = 2e-3;
const BURST_OVER_QUIETEST = 2;
const PUMPING_SKIRT = 2.5;
/** A glitch spreads over the spectrum and can bury the tones, so it goes before their absence. */
const FAULT_ORDER = ["clipping", "dropout", "no-signal"];

/** A whine may stand on one tone, so it takes two. */
const isHeard = (response: Response): boolean =>
  response.sigma.filter((sigma, c) => magnitudeAt(response, c) > LEAST_SNR * sigma + LEAST_GAIN).length >= 2;

/** Measures W, X and Y at once and over and over, from a periodic multisine. */
export class Gauge {
  private readonly signal: GaugeSignal;
  private readonly size: number;
  private readonly readers: ReturnType<typeof toneReader>[];

  constructor(
    private readonly rig: DecoderRig,
    correction?: Correction,
  ) {
    this.signal = gaugeSignal(rig);
    this.size = frameCountOf(this.signal.period);
    this.readers = rig.speakers.map(({ input }) => toneReader(this.signal, input, correction));
  }

  get period(): Audio {
    return this.signal.period;
  }

  /** Ten or more frames a second, from consecutive pieces of the capture of `period` or of a take. */
  async *frames(pieces: AsyncIterable<Audio> | Iterable<Audio>): AsyncGenerator<TimedFrame> {
    const { size } = this;
    const hop = Math.min(size / 4, Math.floor(this.rig.sampleRate / LEAST_FRAMES_PER_SECOND));
    const windows: Window[] = [];
    let recent: Audio | undefined;
    let total = 0;
    for await (const piece of pieces) {
      recent ??= silence(piece.sampleRate, piece.channels.length, size);
      for (let from = 0; from < frameCountOf(piece);) {
        const count = Math.min(hop - (total % hop), frameCountOf(piece) - from);
        recent.channels.forEach((channel, c) =>
          channel.copyWithin(0, count).set(piece.channels[c].subarray(from, from + count), size - count),
        );
        from += count;
        total += count;
        // The first period covers the interface's latency, the fade and the settling of the decoder's filters.
        if (total % hop > 0 || total < 2 * size) continue;
        if (windows.push(this.windowOf(recent)) > WINDOWS.remembered) windows.shift();
        if (windows.length >= WINDOWS.perFrame)
          yield { seconds: total / piece.sampleRate, frame: frameOf(windows) };
      }
    }
  }

  /** A stimulus for a few frames and `moreSeconds`, where no stream is open. */
  take(moreSeconds = 0): Audio {
    const edge = this.size / 8;
    const length = TAKE_PERIODS * this.size + 2 * edge + Math.round(moreSeconds * this.rig.sampleRate);
    const channels = this.period.channels.map((period) => {
      const samples = new Float32Array(length);
      for (let at = 0; at < length; at += this.size) samples.set(period.subarray(0, length - at), at);
      return fade(samples, edge, edge);
    });
    return { sampleRate: this.period.sampleRate, channels };
  }

  private windowOf({ channels }: Audio): Window {
    const { speakers, loopback, components } = this.rig;
    const clipped = speakers.filter(({ input }) => peak(channels[input - 1]) >= CLIPPING_LEVEL);
    if (clipped.length > 0) return { fault: "clipping", channels: clipped.map(({ name }) => name) };
    if (loopback && this.hasGlitch(channels[loopback.input - 1])) return { fault: "dropout", channels: [] };

    const read = speakers.map(({ input }, s) => this.readers[s](channels[input - 1]));
    const rows = read.map(({ responses }) => responses);
    const mute = speakers.filter((_, s) => !Object.values(rows[s]).some(isHeard));
    const lost = components.filter(({ output }) => {
      const key = this.signal.clusters[0].find((tone) => tone.output === output)?.component;
      return key && !rows.some((row) => isHeard(row[key]));
    });
    const silent = mute.length > 0 ? mute : lost;
    if (silent.length > 0) return { fault: "no-signal", channels: silent.map(({ name }) => name) };
    return {
      rows,
      noise: mean(rows.map(({ w }) => rms(w.sigma))),
      skirt: median(read.map(({ skirt }) => skirt)),
    };
  }

  /** Any sine obeys x[n] = 2 cos ω · x[n-1] - x[n-2]; a lost, repeated or zeroed frame does not. */
  private hasGlitch(samples: Float32Array): boolean {
    const factor = 2 * Math.cos((2 * Math.PI * this.signal.loopbackBin) / this.size);
    const errors = new Float64Array(samples.length - 2);
    for (let i = 0; i < errors.length; i++)
      errors[i] = Math.abs(samples[i + 2] - factor * samples[i + 1] + samples[i]);
    const worst = peak(errors);
    return worst > GLITCH_OF_TONE * rms(samples) && worst > GLITCH_OVER_MEDIAN * median(errors);
  }
}

function frameOf(history: Window[]): GaugeFrame {
  const latest = history.slice(-WINDOWS.perFrame);
  const [worst] = latest
    .filter((window) => "fault" in window)
    .sort((a, b) => FAULT_ORDER.indexOf(a.fault) - FAULT_ORDER.indexOf(b.fault));
  if (worst) return worst;
  const sound = history.filter((window) => "rows" in window);
  const noises = sound.map(({ noise }) => noise);
  return {
    windows: sound.slice(-WINDOWS.perFrame).map(({ rows }) => rows),
    burst: Math.max(...noises.slice(-WINDOWS.perFrame)) > BURST_OVER_QUIETEST * Math.min(...noises),
    pumping: median(sound.map(({ skirt }) => skirt)) > PUMPING_SKIRT,
  };
}
