import { frameCountOf, type Samples } from "../../dsp/audio.js";
import { realFft } from "../../dsp/fft.js";
import { magnitudeAt, multiply, type Response, zeroResponse } from "../../dsp/spectrum.js";
import { mean, median, sum } from "../../dsp/statistics.js";
import { tukey } from "../../dsp/taper.js";
import type { Cable } from "../../rig/rig.js";
import type { GaugeComponent, GaugeSignal, Tone } from "./signal.js";

/** One speaker's responses at the clusters' centres. Their phases share the stream's unknown latency. */
export type SpeakerResponses = Record<GaugeComponent, Response>;

/** What a path's response is multiplied by to take the converters out of it. */
export type Correction = (cable: Cable, frequenciesHz: Float64Array) => Response;

const NOISE_BINS_EACH_SIDE = 10;

/** Reads any one period's length of an input. `skirt` is the noise beside the top tones over that further up. */
export function toneReader(
  signal: GaugeSignal,
  input: number,
  correction?: Correction,
): (samples: Float32Array) => { responses: SpeakerResponses; skirt: number } {
  const { clusters } = signal;
  const size = frameCountOf(signal.period);
  const window = tukey(size);
  const weighted = new Float32Array(size);
  const corrections = correction && correctionsOf(signal, input, correction);

  return (samples) => {
    for (let i = 0; i < size; i++) weighted[i] = window[i] * samples[i];
    const bins = realFft(size).binsOf(weighted);
    const gains = zeroResponse(clusters.flat().length);
    clusters.forEach((cluster, c) => {
      const noise = noiseBeside(bins, cluster);
      cluster.forEach(({ bin, amplitude }, place) => {
        const i = c * cluster.length + place;
        // A Hann window turns a sine into a quarter of its amplitude per frame.
        const scale = 4 / (size * amplitude);
        gains.re[i] = scale * bins[2 * bin];
        gains.im[i] = scale * bins[2 * bin + 1];
        gains.sigma[i] = Math.abs(scale) * noise;
      });
    });
    const top = clusters[clusters.length - 1];
    const above = top.map((tone) => ({ ...tone, bin: tone.bin + (top[0].bin >> 1) }));
    return {
      responses: atCentres(corrections ? multiply(gains, corrections) : gains, clusters),
      skirt: noiseBeside(bins, top) / noiseBeside(bins, above),
    };
  };
}

function correctionsOf({ clusters, period }: GaugeSignal, input: number, correction: Correction): Response {
  const tones = clusters.flat();
  const frequenciesHz = Float64Array.from(
    tones,
    ({ bin }) => (bin * period.sampleRate) / frameCountOf(period),
  );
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

/** The RMS size of the empty bins around a cluster, by their median, which hum and distortion leave alone. */
function noiseBeside(bins: Samples, cluster: Tone[]): number {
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
    const put = (...places: number[]): void => {
      const { re, im, sigma } = result[cluster[places[0]].component];
      const turned = places.map((place) => phase(place) - (place - 1) * step);
      const angle = Math.atan2(sum(turned.map(Math.sin)), sum(turned.map(Math.cos)));
      const magnitude = mean(places.map(size));
      re[c] = magnitude * Math.cos(angle);
      im[c] = magnitude * Math.sin(angle);
      sigma[c] = gains.sigma[at(places[0])] / Math.sqrt(places.length);
    };
    put(0, 2);
    put(1);
    put(3, 4);
  });
  return result;
}
