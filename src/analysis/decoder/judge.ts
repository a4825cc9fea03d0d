import { round } from "../../dsp/units.js";
import type { DecoderMeasurement } from "../../measure/model/measurement.js";
import type { DecoderRig } from "../../rig/rig.js";
import { bestEnergy } from "./criteria/best-energy.js";
import { CRITERIA, criteriaOf, verdictOf } from "./criteria/criteria.js";
import { directionCurves, plotIndices, ratioCurves, vectorCurves } from "./plots/curves.js";
import { figure } from "../rounding.js";
import type { Judgement } from "./result.js";
import type { Plots } from "./plots/plots.js";
import { meanEnergy } from "./criteria/mean-energy.js";
import { nfcFigures } from "./filters/nfc-fit.js";
import { fitVelocity, type OrderFit, shelfOf } from "./filters/order-fit.js";
import { horizontalPolars, sphereMaps, verticalPolars } from "./plots/polars.js";
import { findingsOf, scopeMessage } from "./causes.js";
import { type Scene, sceneOf } from "./scene/scene.js";
import type { Later } from "./scene/walk.js";

function plotsOf(scene: Scene, velocity: OrderFit): Later<Plots> {
  const { measurement } = scene;
  const indices = plotIndices(measurement);
  const curvesOf = (seen: Scene): Later<Plots["vectors"]> => {
    const terminals = vectorCurves(seen, "terminals", indices);
    const listener = vectorCurves(seen, "listener", indices);
    return () => ({ terminals: terminals(), listener: listener() });
  };
  const vectors = curvesOf(scene.ideal ? { ...scene, ideal: undefined } : scene);
  const againstIdeal = scene.ideal && curvesOf(scene);
  return () => ({
    frequenciesHz: indices.map((i) => round(measurement.frequenciesHz[i], 2)),
    responses: scene.panned ? [] : directionCurves(scene, indices),
    ratio: ratioCurves(measurement, velocity, indices),
    vectors: vectors(),
    ...(againstIdeal && { againstIdeal: againstIdeal() }),
    verticalPolars: verticalPolars(scene),
    maps: sphereMaps(scene),
  });
}

function bestOf(scene: Scene, { speakers }: DecoderRig): ReturnType<typeof bestEnergy> {
  const { measurement, ideal, units, judged } = scene;
  if (scene.panned) return { meanRE: NaN, weights: [] };
  const acns = measurement.components.map(({ acn }) => acn);
  if (!ideal) return bestEnergy(speakers, units, acns, judged.sources);
  return {
    meanRE: meanEnergy({ ...scene, judged: ideal }, CRITERIA["hf-energy"].bandHz)().meanRE,
    weights: [1, 1],
  };
}

/**
 * Is this decoder Ambisonic on this layout? The same input always gives the same result. A UHJ or stereo input
 * brings its own fit of `velocity`, and perhaps an `ideal` to be judged against.
 */
export function judgeDecoder(
  measurement: DecoderMeasurement,
  rig: DecoderRig,
  {
    velocity = fitVelocity(measurement, rig),
    ideal,
  }: { velocity?: OrderFit; ideal?: DecoderMeasurement } = {},
): Judgement {
  const scene = sceneOf(measurement, rig, velocity.nfc, ideal);
  const best = bestOf(scene, rig);
  const plots = plotsOf(scene, velocity);
  const energy = meanEnergy(scene, CRITERIA["hf-energy"].bandHz);
  const criteria = criteriaOf({ scene, energy, bestRE: best.meanRE }, rig);
  const nfc = nfcFigures(velocity.nfc, rig.speedOfSoundMps);
  const shelf = shelfOf(measurement, velocity);
  return {
    verdict: verdictOf(criteria),
    criteria,
    findings: findingsOf(scene, rig, velocity, { criteria, nfc, shelf }),
    nfc,
    shelf,
    polars: horizontalPolars(scene, "terminals"),
    listenerPolars: horizontalPolars(scene, "listener"),
    scope: {
      basis: measurement.directions.length ? "directions" : "superposition",
      azimuthDeg: scene.region.azimuthDeg,
      elevationDeg: scene.region.elevationDeg,
      distances: scene.distances,
      meanRE: figure(energy().meanRE, 4),
      bestRE: figure(best.meanRE, 4),
      bestWeights: best.weights.map((weight) => round(weight, 3)),
      message: scopeMessage(scene),
    },
    plots: plots(),
  };
}
