import { addTo, delay, filter, gainOf, highPass, responseOf, times } from "./signal.js";
import { judge, vectorsOf } from "./gerzon.js";

const radians = (degrees) => (degrees * Math.PI) / 180;

/** The azimuths of LF, RF, RB and LB in a rectangle of this length over width. */
export function rectangle(aspect) {
  const front = (Math.atan(1 / aspect) * 180) / Math.PI;
  return [front, -front, front - 180, 180 - front];
}

export const ring = (count) => Array.from({ length: count }, (_, i) => 180 - (360 * (i + 0.5)) / count);

/** Rows of gains for pressure and for velocity to the front and left. Exact for rectangles and rings. */
function exactMatrix(azimuths) {
  const [xs, ys] = [Math.cos, Math.sin].map((part) => azimuths.map((azimuth) => part(radians(azimuth))));
  const [xx, yy] = [xs, ys].map((parts) => parts.reduce((sum, part) => sum + part * part, 0));
  return azimuths.map((_, i) => [1 / azimuths.length, xs[i] / xx, ys[i] / yy]);
}

/** A plane wave of unit pressure has these W, and X or Y on their axes. */
const FORMATS = { fuma: [Math.SQRT1_2, 1, 1], ambix: [1, 1, 1], n3d: [1, Math.sqrt(3), Math.sqrt(3)] };

/**
 * A horizontal first-order decoder with phase-matched shelves and near-field compensation. Speakers count from
 * 1. `shelfHz: null` and `nfcHz: null` leave those out; `builtFor` is the layout that its matrix is right for.
 * `feeds` holds faults by speaker, as in `{ 3: { inverted, dead, gainDb, delayUs } }`.
 */
export function decoder({
  azimuths = [30, -30, -150, 150],
  builtFor = azimuths,
  metres = 2,
  format = "fuma",
  shelfHz = 400,
  kHigh = Math.SQRT1_2,
  nfcHz = 343 / (2 * Math.PI * metres),
  couplingHz = 0,
  feeds = {},
  swapped = [],
} = {}) {
  const shelf = (high) => (shelfHz ? [{ hz: shelfHz, b: [1, 0, -high], a: [1, 2, 1] }] : []);
  // The treble keeps the energy that the bass has on a ring.
  const pressureHigh = Math.sqrt(3 / (1 + 2 * kHigh ** 2));
  const coupling = couplingHz ? [highPass(couplingHz)] : [];
  const velocity = [...shelf(pressureHigh * kHigh), ...(nfcHz ? [highPass(nfcHz)] : []), ...coupling];
  const filters = [[...shelf(pressureHigh), ...coupling], velocity, velocity];

  const matrix = exactMatrix(builtFor);
  const rows = azimuths.map((_, i) => {
    const { inverted, dead, gainDb = 0, delayUs = 0 } = feeds[i + 1] ?? {};
    const source = swapped.includes(i + 1) ? swapped[0] + swapped[1] - i - 2 : i;
    const gain = dead ? 0 : gainOf(gainDb) * (inverted ? -1 : 1);
    return { gains: matrix[source].map((entry) => entry * gain), seconds: delayUs / 1e6 };
  });

  function feedsAt(hz, azimuthDeg, rate) {
    const wave = [1, Math.cos(radians(azimuthDeg)), Math.sin(radians(azimuthDeg))];
    const parts = filters.map((sections) => responseOf(sections, hz, rate));
    return rows.map(({ gains, seconds }) => {
      const sum = [0, 1].map((part) => parts.reduce((s, h, c) => s + h[part] * gains[c] * wave[c], 0));
      return times(sum, [Math.cos(2 * Math.PI * hz * seconds), -Math.sin(2 * Math.PI * hz * seconds)]);
    });
  }

  const names = azimuths.length === 4 ? ["LF", "RF", "RB", "LB"] : azimuths.map((_, i) => `S${i + 1}`);
  return {
    outputCount: 3,
    inputCount: azimuths.length,
    rigKeys: {
      format,
      outputs: { W: 1, X: 2, Y: 3 },
      speakers: azimuths.map((azimuth, i) => ({ name: names[i], azimuth, distance: metres, input: i + 1 })),
    },
    open(rate) {
      const shapes = filters.map((sections) => filter(sections, rate));
      const delays = rows.map(({ seconds }) => delay(seconds * rate));
      return (outputs) => {
        outputs.forEach((x, c) => shapes[c](x));
        return rows.map(({ gains }, i) => {
          const feed = new Float64Array(outputs[0].length);
          outputs.forEach((x, c) => addTo(feed, x, gains[c] / FORMATS[format][c]));
          return delays[i](feed);
        });
      };
    },
    truth: (rate) => ({
      kind: "decoder",
      /** At the terminals: `{ rV, rE }`. */
      vectors: (hz, azimuthDeg) => vectorsOf(feedsAt(hz, azimuthDeg, rate), azimuths),
      kLow: 1,
      kHigh: shelfHz ? kHigh : 1,
      nfcHz,
      /** Undefined when a criterion is too near its limit to call. */
      get verdict() {
        return judge(
          (hz, azimuthDeg) => feedsAt(hz, azimuthDeg, rate),
          azimuths,
          exactMatrix(azimuths),
          metres,
        );
      },
      /** The strongest response to one output at 1 kHz. */
      loudestGain: Math.max(
        ...rows.flatMap(({ gains }) =>
          gains.map(
            (gain, c) =>
              (Math.abs(gain) * Math.hypot(...responseOf(filters[c], 1000, rate))) / FORMATS[format][c],
          ),
        ),
      ),
    }),
  };
}
