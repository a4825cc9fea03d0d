import { followedPhase } from "../../dsp/delay.js";
import { analysisGridHz, indicesInBand, nearestIndex } from "../../dsp/grid.js";
import { pseudoInverse } from "../../dsp/linalg.js";
import { divide, magnitudeAt, multiply, zeroResponse, type Response } from "../../dsp/spectrum.js";
import { median } from "../../dsp/statistics.js";
import { round, toDb, toDegrees } from "../../dsp/units.js";
import type { Cable, Rig } from "../../rig/rig.js";
import { isPaired } from "../../rig/wiring.js";
import { calibrationChannels } from "./patches.js";
import type { MeasuredCable } from "./record.js";

export type Side = "output" | "input";

export interface SolvedChannels {
  channels: { side: Side; channel: number }[];
  /** DAC · ADC for any pair, cabled or not. */
  pairOf(cable: Cable): Response;
  /** One channel against the median of its side. */
  deviationOf(side: Side, channel: number): Response;
  /** The worst disagreement of a redundant cable with the rest, from 20 Hz to 20 kHz. */
  closure: { gainDb: number; phaseDeg: number } | null;
}

/** A channel's response, up to one factor that outputs have and inputs lack, and the cables that led to it. */
interface Node {
  response: Response;
  route: MeasuredCable[];
}

const gridHz = analysisGridHz();
const keyOf = (side: Side, channel: number): number => (side === "output" ? -channel : channel);

/** Each cable says DAC · ADC; the cables must tie the rig's channels into one graph. */
export function solveChannels(allCables: MeasuredCable[], rig: Rig): SolvedChannels {
  const { outputs, inputs } = calibrationChannels(rig);
  const nodes = spanningTree(allCables, inputs[0]);
  const cables = allCables.filter(({ input }) => nodes.has(input));
  const product = ({ output, input }: Cable): Response =>
    multiply(nodes.get(-output)!.response, nodes.get(input)!.response);

  // The tree fits its own cables exactly, so what the others miss by is the closure error.
  const misfits = cables.map((cable) => logOf(divide(cable.response, product(cable))));
  const redundant = cables.length >= nodes.size;
  if (redundant) shareMisfits(nodes, cables, misfits);
  const audible = indicesInBand(gridHz, 20, 20_000);
  const worst = (part: "gain" | "phase"): number =>
    Math.max(...misfits.map((misfit) => Math.max(...audible.map((i) => Math.abs(misfit[part][i])))));

  const sides = { output: isPaired(rig) ? [] : outputs, input: inputs };
  const deviations = new Map<number, Response>();
  for (const side of ["output", "input"] as const) {
    const own = sides[side].map((channel) => nodes.get(keyOf(side, channel))!);
    againstMedian(own).forEach((response, k) =>
      deviations.set(keyOf(side, sides[side][k]), withError(response, own[k], own[0])),
    );
  }
  return {
    channels: [...deviations.keys()].map((key) => ({
      side: key < 0 ? "output" : "input",
      channel: Math.abs(key),
    })),
    pairOf: (cable) => withError(product(cable), nodes.get(-cable.output)!, nodes.get(cable.input)!),
    deviationOf: (side, channel) => deviations.get(keyOf(side, channel))!,
    closure: redundant
      ? { gainDb: round(toDb(Math.exp(worst("gain"))), 4), phaseDeg: round(toDegrees(worst("phase")), 3) }
      : null,
  };
}

/** DAC · ADC of two channels that these cables tie together. */
export const predictedPair = (cables: MeasuredCable[], { output, input }: Cable): Response =>
  spanningTree(cables, input).get(-output)!.response;

function spanningTree(cables: MeasuredCable[], rootInput: number): Map<number, Node> {
  const root = zeroResponse(gridHz.length);
  root.re.fill(1);
  const nodes = new Map<number, Node>([[rootInput, { response: root, route: [] }]]);
  // A Map's iterator also visits what is added meanwhile, which makes this a breadth-first search.
  for (const [key, node] of nodes) {
    for (const cable of cables) {
      const other = key === cable.input ? -cable.output : key === -cable.output ? cable.input : undefined;
      if (other === undefined || nodes.has(other)) continue;
      nodes.set(other, { response: divide(cable.response, node.response), route: [...node.route, cable] });
    }
  }
  return nodes;
}

/** Least squares on the logarithms, which are small by now and so need no unwrapping. */
function shareMisfits(nodes: Map<number, Node>, cables: MeasuredCable[], misfits: LogResponse[]): void {
  const keys = [...nodes.keys()];
  const incidence = cables.map(({ output, input }) =>
    keys.map((key) => (key === -output || key === input ? 1 : 0)),
  );
  pseudoInverse(incidence).forEach((weights, k) => {
    const share = (part: "gain" | "phase"): Float64Array =>
      gridHz.map((_, i) => weights.reduce((total, weight, c) => total + weight * misfits[c][part][i], 0));
    const node = nodes.get(keys[k])!;
    node.response = multiply(node.response, expOf({ gain: share("gain"), phase: share("phase") }));
  });
}

/** The relative errors of the cables between two channels add in power. */
function withError(response: Response, a: Node, b: Node): Response {
  const between = [...a.route, ...b.route].filter(
    (cable) => a.route.includes(cable) !== b.route.includes(cable),
  );
  const sigma = gridHz.map(
    (_, i) =>
      magnitudeAt(response, i) *
      Math.sqrt(
        between.reduce(
          (total, cable) => total + (cable.response.sigma[i] / magnitudeAt(cable.response, i)) ** 2,
          0,
        ),
      ),
  );
  return { ...response, sigma };
}

function againstMedian(nodes: Node[]): Response[] {
  const logs = nodes.map(({ response }) => {
    const relative = divide(response, nodes[0].response);
    const phase = followedPhase(relative, gridHz);
    // At 100 Hz no skew amounts to a quarter turn, so the phase there tells the polarity.
    const halfTurns = Math.round(phase[nearestIndex(gridHz, 100)] / Math.PI);
    return {
      gain: logOf(relative).gain,
      phase: phase.map((angle) => angle - halfTurns * Math.PI),
      inverted: halfTurns % 2 !== 0,
    };
  });
  const middle = (part: "gain" | "phase"): Float64Array =>
    gridHz.map((_, i) => median(logs.map((log) => log[part][i])));
  const [gain, phase] = [middle("gain"), middle("phase")];
  const mostInverted = logs.filter(({ inverted }) => inverted).length > logs.length / 2;
  return logs.map((log) =>
    expOf({
      gain: log.gain.map((value, i) => value - gain[i]),
      phase: log.phase.map((value, i) => value - phase[i] + (log.inverted === mostInverted ? 0 : Math.PI)),
    }),
  );
}

/** Nepers and radians. */
interface LogResponse {
  gain: Float64Array;
  phase: Float64Array;
}

function logOf(response: Response): LogResponse {
  return {
    gain: gridHz.map((_, i) => Math.log(magnitudeAt(response, i))),
    phase: gridHz.map((_, i) => Math.atan2(response.im[i], response.re[i])),
  };
}

function expOf({ gain, phase }: LogResponse): Response {
  return {
    re: gain.map((value, i) => Math.exp(value) * Math.cos(phase[i])),
    im: gain.map((value, i) => Math.exp(value) * Math.sin(phase[i])),
    sigma: new Float64Array(gain.length),
  };
}
