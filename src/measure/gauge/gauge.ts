import { type Audio, frameCountOf, silence } from "../../dsp/audio.js";
import { spectrumOf } from "../../dsp/fft.js";
import { magnitudeAt, multiply, type Response, zeroResponse } from "../../dsp/spectrum.js";
import { median, peak, rms } from "../../dsp/statistics.js";
import { fade, tukey } from "../../dsp/taper.js";
import type { Cable, DecoderRig } from "../../rig/rig.js";
import { type GaugeComponent, type GaugeSignal, gaugeSignal, type Tone } from "./signal.js";

/** One speaker's responses at the clusters' centres. Their phases share the stream's unknown latency. */
type SpeakerResponses = Record<GaugeComponent, Response>;

/** What the last period and a half of a capture holds: a fault, or two overlapping measurements. */
export type GaugeFrame =
  | { fault: "clipping" | "dropout" | "no-signal"; channels: string[] }
  | { earlier: SpeakerResponses[]; latest: SpeakerResponses[] };

/** What a path's response is multiplied by to take the converters out of it. */
export type Correction = (cable: Cable, frequenciesHz: Float64Array) => Response;

/** Covers the latency, the fade and the settling of the decoder's filters. */
const LEAD_IN_PERIODS = 2;
const TAKE_PERIODS = 4;
const CLIPPING_LEVEL = 0.999;
const LEAST_SNR = 10;
/** That is 8 sigma, which Gaussian noise never reaches. */
const GLITCH_OVER_MEDIAN = 12;
const GLITCH_OF_TONE = 2e-3;
const NOISE_BINS_EACH_SIDE = 10;

/** Measures W, X and Y at once and over and over, from a periodic multisine. */
export class Gauge {
  private readonly signal: GaugeSignal;
  private readonly size: number;
  private readonly window: Float64Array;
  /** Per speaker, over all tones. */
  private readonly corrections: Response[] | undefined;

  constructor(
    private readonly rig: DecoderRig,
    correction?: Correction,
  ) {
    this.signal = gaugeSignal(rig);
    this.size = frameCountOf(this.signal.period);
    this.window = tukey(this.size);
    this.corrections = correction && rig.speakers.map(({ input }) => this.correctionsOf(input, correction));
  }

  get period(): Audio {
    return this.signal.period;
  }

  /** A frame for each period of a stream of `period`, with the time at which it ended. */
  async *frames(pieces: AsyncIterable<Audio>): AsyncGenerator<{ seconds: number; frame: GaugeFrame }> {
    const { size } = this;
    let recent: Audio | undefined;
    let total = 0;
    for await (const piece of pieces) {
      recent ??= silence(piece.sampleRate, piece.channels.length, 2 * size);
      for (let from = 0; from < frameCountOf(piece);) {
        const count = Math.min(size - (total % size), frameCountOf(piece) - from);
        const to = size + (total % size);
        recent.channels.forEach((channel, c) =>
          channel.set(piece.channels[c].subarray(from, from + count), to),
        );
        from += count;
        total += count;
        if (total % size > 0) continue;
        if (total > LEAD_IN_PERIODS * size) {
          yield { seconds: total / piece.sampleRate, frame: this.frameBefore(recent, 2 * size) };
        }
        for (const channel of recent.channels) channel.copyWithin(0, size);
      }
    }
  }

  /** A short stimulus for one frame, where no stream is open. */
  take(): Audio {
    const edge = this.size / 8;
    const length = TAKE_PERIODS * this.size + 2 * edge;
    const channels = this.period.channels.map((samples) =>
      fade(
        Float32Array.from({ length }, (_, i) => samples[i % this.size]),
        edge,
        edge,
      ),
    );
    return { sampleRate: this.period.sampleRate, channels };
  }

  frameOfTake(capture: Audio): GaugeFrame {
    return this.frameBefore(capture, TAKE_PERIODS * this.size);
  }

  private frameBefore(capture: Audio, end: number): GaugeFrame {
    const { size, rig } = this;
    const samplesOf = (input: number): Float32Array =>
      capture.channels[input - 1].subarray(end - 1.5 * size, end);
    const clipped = rig.speakers.filter(({ input }) => peak(samplesOf(input)) >= CLIPPING_LEVEL);
    if (clipped.length > 0) return { fault: "clipping", channels: clipped.map(({ name }) => name) };

    const [earlier, latest] = [0, size / 2].map((start) =>
      rig.speakers.map(({ input }, s) => this.responsesOf(samplesOf(input).subarray(start, start + size), s)),
    );
    const heard = ({ w }: SpeakerResponses): boolean =>
      w.re.some((_, i) => magnitudeAt(w, i) > LEAST_SNR * w.sigma[i]);
    const silent = rig.speakers.filter((_, s) => !heard(latest[s])).map(({ name }) => name);
    const glitch = rig.loopback && this.hasGlitch(samplesOf(rig.loopback.input));
    if (glitch) return { fault: "dropout", channels: [] };
    return silent.length > 0 ? { fault: "no-signal", channels: silent } : { earlier, latest };
  }

