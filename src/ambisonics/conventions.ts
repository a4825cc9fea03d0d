import type { Direction } from "./geometry.js";
import { harmonicSn3d, orderOf } from "./harmonics.js";

/** `ambix` is SN3D. Components are always identified by ACN; the format gives their weights. */
export type Format = "fuma" | "ambix" | "n3d";

export const MAX_FUMA_ORDER = 3;

/** Indexed by ACN. */
const FUMA_LETTERS = "WYZXVTRSUQOMKLNP";

/** The ACN of each channel of a FuMa file: W X Y Z R S T U V K L M N O P Q. */
export const FUMA_CHANNEL_ORDER: readonly number[] = [..."WXYZRSTUVKLMNOPQ"].map((letter) =>
  FUMA_LETTERS.indexOf(letter),
);

/** These components in the order that the format's files and plug-ins carry them. */
export const channelOrder = (format: Format, acns: readonly number[]): number[] =>
  acns.toSorted((a, b) =>
    format === "fuma" ? FUMA_CHANNEL_ORDER.indexOf(a) - FUMA_CHANNEL_ORDER.indexOf(b) : a - b,
  );

/** FuMa over SN3D, squared, by ACN: W is 3 dB down and every other component peaks at 1. */
// prettier-ignore
const FUMA_WEIGHTS_SQUARED = [
  1 / 2,
  1, 1, 1,
  4 / 3, 4 / 3, 1, 4 / 3, 4 / 3,
  8 / 5, 9 / 5, 45 / 32, 1, 45 / 32, 9 / 5, 8 / 5,
];

/** The factor that turns an SN3D component into this format's. */
export function formatWeight(format: Format, acn: number): number {
  if (format === "ambix") return 1;
  if (format === "n3d") return Math.sqrt(2 * orderOf(acn) + 1);
  if (orderOf(acn) > MAX_FUMA_ORDER)
    throw new RangeError(`FuMa ends at third order, so it has no acn${acn}.`);
  return Math.sqrt(FUMA_WEIGHTS_SQUARED[acn]);
}

/** The components of a unit plane wave from `direction`. */
export function encode(format: Format, acns: readonly number[], direction: Direction): number[] {
  return acns.map((acn) => formatWeight(format, acn) * harmonicSn3d(acn, direction));
}

/** Reads a FuMa letter or `acn7`, in either case. */
export function acnOfName(name: string): number | undefined {
  const numbered = /^acn(\d+)$/i.exec(name);
  if (numbered) return Number(numbered[1]);
  const acn = name.length === 1 ? FUMA_LETTERS.indexOf(name.toUpperCase()) : -1;
  return acn < 0 ? undefined : acn;
}

/** The usual name: a letter in FuMa, `acn7` otherwise. */
export function componentName(format: Format, acn: number): string {
  return format === "fuma" ? FUMA_LETTERS[acn] : `acn${acn}`;
}
