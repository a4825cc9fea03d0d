import { peak, sum } from "../../dsp/statistics.js";
import { tukey } from "../../dsp/taper.js";

/**
 * A witness is a quiet chord just before an excitation, from the same source. A path that is awake, and whose
 * gain does not depend on the level, answers it as it answers the excitation.
 */
export const WITNESS_SECONDS = 0.06;
/** In cycles over its length: 67 Hz, which a subwoofer passes, to 1.2 kHz, below the markers. */
export const WITNESS_CYCLES = [4, 12, 24, 44, 72];
/** Its peak is 12 dB below the excitation's, and its RMS 22 dB. */
const PEAK_SHARE = 0.25;

/** Whole cycles under a Hann window have no DC, which would leave a slow tail in the excitation after it. */
export function renderWitness(sampleRate: number, phase = 0): Float64Array {
  const window = tukey(Math.round(WITNESS_SECONDS * sampleRate));
  const chordAt = (shift: number): Float64Array =>
    window.map(
      (weight, n) =>
        weight *
        sum(
          WITNESS_CYCLES.map((cycles, k) =>
            Math.cos((2 * Math.PI * cycles * n) / window.length + k * k + shift),
          ),
        ),
    );
  const scale = PEAK_SHARE / peak(chordAt(0));
  return chordAt(phase).map((sample) => sample * scale);
}