  /** Any sine obeys x[n] = 2 cos ω · x[n-1] - x[n-2]; a lost, repeated or zeroed frame does not. */
  private hasGlitch(samples: Float32Array): boolean {
    const factor = 2 * Math.cos((2 * Math.PI * this.signal.loopbackBin) / this.size);
    const errors = samples.subarray(2).map((x, i) => Math.abs(x - factor * samples[i + 1] + samples[i]));
    return peak(errors) > Math.max(GLITCH_OVER_MEDIAN * median(errors), GLITCH_OF_TONE * rms(samples));
  }

  private responsesOf(samples: Float32Array, speaker: number): SpeakerResponses {
    const { clusters } = this.signal;
    const bins = spectrumOf(
      this.window.map((weight, i) => weight * samples[i]),
      this.size,
    );
    const noise = clusters.map((cluster) => noiseBeside(bins, cluster));
    let gains = zeroResponse(clusters.flat().length);
    clusters.forEach((cluster, c) =>
      cluster.forEach(({ bin, amplitude }, place) => {
        const i = c * cluster.length + place;
        // A Hann window turns a sine into a quarter of its amplitude per frame.
        const scale = 4 / (this.size * amplitude);
        gains.re[i] = scale * bins[2 * bin];
        gains.im[i] = scale * bins[2 * bin + 1];
        gains.sigma[i] = Math.abs(scale) * noise[c];
      }),
    );
    if (this.corrections) gains = multiply(gains, this.corrections[speaker]);
    return atCentres(gains, clusters);
  }

  private correctionsOf(input: number, correction: Correction): Response {
    const tones = this.signal.clusters.flat();
    const frequenciesHz = Float64Array.from(tones, ({ bin }) => (bin * this.rig.sampleRate) / this.size);
    const all = zeroResponse(tones.length);
    for (const output of new Set(tones.map((tone) => tone.output))) {
      const path = correction({ output, input }, frequenciesHz);
      tones.forEach((tone, i) => {
        if (tone.output === output)
          for (const part of ["re", "im", "sigma"] as const) all[part][i] = path[part][i];
      });
    }
    return all;
  }
}

/** The RMS size of the empty bins around a cluster, by their median, which hum and distortion leave alone. */
function noiseBeside(bins: Float64Array, cluster: Tone[]): number {
  const [low, high] = [cluster[0].bin, cluster[cluster.length - 1].bin];
  const gap = cluster[1].bin - low;
  const powers = Array.from({ length: NOISE_BINS_EACH_SIDE }, (_, i) => [low - gap - i, high + gap + i])
    .flat()
    .map((bin) => bins[2 * bin] ** 2 + bins[2 * bin + 1] ** 2);
  return Math.sqrt(median(powers) / Math.LN2);
}

/**
 * Brings each cluster's tones to its centre. The mean of the outer pair cancels the slope of the shelf and
 * the NFC; the phase step between the two W tones takes out the speaker's delay.
 */
function atCentres(gains: Response, clusters: Tone[][]): SpeakerResponses {
  const count = clusters.length;
  const result = { w: zeroResponse(count), x: zeroResponse(count), y: zeroResponse(count) };
  clusters.forEach((cluster, c) => {
    const at = (place: number): number => c * cluster.length + place;
    const size = (place: number): number => magnitudeAt(gains, at(place));
    const phase = (place: number): number => Math.atan2(gains.im[at(place)], gains.re[at(place)]);
    const step = phase(4) - phase(3);
    const put = (place: number, magnitude: number, tones: number): void => {
      const { re, im, sigma } = result[cluster[place].component];
      const turned = phase(place) - (place - 1) * step;
      re[c] = magnitude * Math.cos(turned);
      im[c] = magnitude * Math.sin(turned);
      sigma[c] = gains.sigma[at(place)] / Math.sqrt(tones);
    };
    put(0, (size(0) + size(2)) / 2, 2);
    put(1, size(1), 1);
    put(3, (size(3) + size(4)) / 2, 2);
  });
  return result;
}
