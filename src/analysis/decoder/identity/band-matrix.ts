import { orderOf } from "../../../ambisonics/harmonics.js";
import { virtualMicrophone } from "../../../ambisonics/virtual-microphone.js";
import { transpose } from "../../../dsp/linalg.js";
import { magnitudeAt } from "../../../dsp/spectrum.js";
import { energy, sum } from "../../../dsp/statistics.js";
import { toDb } from "../../../dsp/units.js";
import { figure } from "../../rounding.js";
import type { Modes } from "../filters/modes.js";
import type { OrderFit } from "../filters/order-fit.js";
import { pressureOf } from "../filters/order-ratio.js";
import type { MeasuredMicrophone } from "./identity.js";

/**
 * The real matrix [mode][speaker] of one band, for unit pressure. It is read at `indices`, where the other
 * band still leaks in, and each order is then scaled by its weight over its ratio there.
 */
export function bandMatrix(
  all: Modes,
  fits: readonly OrderFit[],
  weights: readonly number[],
  indices: readonly number[],
): number[][] {
  const pressure = pressureOf(all);
  return all.modes.map(({ acn, feeds }) => {
    const order = orderOf(acn);
    const column = feeds.map(() => 0);
    let power = 0;
    for (const i of order === 0 || weights[order] > 0 ? indices : []) {
      const { ratio, nfc } = fits[order - 1] ?? {};
      const [re, im] = ratio ? [nfc.sign * ratio.re[i], nfc.sign * ratio.im[i]] : [1, 0];
      feeds.forEach((feed, s) => (column[s] += (feed.re[i] * re + feed.im[i] * im) * pressure.re[i]));
      power += (re * re + im * im) * magnitudeAt(pressure, i) ** 2;
    }
    return column.map((value) => (power > 0 ? (weights[order] * value) / power : 0));
  });
}

/** How far the re-encoded matrix is from diag(`weights`), or the identity, in per cent, with all harmonics at equal power. */
export function matchingErrorPercent(all: Modes, matrix: number[][], weights: readonly number[]): number {
  if (all.cancelled) return NaN;
  const scales = all.modes.map(({ acn }) =>
    Math.sqrt(all.dimensions === 3 ? 2 * orderOf(acn) + 1 : acn ? 2 : 1),
  );
  const wanted = all.modes.map(({ acn }) => weights[orderOf(acn)] ?? 1);
  const errors = matrix.flatMap((column, input) =>
    all.modes.map(({ atSpeakers }, output) => {
      const gain = (sum(column.map((value, s) => value * atSpeakers[s])) * scales[output]) / scales[input];
      return gain - (input === output ? wanted[input] : 0);
    }),
  );
  return 100 * Math.sqrt(energy(errors) / energy(wanted));
}

export function microphonesOf(
  all: Modes,
  matrix: number[][],
  speakers: readonly { name: string }[],
): MeasuredMicrophone[] {
  const acns = all.modes.map(({ acn }) => acn);
  const rows = transpose(matrix);
  return speakers.map(({ name: speaker }, s) => {
    const microphone = virtualMicrophone(rows[s], acns, "ambix");
    const silent = Math.abs(microphone.gain) < 1e-3;
    const aimless = silent || Math.abs(microphone.directivity) < 0.01;
    return {
      speaker,
      azimuthDeg: aimless ? null : figure(microphone.azimuthDeg, 2),
      elevationDeg: aimless ? null : figure(microphone.elevationDeg, 2),
      directivity: silent ? null : figure(microphone.directivity, 4),
      gainDb: silent ? null : figure(toDb(Math.abs(microphone.gain)), 2),
    };
  });
}
