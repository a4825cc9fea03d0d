// Point sources in a room, written for the tests: it shares no code with the analyser or the simulated bench.
import { addTo, butterworth, delay, filter, GUARD_FRAMES, noise, responseOf, times } from "./flaws/signal.js";
import { rigFrom } from "./rigs.js";

const [RATE, SOUND, DEG] = [48_000, 343, 180 / Math.PI];

export const WOOFER = butterworth(45, [0, 0, 1]);

/** The horizontal components up to `order`, with the wave's gain on each in SN3D. */
export const circularOf = (order) =>
  Array.from({ length: 2 * order + 1 }, (_, c) => {
    const m = Math.ceil(c / 2);
    const weight = Math.sqrt([1, 1, 3 / 4, 5 / 8, 35 / 64, 63 / 128][m]);
    const turn = c % 2 ? Math.sin : Math.cos;
    return { acn: m * m + m + (c % 2 ? -m : m), m, weight, of: (deg) => turn((m * deg) / DEG) };
  });

/** A regular ring and its basic decoder. `gains` are by component, and `sections` filter each feed. */
export const ringOf = (order, { count = 2 * order + 2, distanceM = () => 2, sections = [] } = {}) =>
  Array.from({ length: count }, (_, s) => {
    const deg = (360 * (s + 0.5)) / count;
    const gains = circularOf(order).map(({ m, weight, of }) => ((m ? 2 : 1) * of(deg)) / weight / count);
    return {
      deg,
      at: [Math.cos(deg / DEG) * distanceM(s), Math.sin(deg / DEG) * distanceM(s), 0],
      gains,
      sections,
    };
  });

/** The source itself, and its image in each wall. A wall is [axis, its coordinate, the share it reflects]. */
const raysOf = ({ at }, { x, y }, walls) =>
  [[0, at[0], 1], ...walls].map(([axis, plane, share]) => {
    const image = at.with(axis, 2 * plane - at[axis]);
    const metres = Math.hypot(image[0] - x, image[1] - y, image[2]);
    return { seconds: metres / SOUND, gain: share / metres };
  });

function sumOfRays(speakers, feeds, place, hz) {
  const total = [0, 0];
  speakers.forEach((speaker, s) => {
    const [{ seconds, gain }] = raysOf(speaker, place, []);
    const turn = -2 * Math.PI * hz * seconds;
    const wave = times([Math.cos(turn), Math.sin(turn)], responseOf(speaker.sections, hz, RATE));
    addTo(total, wave, gain * feeds[s]);
  });
  return total;
}

/** The closed form of the direct sound's errors at a place, against a wave that is scaled at `centre`. */
export function exactErrors(
  speakers,
  place,
  hz,
  { deg = 45, distanceM = 1e7, centre = { x: 0, y: 0 } } = {},
) {
  const wave = circularOf(speakers[0].gains.length >> 1).map(({ weight, of }) => weight * of(deg));
  const feeds = speakers.map(({ gains }) => gains.reduce((total, gain, c) => total + gain * wave[c], 0));
  const source = { at: [Math.cos(deg / DEG) * distanceM, Math.sin(deg / DEG) * distanceM, 0], sections: [] };
  const [found, wanted] = [
    (at) => sumOfRays(speakers, feeds, at, hz),
    (at) => sumOfRays([source], [1], at, hz),
  ].map((field) => {
    const against = (a, b) => times(field(a), field(b).with(1, -field(b)[1]));
    const angle = ([re, im]) => Math.atan2(im, re);
    const [alongX, alongY] = [{ x: place.x + 1e-4 }, { y: place.y + 1e-4 }].map((step) =>
      angle(against({ ...place, ...step }, place)),
    );
    return {
      db: 20 * Math.log10(Math.hypot(...field(place)) / Math.hypot(...field(centre))),
      deg: DEG * angle(against(place, centre)),
      fromDeg: DEG * Math.atan2(alongY, alongX),
    };
  });
  return {
    db: found.db - wanted.db,
    deg: turnOf(wanted.deg - found.deg),
    directionDeg: Math.abs(turnOf(found.fromDeg - wanted.fromDeg)),
  };
}

export const turnOf = (degrees) => degrees - 360 * Math.round(degrees / 360);

/** What a microphone hears of these speakers' feeds. */
export function heardAt(place, speakers, feeds, walls = []) {
  const heard = new Float64Array(feeds[0].length);
  speakers.forEach((speaker, s) => {
    for (const { seconds, gain } of raysOf(speaker, place, walls))
      addTo(heard, delay(seconds * RATE - GUARD_FRAMES)(feeds[s].slice()), gain);
  });
  return heard;
}

/** `count` by `count` microphones about the centre, a row to a group. */
export const gridOf = (count, stepM) =>
  Array.from({ length: count * count }, (_, i) => {
    const [row, column] = [Math.floor(i / count), i % count];
    const [x, y] = [row, column].map((k) => Number(((k - (count - 1) / 2) * stepM).toFixed(6)));
    return { x, y, input: column + 1, group: row + 1 };
  });

