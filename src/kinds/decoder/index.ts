import { horizontalDirections, type Direction } from "../../ambisonics/geometry.js";
import { orderOf, degreeOf } from "../../ambisonics/harmonics.js";
import { compareDecoders } from "../../analysis/compare/kinds/decoder.js";
import { analyseDecoder } from "../../analysis/decoder/analyse.js";
import type { DecoderResult } from "../../analysis/decoder/result.js";
import { assembleDecoder } from "../../measure/assemble/decoder.js";
import type { DecoderMeasurement } from "../../measure/model/measurement.js";
import type { Source } from "../../measure/stimulus/plan.js";
import type { Programme } from "../../measure/stimulus/planner.js";
import { decoderSections } from "../../report/pages/compare/decoder.js";
import { renderDecoderReport } from "../../report/pages/decoder.js";
import { decoderText } from "../../report/terminal/decoder.js";
import type { DecoderRig } from "../../rig/rig.js";
import type { Grouping } from "../../rig/wiring.js";
import type { Kind } from "../kind/kind.js";
import { decoderKeys, type DecoderFile } from "./keys.js";
import { decoderRig } from "./rig.js";

/** Off every axis and symmetry, so that each one drives all components at once. */
const CHECK_DIRECTIONS: Direction[] = [
  { azimuthDeg: 37, elevationDeg: 17 },
  { azimuthDeg: 161, elevationDeg: -28 },
  { azimuthDeg: -73, elevationDeg: 48 },
];

function programme({ format, components, excitation }: DecoderRig, grouping: Grouping): Programme {
  const outputs = components
    .filter(({ group }) => group === grouping.outputGroup)
    .map(({ name, output, acn }) => ({ name, channel: output, acn }));
  const flat = outputs.every(({ acn }) => Math.abs(degreeOf(acn)) === orderOf(acn));
  const encoded = excitation.directions
    ? horizontalDirections(excitation.directions).map((direction): Source => ({
        role: "direction",
        ...direction,
      }))
    : CHECK_DIRECTIONS.map(({ azimuthDeg, elevationDeg }): Source => ({
        role: "check",
        azimuthDeg,
        elevationDeg: flat ? 0 : elevationDeg,
      }));
  return { subject: "decoder", format, outputs, encoded };
}

/** A matrix of transfer functions from B-format components to speaker feeds. */
export const decoder: Kind<DecoderFile, DecoderRig, DecoderMeasurement, DecoderResult> = {
  name: "decoder",
  command: "measure",
  keys: decoderKeys,
  rigOf: decoderRig,
  programme,
  assemble: assembleDecoder,
  columns: ({ measurement: { components, speakers, paths } }) =>
    components.map(({ name: driven }, c) => ({
      driven,
      rows: speakers.map(({ name: speaker }, s) => ({ speaker, path: paths[s][c] })),
    })),
  namedPaths: ({ components, speakers, paths }) =>
    speakers.flatMap((speaker, s) =>
      components.map((component, c) => ({
        name: `${speaker.name}-${component.name}`,
        title: `Component ${component.name} to speaker ${speaker.name}`,
        path: paths[s][c],
      })),
    ),
  analyse: ({ measurement, rig, provenance }) => analyseDecoder(measurement, rig, provenance),
  passed: ({ verdict, findings, reference }) =>
    verdict === "ambisonic" &&
    reference?.matches !== false &&
    findings.every(({ severity }) => severity !== "error"),
  text: decoderText,
  page: renderDecoderReport,
  compare(stored) {
    const runs = stored.map((run) => ({ ...run, result: decoder.analyse(run, run.folder) }));
    const differences = compareDecoders(runs);
    return { ...differences, plots: decoderSections(runs, differences.overlays) };
  },
};
