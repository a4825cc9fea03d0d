// AllRAD and energy-preserving decoders from the papers, and their figures. Nothing here comes from src/: the
// hull is found by trying every triple, the grid is a Fibonacci lattice, and imaginary speakers are given.
import { seededRandom } from "../../src/dsp/random.js";
import { fullAcns, horizontalAcns, sn3d, speakersAt, sphere } from "./measurements.js";

const RAD = Math.PI / 180;
const orderOf = (acn) => Math.floor(Math.sqrt(acn));
const dot = (a, b) => a.reduce((total, value, i) => total + value * b[i], 0);
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const unit = ({ azimuthDeg: a, elevationDeg: e = 0 }) => [
  Math.cos(a * RAD) * Math.cos(e * RAD),
  Math.sin(a * RAD) * Math.cos(e * RAD),
  Math.sin(e * RAD),
];
const circle = (count, elevationDeg = 0, firstDeg = 0) =>
  Array.from({ length: count }, (_, i) => [firstDeg + (360 * i) / count, elevationDeg]);
const isRing = (speakers) => speakers.every(({ elevationDeg }) => elevationDeg === 0);

export const HORIZON = speakersAt(circle(72));

export const LAYOUTS = {
  dome13: speakersAt([...circle(8), ...circle(4, 45, 45), [0, 90]], 2),
  hemisphere25: speakersAt([...circle(12), ...circle(8, 30, 22.5), ...circle(4, 60), [0, 90]], 3),
  "5.0": speakersAt([30, -30, 0, 110, -110], 2),
  "7.1.4": speakersAt([30, -30, 0, 90, -90, 135, -135, [45, 35], [-45, 35], [135, 35], [-135, 35]], 2),
  gapRing: speakersAt([0, 30, 60, 90, 120, -120, -90, -60, -30], 2),
};

export const acnsFor = (speakers, order) => (isRing(speakers) ? horizontalAcns(order) : fullAcns(order));

/** Zotter and Frank, Eq. 10, and on a ring its exact counterpart. */
export function maxRE(order, flat) {
  if (flat) return Array.from({ length: order + 1 }, (_, n) => Math.cos((n * Math.PI) / (2 * order + 2)));
  const elevationDeg = 90 - 137.9 / (order + 1.51);
  return Array.from({ length: order + 1 }, (_, n) => sn3d(n * (n + 1), { azimuthDeg: 0, elevationDeg }));
}

function triangles(points) {
  const found = [];
  points.forEach((a, i) =>
    points.slice(0, i).forEach((b, j) =>
      points.slice(0, j).forEach((c, k) => {
        const duals = [cross(b, c), cross(c, a), cross(a, b)];
        const volume = dot(a, duals[0]);
        const normal = [0, 1, 2].map((axis) => (duals[0][axis] + duals[1][axis] + duals[2][axis]) / volume);
        if (Math.abs(volume) > 1e-6 && points.every((point) => dot(point, normal) < 1 + 1e-9))
          found.push({ corners: [i, j, k], duals: duals.map((dual) => dual.map((value) => value / volume)) });
      }),
    ),
  );
  return found;
}

/** What makes an SN3D harmonic's mean square 1, squared, on the sphere or the circle. */
const powerOf = (acn, flat) =>
  flat && acn > 0
    ? 2 / sn3d(orderOf(acn) * (orderOf(acn) + 2), { azimuthDeg: 0 }) ** 2
    : 2 * orderOf(acn) + 1;

