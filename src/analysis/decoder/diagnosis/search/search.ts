import { degreeOf } from "../../../../ambisonics/harmonics.js";
import { remembered } from "../../../../dsp/engines/remember.js";
import { clamp, rms, sum } from "../../../../dsp/statistics.js";
import { reassigned } from "./assignment.js";
import { likeliest, TIE, type Trial } from "./fault.js";
import type { Fit } from "./fit.js";
import { alignmentOf } from "./plausibility.js";
import { isModern, type Reference } from "./references.js";
import { evaluator, type Explanation, explanationsOf, type Node, type Problem } from "./score.js";
import { acnsOf, declaredWiring, reorderedWirings, type Wiring } from "./wiring.js";

/** Swaps are tried among this many of the speakers, and of the components, that fit worst. */
const SUSPECTS = 6;
/** What a swap must add to the alignment: about what one of speakers 20° apart does at first order. */
const LEAST_REPAIR = 0.06;
const LEAST_ROTATION_DEG = 2;

function swapsOf({ wiring, fit, evidence, reference, close }: Trial): Wiring[] {
  const pairsAmong = (misfits: number[], live: boolean[]): [number, number][] => {
    const worst = [...misfits.keys()]
      .filter((i) => live[i])
      .sort((a, b) => misfits[b] - misfits[a])
      .slice(0, SUSPECTS);
    const silent = [...live.keys()].filter((i) => !live[i]);
    return worst.flatMap((a, i) => [...worst.slice(i + 1), ...silent].map((b): [number, number] => [a, b]));
  };
  const swapped = (list: number[], [a, b]: [number, number]): number[] =>
    list.with(a, list[b]).with(b, list[a]);
  const acns = acnsOf(wiring);
  // A component that fits badly must not be hidden on an input that the layout has no use for.
  const lands = (from: number, to: number): boolean =>
    !evidence.liveComponents[from] || reference.column(acns[to]) !== null;
  // Designs differ most in how they share out the components of one degree, such as W, Z and R on a dome.
  const telling = ({ cables, expects }: Wiring): boolean =>
    close || cables.every((cable, c) => cable === c || degreeOf(expects[cable]) !== degreeOf(expects[c]));
  return [
    ...pairsAmong(fit.speakerMisfits, evidence.liveSpeakers).map((pair) => ({
      ...wiring,
      feeds: swapped(wiring.feeds, pair),
    })),
    ...pairsAmong(fit.componentMisfits, evidence.liveComponents)
      .filter(([a, b]) => lands(a, b) && lands(b, a))
      .map((pair) => ({ ...wiring, cables: swapped(wiring.cables, pair) }))
      .filter(telling),
  ];
}

/** The angle, within a quarter turn either way, that fits best. Half turns are left to the signs. */
function bestRotationDeg(fitAt: (degrees: number) => Fit): number {
  const misfitAt = remembered(12, (angle: number) => rms(fitAt(angle).speakerMisfits));
  const best = (angles: number[]): number => {
    const misfits = angles.map((angle) => misfitAt(angle));
    return angles[misfits.indexOf(Math.min(...misfits))];
  };
  let angle = best(Array.from({ length: 12 }, (_, i) => 15 * i - 75));
  for (let step = 7.5; step > 0.1; step /= 2) angle = best([angle, angle - step, angle + step]);
  return Math.abs(angle) < LEAST_ROTATION_DEG ? 0 : angle;
}

/**
 * The simplest explanations of a band, best first; none when nothing fits. It is a beam search over
 * wirings, one more swap at a time, which stops when a longer story could no longer win.
 */
export function explain(problem: Problem): Explanation[] {
  const { rig, references, close } = problem;
  const evaluate = evaluator(problem);
  const width = Math.round(clamp(600 / (rig.speakers.length * rig.components.length), 3, 12));
  const seen = new Set<string>();
  const visit = (wiring: Wiring, reference: Reference): Node[] => {
    const { feeds, reordered, rotationDeg } = wiring;
    const key = [references.indexOf(reference), feeds, acnsOf(wiring), reordered, rotationDeg].join(" ");
    return seen.size < seen.add(key).size ? [evaluate(wiring, reference)] : [];
  };
  const rotated = ({ trial: { wiring, reference } }: Node): Node[] => {
    const at = (rotationDeg: number): Wiring => ({ ...wiring, rotationDeg });
    return visit(at(bestRotationDeg((degrees) => evaluate(at(degrees), reference).trial.fit)), reference);
  };
  const byPromise = (a: Node, b: Node): number => a.misfit + a.wiringCost - b.misfit - b.wiringCost;

  let found: Explanation[] = [];
  let nodes = references.flatMap((reference) => visit(declaredWiring(rig), reference));
  const declaredMisfit = Math.min(...nodes.map(({ misfit }) => misfit));
  const aligned = (trial: Parameters<typeof alignmentOf>[0]): number => sum(alignmentOf(trial).speakers);
  // With few speakers, a swap of aliased components can turn one modern design into another.
  const trusted = close && !references.some(isModern);
  const asWired = trusted
    ? 0
    : Math.max(
        Math.abs(aligned({ ...problem, wiring: declaredWiring(rig) })),
        ...nodes.map(({ trial }) => aligned(trial)),
      );
  const repairs = ({ wiringCost, trial }: Node): boolean =>
    trusted ||
    wiringCost === 0 ||
    trial.wiring.rotationDeg !== 0 ||
    aligned(trial) > asWired + (close ? 0 : LEAST_REPAIR * wiringCost);
  let leastMisfit = Infinity;
  for (let depth = 0; nodes.length > 0; depth++) {
    nodes.sort(byPromise);
    const bound = (): number => (found[0]?.cost ?? Infinity) + TIE;
    for (const node of nodes) {
      // Where any design will do, a swap must earn its cost, and not merely tip a poor fit over the line.
      if ((node.fits || !close) && node.misfit + node.wiringCost <= bound() && repairs(node))
        found = likeliest([...found, ...explanationsOf(node, declaredMisfit)]);
    }
    // Beyond three faults, go on only while each step clearly helps.
    if (depth >= 3 && nodes[0].misfit > leastMisfit - 1) break;
    leastMisfit = Math.min(leastMisfit, nodes[0].misfit);

    const beam = nodes.filter(({ wiringCost }) => wiringCost + 1 <= bound()).slice(0, width);
    nodes = beam.flatMap((node, rank) => {
      const { reference } = node.trial;
      const leaps =
        depth > 0 ? [] : [...reorderedWirings(rig), ...(close && !node.fits ? [reassigned(node.trial)] : [])];
      const wirings = [...swapsOf(node.trial), ...leaps];
      const turned = close && !node.fits && (depth === 0 || rank < 2) ? rotated(node) : [];
      return [...turned, ...wirings.flatMap((wiring) => visit(wiring, reference))];
    });
  }
  return found[0]?.fits ? found : [];
}
