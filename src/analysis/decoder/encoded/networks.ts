import { type Coefficients, SIGNAL_NAMES } from "../../../ambisonics/uhj.js";
import { divide, magnitudeAt, phaseDegAt } from "../../../dsp/spectrum.js";
import { round, toDegrees, wrapDegrees } from "../../../dsp/units.js";
import { caution, type Finding } from "../../../findings.js";
import { fixed, hertz } from "../../../text/plain.js";
import { INTERVAL_PER_SIGMA } from "../../limits.js";
import { type Figure, figures } from "../../rounding.js";
import { type Grid, validIndices } from "../../uncertainty.js";
import { D, S, sizeOf, type Stage, T, X, Y } from "./stage.js";

type Band = { lowHz: number; highHz: number } | null;

/** One 90° shift, against the unshifted signal that shares its component, and so its shelf and NFC. */
export interface Network {
  /** As in `jD against S`. */
  name: string;
  frequenciesHz: number[];
  /** Positive where it leads by more than 90°. */
  departureDeg: Figure[];
  /** From the noise, and from what unequal feeds can leak into it. */
  uncertaintyDeg: Figure[];
  /** The widest stretch that stays within 2°, and within 5°. */
  within2Deg: Band;
  within5Deg: Band;
  /** From 100 Hz to 5 kHz. */
  worst: { frequencyHz: number; departureDeg: number; uncertaintyDeg: number } | null;
}

/** Any network that was sold covers this. */
const JUDGED_HZ = [100, 5000];
const WORN_DEG = 5;
/** A term this weak against its partner has no phase worth reading. */
const FAINT = 0.1;
const PAIRS = [
  [X, D, S],
  [Y, S, D],
  [X, T, S],
];

interface Point {
  frequencyHz: number;
  departureDeg: number;
  noiseDeg: number;
  uncertaintyDeg: number;
}

/** Noise neither breaks a stretch nor, where it hides the answer, prolongs one. */
function bandWithin(points: Point[], limitDeg: number): Band {
  let [widest, lowHz]: [Band, number | undefined] = [null, undefined];
  for (const { frequencyHz, departureDeg, noiseDeg } of points) {
    const within = noiseDeg < limitDeg && Math.abs(departureDeg) - noiseDeg <= limitDeg;
    lowHz = within ? (lowHz ?? frequencyHz) : undefined;
    if (lowHz && frequencyHz / lowHz > (widest ? widest.highHz / widest.lowHz : 1))
      widest = { lowHz, highHz: frequencyHz };
  }
  return widest && { lowHz: round(widest.lowHz, 0), highHz: round(widest.highHz, 0) };
}

export function networksOf(grid: Grid, { terms, strays }: Stage, set: Coefficients): Network[] {
  const judged = validIndices(grid, JUDGED_HZ[0], JUDGED_HZ[1]);
  return PAIRS.flatMap(([b, shifted, plain]) => {
    const pair = [shifted, plain].map((k) => terms[b][k]);
    if (!pair[0]) return [];
    const sizes = pair.map((term) => sizeOf(term, judged));
    if (!(Math.min(...sizes) > FAINT * Math.max(...sizes))) return [];
    const ratio = divide(pair[0], pair[1]);
    const points = validIndices(grid, 0, Infinity).map((i): Point => {
      const noise = (INTERVAL_PER_SIGMA * ratio.sigma[i]) / magnitudeAt(ratio, i);
      const leak = Math.hypot(...[shifted, plain].map((k) => strays[k][i] / magnitudeAt(terms[b][k], i)));
      return {
        frequencyHz: grid.frequenciesHz[i],
        departureDeg: wrapDegrees(phaseDegAt(ratio, i) - 90 * Math.sign(set[b][shifted] || 1)),
        noiseDeg: toDegrees(noise),
        uncertaintyDeg: toDegrees(Math.hypot(noise, leak)),
      };
    });
    const sureDeg = (point: Point): number => Math.abs(point.departureDeg) - 2 * point.noiseDeg;
    const worst = points
      .filter(({ frequencyHz }) => frequencyHz >= JUDGED_HZ[0] && frequencyHz <= JUDGED_HZ[1])
      .sort((p, q) => sureDeg(q) - sureDeg(p))
      .at(0);
    const curve = (key: keyof Point): Figure[] =>
      figures(
        points.map((point) => point[key]),
        2,
      );
    return {
      name: `j${SIGNAL_NAMES[shifted]} against ${SIGNAL_NAMES[plain]}`,
      frequenciesHz: curve("frequencyHz") as number[],
      departureDeg: curve("departureDeg"),
      uncertaintyDeg: curve("uncertaintyDeg"),
      within2Deg: bandWithin(points, 2),
      within5Deg: bandWithin(points, 5),
      worst: worst
        ? {
            frequencyHz: round(worst.frequencyHz, 0),
            departureDeg: round(worst.departureDeg, 2),
            uncertaintyDeg: round(worst.uncertaintyDeg, 2),
          }
        : null,
    };
  });
}

export const networkFindings = (networks: Network[]): Finding[] =>
  networks.flatMap(({ name, worst }) => {
    if (!worst || Math.abs(worst.departureDeg) - 2 * worst.uncertaintyDeg <= WORN_DEG) return [];
    const message =
      `The phase of ${name} is ${fixed(Math.abs(worst.departureDeg), 1, "°")} away from 90° at ${hertz(worst.frequencyHz)}. ` +
      "In an analog unit, have the capacitors of the all-pass sections near that frequency measured.";
    return caution("phase-network", [], message);
  });