/** [speaker][component] for SN3D, with max-rE weights. The signals of the imaginary speakers are dropped. */
export function plainAllrad(speakers, order, imaginary = isRing(speakers) ? [90, -90] : [-90]) {
  const [flat, acns] = [isRing(speakers), acnsFor(speakers, order)];
  const weights = maxRE(order, flat);
  const faces = triangles(
    [...speakers, ...speakersAt(imaginary.map((elevationDeg) => [0, elevationDeg]))].map(unit),
  );
  const grid = flat ? speakersAt(circle(720, 0, 0.25)) : sphere(1500);
  const matrix = speakers.map(() => acns.map(() => 0));
  for (const point of grid) {
    const toward = unit(point);
    const { corners, duals } = faces.find((face) => face.duals.every((dual) => dot(dual, toward) > -1e-9));
    const gains = duals.map((dual) => dot(dual, toward));
    acns.forEach((acn, c) => {
      const feed = (weights[orderOf(acn)] * powerOf(acn, flat) * sn3d(acn, point)) / grid.length;
      corners.forEach((s, k) => matrix[s] && (matrix[s][c] += (feed * gains[k]) / Math.hypot(...gains)));
    });
  }
  return matrix;
}

/** Zotter, Pomberger and Noisternig (2012): the sampling matrix with its singular values set to 1, by Björck's iteration. */
export function energyPreserving(speakers, order) {
  const [flat, acns] = [isRing(speakers), acnsFor(speakers, order)];
  const scales = acns.map((acn) => Math.sqrt(powerOf(acn, flat)));
  const size = Math.sqrt(speakers.length * acns.length);
  let rows = speakers.map((speaker) => acns.map((acn, c) => (scales[c] * sn3d(acn, speaker)) / size));
  for (let step = 0; step < 25; step++) {
    const columns = acns.map((_, c) => rows.map((row) => row[c]));
    const gram = columns.map((a) => columns.map((b) => dot(a, b)));
    rows = rows.map((row) => row.map((value, c) => 1.5 * value - 0.5 * dot(row, gram[c])));
  }
  const weights = maxRE(order, flat);
  return rows.map((row) => row.map((value, c) => (value * scales[c] * weights[orderOf(acns[c])]) / size));
}

/** Of an SN3D matrix, over equally weighted sources. */
export function figuresOf(speakers, acns, matrix, sources) {
  const units = speakers.map(unit);
  const points = sources.map((source) => {
    const encoded = acns.map((acn) => sn3d(acn, source));
    const powers = matrix.map((row) => dot(row, encoded) ** 2);
    const energy = powers.reduce((a, b) => a + b);
    const rE = [0, 1, 2].map(
      (axis) =>
        dot(
          powers,
          units.map((u) => u[axis]),
        ) / energy,
    );
    const length = Math.hypot(...rE);
    return {
      db: 10 * Math.log10(energy),
      length,
      errorDeg: Math.acos(Math.min(1, dot(rE, unit(source)) / length)) / RAD,
    };
  });
  const mean = (key) => points.reduce((total, point) => total + point[key], 0) / points.length;
  const levels = points.map(({ db }) => db);
  return {
    meanRE: mean("length"),
    meanDirectionErrorDeg: mean("errorDeg"),
    energySpreadDb: Math.max(...levels) - Math.min(...levels),
  };
}

/** A ring or a dome with its speakers moved at random, an order, and an AllRAD or energy-preserving matrix. */
export function seededDecoder(seed) {
  const random = seededRandom(seed);
  const between = (low, high) => low + (high - low) * random.uniform();
  const whole = (low, high) => Math.floor(between(low, high + 1));
  const shaken = (count, elevationDeg) =>
    circle(count, elevationDeg, between(0, 360)).map(([azimuthDeg]) => [
      (azimuthDeg + between(-90, 90) / count) % 360,
      elevationDeg && elevationDeg + between(-8, 8),
    ]);
  const upper = seed % 3 ? [...shaken(whole(3, 8), between(30, 50)), ...(whole(0, 1) ? [[0, 90]] : [])] : [];
  const speakers = speakersAt([...shaken(whole(5, 12), 0), ...upper], 2);
  const order = whole(1, 5);
  const matrix = seed % 2 ? plainAllrad(speakers, order) : energyPreserving(speakers, order);
  return { speakers, acns: acnsFor(speakers, order), matrix };
}