export const fieldKeys = (order, microphones, keys = {}) => ({
  kind: "field",
  format: "ambix",
  outputs: Object.fromEntries(circularOf(order).map(({ acn }, c) => [`acn${acn}`, c + 1])),
  loopback: { output: 2 * order + 2, input: Math.max(...microphones.map(({ input }) => input)) + 1 },
  speakers: undefined,
  microphones,
  ...keys,
});

export const fieldRig = (order, microphones, keys, options) =>
  rigFrom(fieldKeys(order, microphones, keys), options);

/** Only the checks read these, and no more finely. */
const GRID_HZ = Float64Array.of(50, 80, 250, 800, 1250, 8000);

/**
 * The measurement of a rig, without a take. `through` is whatever follows each microphone, and `placeOf` where it
 * really stands.
 */
export function fieldMeasurement(rig, speakers, options = {}) {
  const { walls = [], frames = 2000, rms = 1e-7, seed = 1, through = (x) => x } = options;
  const { placeOf = ({ xM, yM }) => ({ x: xM, y: yM }) } = options;
  const pulses = speakers.map(({ sections }) => filter(sections, RATE)(new Float64Array(frames).with(0, 1)));
  const hiss = noise(rms, seed);
  const paths = rig.receivers.map((microphone) => {
    const each = speakers.map((speaker, s) =>
      through(heardAt(placeOf(microphone), [speaker], [pulses[s]], walls), microphone),
    );
    return rig.components.map((_, c) => {
      const sum = each.reduce(
        (total, own, s) => addTo(total, own, speakers[s].gains[c]),
        new Float64Array(frames),
      );
      return pathOf(hiss(sum), rms);
    });
  });
  return {
    sampleRate: RATE,
    frequenciesHz: GRID_HZ,
    resolutionHz: GRID_HZ.map(() => RATE / frames / Math.SQRT2),
    validBandHz: { lowHz: 20, highHz: 20_000 },
    timing: { origin: "loopback", stimulusSeconds: 0 },
    findings: [],
    linearity: { linear: true },
    format: rig.format,
    components: rig.components,
    paths,
  };
}

const turns = [Math.cos, Math.sin].map((part) =>
  Array.from(GRID_HZ, (hz) =>
    Float64Array.from({ length: 4000 }, (_, n) => part((-2 * Math.PI * hz * n) / RATE)),
  ),
);

function pathOf(samples, rms) {
  let peak = 0;
  for (let n = 0; n < samples.length; n++) if (Math.abs(samples[n]) > Math.abs(samples[peak])) peak = n;
  const [re, im] = turns.map((byHz) =>
    Float64Array.from(byHz, (turn) => {
      let total = 0;
      for (let n = 0; n < samples.length; n++) total += samples[n] * turn[n];
      return total;
    }),
  );
  return {
    response: { re, im, sigma: re.map(() => rms * Math.sqrt(samples.length)) },
    arrivalSeconds: Math.abs(samples[peak]) > 7 * rms ? peak / RATE : null,
    impulse: { startFrame: 0, samples: Float32Array.from(samples) },
  };
}

/** The capture of one take, by microphones at `places` on inputs 1, 2, …, with the loopback after them. */
export function fieldCapture({ channels }, speakers, places, { walls, latency = 700, seed = 1 } = {}) {
  const played = channels.map((samples) => {
    const late = new Float64Array(samples.length + 4800);
    late.set(samples, latency);
    return late;
  });
  const feeds = speakers.map(({ gains, sections }) =>
    filter(
      sections,
      RATE,
    )(gains.reduce((sum, gain, c) => addTo(sum, played[c], gain), new Float64Array(played[0].length))),
  );
  const hiss = noise(1e-5, seed);
  const inputs = [...places.map((place) => heardAt(place, speakers, feeds, walls)), played.at(-1)];
  return { sampleRate: RATE, channels: inputs.map((samples) => Float32Array.from(hiss(samples))) };
}

/** The largest distance of a result's points from the closed form. */
export function worstErrors(points, speakers, options) {
  const gaps = points.map(({ xM, yM, frequencyHz, amplitudeErrorDb, phaseErrorDeg, directionErrorDeg }) => {
    const exact = exactErrors(speakers, { x: xM, y: yM }, frequencyHz, options);
    const direction = directionErrorDeg === null ? 0 : directionErrorDeg - exact.directionDeg;
    return [amplitudeErrorDb - exact.db, turnOf(phaseErrorDeg - exact.deg), direction].map(Math.abs);
  });
  const [db, deg, directionDeg] = [0, 1, 2].map((k) => Math.max(...gaps.map((gap) => gap[k])));
  return { db, deg, directionDeg };
}
