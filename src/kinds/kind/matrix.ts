// What the kinds that play B-format have in common.
import { horizontalDirections, type Direction } from "../../ambisonics/geometry.js";
import { degreeOf, orderOf } from "../../ambisonics/harmonics.js";
import type { Matrix, NamedPath } from "../../measure/model/measurement.js";
import type { Source, Subject } from "../../measure/stimulus/plan.js";
import type { Programme } from "../../measure/stimulus/planner.js";
import type { MatrixRig } from "../../rig/rig.js";
import type { Grouping } from "../../rig/wiring.js";
import { RigProblem } from "../../rig/yaml/problem.js";
import type { ResponseColumn } from "../../store/response-files.js";

/** Off every axis and symmetry, so that each one drives all components at once. */
const CHECK_DIRECTIONS: Direction[] = [
  { azimuthDeg: 37, elevationDeg: 17 },
  { azimuthDeg: 161, elevationDeg: -28 },
  { azimuthDeg: -73, elevationDeg: 48 },
];

/** Each component alone, then encoded directions. */
export const matrixProgramme =
  (subject: Subject) =>
  ({ format, components, excitation }: MatrixRig, grouping: Grouping): Programme => {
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
    return { subject, format, outputs, encoded };
  };

export const matrixPaths = {
  columns: ({ measurement: { components, speakers, paths } }: { measurement: Matrix }): ResponseColumn[] =>
    components.map(({ name: driven }, c) => ({
      driven,
      rows: speakers.map(({ name: speaker }, s) => ({ speaker, path: paths[s][c] })),
    })),
  namedPaths: ({ components, speakers, paths }: Matrix): NamedPath[] =>
    speakers.flatMap((speaker, s) =>
      components.map((component, c) => ({
        name: `${speaker.name}-${component.name}`,
        title: `Component ${component.name} to speaker ${speaker.name}`,
        path: paths[s][c],
      })),
    ),
};

export function checkDirections(rig: MatrixRig): void {
  if (rig.excitation.directions && rig.components.some(({ group }) => group !== rig.components[0].group)) {
    throw new RigProblem(
      ["excitation", "directions"],
      "A direction plays all components at once, but they are in several groups. Remove it, or the groups of outputs.",
    );
  }
}
