import { type Random, seededRandom } from "../../../dsp/random.js";
import { energy, rms } from "../../../dsp/statistics.js";
import { fromDb } from "../../../dsp/units.js";

/** What one input picks up. Levels are RMS. */
export interface Pickup {
  noiseDbfs: number;
  humDbfs: number | undefined;
}

const AUDIO_BAND_HZ = 20_000 - 20;
/** The mains frequency and its next two harmonics. */
const HUM_SHAPE = [1, 0.25, 0.35];

let gaussians: Float32Array | undefined;

/** Large rigs need a hundred million values a take, so they are picked from a table of unit variance. */
function gaussianTable(): Float32Array {
  if (gaussians) return gaussians;
  const random = seededRandom(1);
  const half = Array.from({ length: 2 ** 15 }, () => random.gaussian());
  const scale = 1 / rms(half);
  return (gaussians = Float32Array.from(
    [...half, ...half],
    (value, i) => (i < half.length ? scale : -scale) * value,
  ));
}

/** Adds noise and hum to consecutive pieces of every input, and clips them at full scale. */
export function interference(
  pickups: Pickup[],
  { mainsHz, sampleRate }: { mainsHz: number; sampleRate: number },
  random: Random,
): (pieces: Float64Array[], outputs: Float32Array[], at: number) => void {
  const table = gaussianTable();
  const wholeBand = Math.sqrt(Math.max(1, sampleRate / 2 / AUDIO_BAND_HZ));
  const humScale = Math.sqrt(2 / energy(HUM_SHAPE));
  const levels = pickups.map(({ noiseDbfs, humDbfs }) => ({
    noise: wholeBand * fromDb(noiseDbfs),
    hum: humDbfs === undefined ? 0 : humScale * fromDb(humDbfs),
  }));
  const humming = levels.some(({ hum }) => hum > 0);
  const xorshift = Int32Array.of(1 + random.uniform() * (2 ** 31 - 2));
  let frame = Math.floor(random.uniform() * sampleRate);

  let mains = new Float64Array(0);

  function humAt(i: number): number {
    const phase = (2 * Math.PI * mainsHz * (frame + i)) / sampleRate;
    return HUM_SHAPE.reduce((total, size, k) => total + size * Math.sin((k + 1) * phase + k), 0);
  }

  return (pieces, outputs, at) => {
    const count = Math.min(pieces[0].length, outputs[0].length - at);
    if (mains.length < count) mains = new Float64Array(count);
    if (humming) for (let i = 0; i < count; i++) mains[i] = humAt(i);
    levels.forEach(({ noise, hum }, channel) => {
      const [piece, output, wave] = [pieces[channel], outputs[channel], mains];
      let state = xorshift[0];
      for (let i = 0; i < count; i++) {
        state ^= state << 13;
        state ^= state >>> 17;
        state ^= state << 5;
        const value = piece[i] + noise * table[state >>> 16] + hum * wave[i];
        output[at + i] = value > 1 ? 1 : value < -1 ? -1 : value;
      }
      xorshift[0] = state;
    });
    frame += count;
  };
}
