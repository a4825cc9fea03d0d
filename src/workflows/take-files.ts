// How the files of a rig in several takes are named, and in which order they are read.
import { extname } from "node:path";
import { InputError } from "../errors.js";
import type { StimulusPlan } from "../measure/stimulus/plan.js";
import type { Rig } from "../rig/rig.js";

const stemOf = (path: string): string => path.slice(0, path.length - extname(path).length);

/** For each take: `sweep.wav`, `sweep-2.wav`, … A field whose takes are all alike has only the first. */
export function stimulusPaths(path: string, rig: Rig, plans: StimulusPlan[]): string[] {
  const shared = rig.kind === "field" && plans.every(({ markerSeed }) => markerSeed === plans[0].markerSeed);
  return plans.map((_, take) =>
    take === 0 || shared ? path : `${stemOf(path)}-${take + 1}${extname(path)}`,
  );
}

/** The orders that `*.wav` may come in, by the shell and its locale. */
const shellOrders = (): ((a: string, b: string) => number)[] => [
  (a, b) => Number(a > b) - Number(a < b),
  ...[false, true].map((ignorePunctuation) => new Intl.Collator("en", { ignorePunctuation }).compare),
];

/**
 * A shell lists take10 before take2, and capture-2 before capture. Only such an order is undone: any other
 * was typed, as when one take was recorded again later.
 */
export function inTakeOrder(paths: readonly string[]): readonly string[] {
  const padded = (path: string): string => stemOf(path).replace(/\d+/g, (digits) => digits.padStart(20, "0"));
  const isGiven = (order: string[]): boolean => order.every((path, take) => path === paths[take]);
  const sorted = shellOrders()
    .filter((order) => isGiven(paths.toSorted(order)))
    .map((order) => paths.toSorted((a, b) => order(padded(a), padded(b))))
    .find((order) => !isGiven(order));
  if (!sorted) return paths;

  const numbers = sorted.map((path) => (stemOf(path).match(/\d+/g) ?? []).map(Number));
  const countsUp = (place: number): boolean =>
    numbers.every((own, take) => (own[place] ?? 1) === (numbers[0][place] ?? 1) + take);
  if (numbers[1].some((_, place) => countsUp(place))) return sorted;
  const first = sorted.findIndex((path, take) => path !== paths[take]);
  throw new InputError(
    "bad-recording",
    `Take ${first + 1} is ${paths[first]} by the alphabet, but ${sorted[first]} by number. Number the files in the order of the takes, with no gaps.`,
  );
}
