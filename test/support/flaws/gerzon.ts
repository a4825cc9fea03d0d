// Gerzon's vectors and the default criteria, from their definitions, for horizontal layouts.
import { over, times } from "./signal.js";

const axes = (azimuthDeg) => [Math.cos((azimuthDeg * Math.PI) / 180), Math.sin((azimuthDeg * Math.PI) / 180)];
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const SOURCES_DEG = Array.from({ length: 24 }, (_, i) => 15 * i);

/** `feeds` are complex. `nearField` is what a point source adds to the velocity. */
function fieldOf(feeds, azimuths, nearField = [1, 0]) {
  const sums = { pressure: [0, 0], front: [0, 0], left: [0, 0], energy: [0, 0], power: 0 };
  feeds.forEach((feed, i) => {
    const axis = axes(azimuths[i]);
    const power = feed[0] ** 2 + feed[1] ** 2;
    sums.power += power;
    for (let k = 0; k < 2; k++) {
      sums.pressure[k] += feed[k];
      sums.front[k] += feed[k] * axis[0];
      sums.left[k] += feed[k] * axis[1];
      sums.energy[k] += power * axis[k];
    }
  });
  return {
    velocity: [sums.front, sums.left].map((sum) => times(over(sum, sums.pressure), nearField)),
    energy: sums.energy.map((sum) => sum / sums.power),
  };
}

export function vectorsOf(feeds, azimuths) {
  const { velocity, energy } = fieldOf(feeds, azimuths);
  return { rV: Math.hypot(velocity[0][0], velocity[1][0]), rE: Math.hypot(...energy) };
}

function bestMeanRE(azimuths, exact) {
  const meanRE = (k) =>
    mean(
      SOURCES_DEG.map(axes).map(([x, y]) => {
        const feeds = exact.map(([w, gx, gy]) => [w + k * (gx * x + gy * y), 0]);
        return vectorsOf(feeds, azimuths).rE;
      }),
    );
  return Math.max(...Array.from({ length: 25 }, (_, i) => meanRE(0.4 + 0.03 * i)));
}

/** About half an octave apart, with both ends. */
function halfOctaves(lowHz, highHz) {
  const steps = Math.ceil(2 * Math.log2(highHz / lowHz));
  return Array.from({ length: steps + 1 }, (_, i) => lowHz * (highHz / lowHz) ** (i / (steps || 1)));
}

/** The verdict at the listener, or undefined where the worst criterion is within a fifth of its allowance. */
export function judge(feedsAt, azimuths, exact, metres) {
  const across = (lowHz, highHz, read) =>
    halfOctaves(lowHz, highHz).flatMap((hz) =>
      SOURCES_DEG.map((sourceDeg) => {
        const nearField = [1, -343 / (2 * Math.PI * hz * metres)];
        const { velocity, energy } = fieldOf(feedsAt(hz, sourceDeg), azimuths, nearField);
        const [rV, imaginary] = [0, 1].map((part) => velocity.map((axis) => axis[part]));
        return read({ rV, imaginary, rE: energy, source: axes(sourceDeg) });
      }),
    );
  const along = (vector, [x, y]) => vector[0] * x + vector[1] * y;
  const degrees = (y, x) => Math.abs((Math.atan2(y, x) * 180) / Math.PI);
  const errorDeg = (vector, [x, y]) => degrees(along(vector, [-y, x]), along(vector, [x, y]));
  const worst = (...band) => Math.max(...across(...band).filter(Number.isFinite));

  const share = Math.max(
    worst(50, 4000, ({ rV, rE, source }) => Math.max(errorDeg(rV, source), errorDeg(rE, source))) / 5,
    worst(50, 100, ({ rV }) => Math.abs(Math.hypot(...rV) - 1)) / 0.1,
    (1 - mean(across(700, 4000, ({ rE }) => Math.hypot(...rE))) / bestMeanRE(azimuths, exact)) / 0.03,
    worst(300, 1500, ({ imaginary }) => Math.abs(imaginary[1])) / 0.1,
    worst(50, 50, ({ rV, imaginary, source }) => degrees(along(imaginary, source), along(rV, source))) / 10,
  );
  return share < 0.8 ? "ambisonic" : share > 1.2 ? "not-ambisonic" : undefined;
}
