// Measurements of the room in b-format-room.mjs, without playing anything.
import { analyseChain } from "../../src/analysis/chain/analyse.js";
import { analyseSeat } from "../../src/analysis/seat/analyse.js";
import { analysisGridHz } from "../../src/dsp/grid.js";
import { seededRandom } from "../../src/dsp/random.js";
import { fft, FRAMES, pointAt, RATE, responsesOf, throughMatrix } from "./b-format-room.mjs";
import { rigFrom } from "./rigs.js";

const RESOLUTION_HZ = 50;
const frequenciesHz = analysisGridHz();
const BASE = {
  sampleRate: RATE,
  frequenciesHz,
  resolutionHz: frequenciesHz.map(() => RESOLUTION_HZ),
  validBandHz: { lowHz: 20, highHz: 20000 },
  timing: { latencySamples: 1000, driftPpm: 0, stimulusSeconds: 10, retries: 0, origin: "loopback" },
  findings: [],
};

/** The response is that of the nearest bin, which the ratio of two does not mind. */
function pathOf(clean, sigma, random) {
  const noise = sigma * Math.sqrt(RESOLUTION_HZ / RATE);
  const samples = Float32Array.from(clean, (sample) => sample + noise * random.gaussian());
  const [re, im] = fft(Float64Array.from(samples), new Float64Array(FRAMES)).map((bins) =>
    frequenciesHz.map((hz) => bins[Math.round((hz * FRAMES) / RATE)]),
  );
  const peak = samples.reduce((best, value, n) => (Math.abs(value) > Math.abs(samples[best]) ? n : best), 0);
  const response = { re, im, sigma: frequenciesHz.map(() => sigma) };
  return { response, arrivalSeconds: peak / RATE, impulse: { startFrame: 0, samples } };
}

const microphoneKeys = (format) => ({
  bFormatMicrophone: { format, inputs: [1, 2, 3, 4] },
  loopback: { output: 99, input: 5 },
});

export const speakersAt = (places) =>
  places.map(([azimuth, elevation, distance], s) => ({
    name: String.fromCharCode(65 + s),
    azimuth,
    elevation,
    distance,
  }));

export const ring = (count, firstDeg = 180 / count) =>
  Array.from({ length: count }, (_, s) => [firstDeg + (360 * s) / count, 0, 2]);

/** Speakers A, B, C… that the rig has at `stated`, and that stand at `real`. The rig says that the format is `declared`. */
export function verifyRoom(
  stated,
  { real = stated, sigma = 1e-4, seed = 1, keys, baseline, ...options } = {},
) {
  const { declared = options.format ?? "ambix" } = options;
  const speakers = speakersAt(stated).map((speaker, s) => ({ ...speaker, output: s + 1 }));
  const rig = rigFrom({ kind: "chain", speakers, ...microphoneKeys(declared), ...keys });
  const random = seededRandom(seed);
  const channels = speakers.map(({ name }, s) => {
    const [path, ...others] = responsesOf(real[s], options).map((samples) => pathOf(samples, sigma, random));
    return {
      name,
      noise: { noiseDbfs: -100, hum: null, bands: [] },
      received: [{ input: 1, path }],
      velocity: declared === "fuma" ? others : [others[2], others[0], others[1]],
      distortion: null,
    };
  });
  return analyseChain({ ...BASE, kind: "chain", channels }, rig, { baseline });
}

/** A decoder's rows for ambiX W, Y and X on an even ring, with this velocity-to-pressure ratio. */
export const ringDecoder = (places, ratio = 1) =>
  places.map(([azimuth]) => {
    const [x, y] = pointAt([azimuth, 0]);
    return [1, 2 * ratio * y, 2 * ratio * x].map((gain) => gain / places.length);
  });

export const SEAT_KEYS = {
  format: "ambix",
  outputs: { acn0: 1, acn1: 2, acn3: 3 },
  design: { lfWeights: "basic", hfWeights: "basic", nfc: false },
};

export function measureSeat(
  stated,
  {
    real = stated,
    matrix = ringDecoder(stated),
    sigma = 1e-4,
    keys,
    linear = true,
    leak = 0,
    ...options
  } = {},
) {
  const rig = rigFrom(
    {
      ...SEAT_KEYS,
      speakers: speakersAt(stated),
      ...microphoneKeys(options.declared ?? options.format ?? "ambix"),
      ...keys,
    },
    options,
  );
  const random = seededRandom(1);
  const columns = throughMatrix(matrix, real, options);
  // The first feed's wire into every input, 1 ms late, as a share of the sound from W.
  const sound = Math.hypot(...columns[0][0]);
  columns.forEach((column, c) =>
    column.forEach((samples) => (samples[48] += (leak * sound * matrix[0][c]) / matrix[0][0])),
  );
  const measurement = {
    ...BASE,
    format: "ambix",
    components: rig.components,
    paths: [0, 1, 2, 3].map((row) => columns.map((column) => pathOf(column[row], sigma, random))),
    directions: [],
    linearity: { linear },
  };
  return analyseSeat(measurement, rig, { rigName: rig.name });
}

/** The angle between a measured direction and a place. */
export function missDeg({ azimuthDeg, elevationDeg }, [azimuth, elevation]) {
  const [a, b] = [pointAt([azimuthDeg, elevationDeg]), pointAt([azimuth, elevation])];
  return (360 / Math.PI) * Math.asin(Math.hypot(...a.map((part, k) => part - b[k])) / 2);
}
