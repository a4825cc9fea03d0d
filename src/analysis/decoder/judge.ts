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
import { modesOf } from "./filters/modes.js";
import { nfcFigures } from "./filters/nfc-fit.js";
import { fitOrder, type OrderFit, shelfOf } from "./filters/order-fit.js";
import { horizontalPolars, sphereMaps, verticalPolars } from "./plots/polars.js";
import { findingsOf, scopeMessage } from "./causes.js";
import { type Scene, sceneOf } from "./scene/scene.js";

function plotsOf(scene: Scene, velocity: OrderFit): Plots {
  const { measurement } = scene;
  const indices = plotIndices(measurement);
  return {
    frequenciesHz: indices.map((i) => round(measurement.frequenciesHz[i], 2)),
    responses: directionCurves(scene, indices),
    ratio: ratioCurves(measurement, velocity, indices),
    vectors: {
      terminals: vectorCurves(scene, "terminals", indices),
      listener: vectorCurves(scene, "listener", indices),
    },
    verticalPolars: verticalPolars(scene),
    maps: sphereMaps(scene),
  };
}

/** Is this decoder Ambisonic on this layout? The same input always gives the same result. */
export function judgeDecoder(measurement: DecoderMeasurement, rig: DecoderRig): Judgement {
  const velocity = fitOrder(measurement, modesOf(measurement, rig, 1), 1);
  const scene = sceneOf(measurement, rig, velocity.nfc);
  const acns = measurement.components.map(({ acn }) => acn);
  const best = bestEnergy(rig.speakers, scene.units, acns, scene.judged.sources);
  const energy = meanEnergy(scene, CRITERIA["hf-energy"].bandHz);
  const criteria = criteriaOf({ scene, energy, bestRE: best.meanRE }, rig.criteria);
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
      meanRE: figure(energy.meanRE, 4),
      bestRE: figure(best.meanRE, 4),
      bestWeights: best.weights.map((weight) => round(weight, 3)),
      message: scopeMessage(scene),
    },
    plots: plotsOf(scene, velocity),
  };
}
