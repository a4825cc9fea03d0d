import { analysisGridHz } from "../../dsp/grid.js";
import { average, combine } from "../../dsp/spectrum.js";
import { mean, sum } from "../../dsp/statistics.js";
import type { RawPath } from "../model/responses.js";
import type { PlayedSource } from "../stimulus/plan.js";
import { checkLinearity } from "./linearity.js";

/** What the segments of a take come to, once those that were spoiled have been left out. */
export interface Mended {
  /** [source][port]. */
  paths: RawPath[][];
  /** The segments that nothing rests on any more. */
  leftOut: Set<number>;
}

/** A disagreement above this is worth a search for the one segment behind it. */
const SEARCH_PERCENT = 0.25;
/** A component has to be this strong in the checks, or their noise would be multiplied. */
const LEAST_WEIGHT = 0.2;

const gridHz = analysisGridHz();

/**
 * Averages each source's repeats, [segment][port]. A spoiled segment gives way to a clean repeat. Failing that, one
 * spoiled source gives way to what superposition says of it, provided that the rest then agree.
 */
export function mend(
  sources: PlayedSource[],
  segments: { source: number; paths: RawPath[]; spoiled: boolean }[],
  inputCount: number,
): Mended {
  const leftOut = new Set<number>();
  const indicesOf = (source: number): number[] =>
    [...segments.keys()].filter((k) => segments[k].source === source);
  const suspects: number[] = [];
  const paths = sources.map((_, source) => {
    const all = indicesOf(source);
    const clean = all.filter((k) => !segments[k].spoiled);
    if (clean.length === 0) suspects.push(source);
    else for (const k of all) if (segments[k].spoiled) leftOut.add(k);
    const used = clean.length > 0 ? clean : all;
    return segments[all[0]].paths.map((_, c) =>
      combinePaths(
        used.map((k) => segments[k].paths[c]),
        used.map(() => 1 / used.length),
      ),
    );
  });

  const checks = [...sources.keys()].filter((source) =>
    ["check", "direction"].includes(sources[source].role),
  );
  if (checks.length < 2 || sources.some(({ quadrature }) => quadrature)) return { paths, leftOut };
  const inputs = paths.map((row) => row.slice(0, inputCount));
  const deviationOf = (rows: RawPath[][]): number =>
    checkLinearity([{ sources, paths: rows }], gridHz).deviationPercent;
  const candidates = suspects.filter((source) => sources[source].role !== "sync");
  if (candidates.length > 1) return { paths, leftOut };
  const before = deviationOf(inputs);
  if (candidates.length === 0 && before <= SEARCH_PERCENT) return { paths, leftOut };

  const [best] = (candidates.length > 0 ? candidates : [...sources.keys()])
    .flatMap((source) => {
      const weights = weightsFor(sources, checks, source);
      if (!weights) return [];
      const row = inputs[source].map((own, c) => ({
        ...own,
        response: combine(
          inputs.map((other) => other[c].response),
          weights,
        ),
      }));
      const rows = inputs.with(source, row);
      // A unit that is overdriven or steers from one direction has not been disturbed.
      if (sources[source].role !== "output" && isGainChange(inputs[source], row)) return [];
      return [{ source, weights, deviation: deviationOf(rows) }];
    })
    .sort((a, b) => a.deviation - b.deviation);
  if (!best || best.deviation > Math.max(0.1 * before, SEARCH_PERCENT / 2)) return { paths, leftOut };

  const others = [...sources.keys()].filter((source) => best.weights[source] !== 0);
  paths[best.source] = paths[best.source].map((own, c) => {
    if (c >= inputCount) return own;
    const made = combinePaths(
      others.map((source) => inputs[source][c]),
      others.map((source) => best.weights[source]),
    );
    return {
      ...made,
      arrivalFrames: own.arrivalFrames,
      impulse: made.impulse ?? own.impulse,
      harmonics: null,
    };
  });
  for (const k of indicesOf(best.source)) leftOut.add(k);
  return { paths, leftOut };
}

/** The weights, by source, that give one source's response from the others': by least squares for an output. */
function weightsFor(sources: PlayedSource[], checks: number[], wanted: number): number[] | undefined {
  const weights = sources.map(() => 0);
  const { role, gains } = sources[wanted];
  if (role === "sync") return undefined;
  if (role !== "output") return weights.map((_, source) => gains[source] ?? 0);
  const power = sum(checks.map((check) => sources[check].gains[wanted] ** 2));
  if (power < LEAST_WEIGHT ** 2) return undefined;
  for (const check of checks) {
    weights[check] = sources[check].gains[wanted] / power;
    sources[check].gains.forEach((gain, output) => (weights[output] -= weights[check] * gain));
  }
  weights[wanted] = 0;
  return weights;
}

/** Whether the difference, where it is largest, follows the response as a gain would. Interference does not. */
function isGainChange(real: RawPath[], expected: RawPath[]): boolean {
  let [largest, coherence] = [0, 0];
  real.forEach(({ response }, c) => {
    const { re, im } = expected[c].response;
    for (let first = 0; first + 24 <= re.length; first += 12) {
      let [difference, level, along, across] = [0, 0, 0, 0];
      for (let i = first; i < first + 24 && gridHz[first] > 44; i++) {
        const [a, b] = [response.re[i] - re[i], response.im[i] - im[i]];
        difference += a * a + b * b;
        level += re[i] ** 2 + im[i] ** 2;
        along += a * re[i] + b * im[i];
        across += b * re[i] - a * im[i];
      }
      if (difference > largest)
        [largest, coherence] = [difference, (along ** 2 + across ** 2) / (difference * level)];
    }
  });
  return coherence > 0.8;
}

/** The weighted sum of paths to one port. */
function combinePaths(paths: RawPath[], weights: number[]): RawPath {
  const [first] = paths;
  if (paths.length === 1 && weights[0] === 1) return first;
  const impulses = paths.flatMap(({ impulse }) => impulse ?? []);
  const whole = impulses.length === paths.length;
  const samples = new Float32Array(whole ? impulses[0].samples.length : 0);
  impulses.forEach(({ samples: part }, k) => {
    for (let i = 0; i < samples.length; i++) samples[i] += weights[k] * part[i];
  });
  const harmonics = paths.flatMap((path) => (path.harmonics ? [path.harmonics] : []));
  return {
    response: combine(
      paths.map(({ response }) => response),
      weights,
    ),
    arrivalFrames: first.arrivalFrames,
    impulse: whole
      ? { ...impulses[0], samples, lateFrames: mean(impulses.map(({ lateFrames }) => lateFrames)) }
      : null,
    harmonics: harmonics[0]?.map((_, k) => average(harmonics.map((repeat) => repeat[k]))) ?? null,
  };
}
