import { speakersAt } from "../../support/measurements.js";

/** Noise about 90 dB below the feeds. */
export const QUIET = { sigma: 1e-5, seed: 1 };

export const criterion = ({ criteria }, wanted) => criteria.find(({ id }) => id === wanted);

export const failing = ({ criteria }) =>
  criteria.filter(({ status }) => status === "fail").map(({ id }) => id);

export const pointsAt = (polars, hz) => polars.find(({ frequencyHz }) => frequencyHz === hz).points;

const degreesOf = (slope) => (Math.atan(slope) * 180) / Math.PI;

export const CUBE = speakersAt(
  [1, -1].flatMap((side) => [45, 135, 225, 315].map((azimuth) => [azimuth, degreesOf(side * Math.SQRT1_2)])),
  2,
);

/** A speaker on each of its twelve faces. */
export const DODECAHEDRON = speakersAt(
  [[0, 90], [0, -90], ...Array.from({ length: 10 }, (_, s) => [36 * s, degreesOf(s % 2 ? -0.5 : 0.5)])],
  2,
);
