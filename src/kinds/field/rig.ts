import { unitVector } from "../../ambisonics/geometry.js";
import { round } from "../../dsp/units.js";
import { InputError } from "../../errors.js";
import { parseMicrophoneCalibration, type MicrophoneCalibration } from "../../formats/microphone.js";
import type { BenchConfig } from "../../rig/bench-schema.js";
import type { Attach } from "../../rig/build.js";
import { checkWiring } from "../../rig/checks.js";
import { type FieldMicrophone, type FieldRig } from "../../rig/field.js";
import { DEFAULT_CRITERIA, type RigBase } from "../../rig/rig.js";
import { MAX_SPEAKERS } from "../../rig/schema.js";
import { RigProblem } from "../../rig/yaml/problem.js";
import { decoderBehind } from "../decoder/behind.js";
import { componentsOf } from "../kind/components.js";
import { checkDirections } from "../kind/matrix.js";
import { MAX_PLACES, type FieldFile } from "./keys.js";

/** Nearer than this to a point source, its field has no bound. */
const LEAST_FROM_SOURCE_M = 0.02;

export function fieldRig(file: FieldFile, common: RigBase, attach: Attach): FieldRig {
  const listed = microphonesOf(file, attach);
  const shiftsM = shiftsOf(file);
  const axis = file.traverse?.axis === "y" ? "yM" : "xM";
  const rig: FieldRig = {
    kind: "field",
    ...common,
    bench: withMoves(common.bench, shiftsM),
    format: file.format,
    components: componentsOf(file),
    receivers:
      shiftsM?.flatMap((shiftM, g) =>
        listed.map((one) => ({
          ...one,
          name: `${one.name}-${g + 1}`,
          group: g + 1,
          [axis]: round(one[axis] + shiftM, 6),
        })),
      ) ?? listed,
    ...predictedFrom(file, common, attach),
    design: file.design,
    windowMs: file.acoustic?.windowMs,
  };
  checkWiring(rig, file, { inputKey: (i) => ["microphones", i % listed.length, "input"] });
  checkDirections(rig);
  checkSources(rig, listed.length);
  return rig;
}

function microphonesOf({ microphones }: FieldFile, attach: Attach): FieldMicrophone[] {
  const unmatched = microphones.findIndex(({ sensitivityDb }) => sensitivityDb === undefined);
  if (unmatched >= 0 && microphones.some(({ sensitivityDb }) => sensitivityDb !== undefined)) {
    throw new RigProblem(
      ["microphones", unmatched, "sensitivityDb"],
      "It is missing. Give every microphone a sensitivity, or none.",
    );
  }
  const files = new Map<string, MicrophoneCalibration>();
  return microphones.map(({ x, y, calibration: path, ...rest }, i) => {
    const key = ["microphones", i, "calibration"];
    try {
      if (path && !files.has(path))
        files.set(path, parseMicrophoneCalibration(attach(path, "microphone file", key), path));
    } catch (error) {
      throw error instanceof InputError ? new RigProblem(key, error.message) : error;
    }
    return { name: `M${i + 1}`, xM: x, yM: y, ...rest, ...(path && { calibration: files.get(path) }) };
  });
}

function shiftsOf({ traverse, microphones }: FieldFile): number[] | undefined {
  if (!traverse) return undefined;
  const grouped = microphones.findIndex(({ group }) => group !== 1);
  if (grouped >= 0) {
    const message = "traverse makes a group of each position. Remove the group, or traverse.";
    throw new RigProblem(["microphones", grouped, "group"], message);
  }
  const { from, to, step } = traverse;
  const steps = round(Math.abs(to - from) / step, 4);
  if (!Number.isInteger(steps))
    throw new RigProblem(["traverse", "to"], `It is ${steps} steps from ${from}. Make that a whole number.`);
  const most = Math.min(MAX_SPEAKERS, Math.floor(MAX_PLACES / microphones.length));
  if (steps >= most) {
    const message = `It gives ${steps + 1} positions, and the limit is ${most}. Take longer steps, or fewer.`;
    throw new RigProblem(["traverse", "step"], message);
  }
  return Array.from({ length: steps + 1 }, (_, i) => round(from + Math.sign(to - from) * i * step, 6));
}

/** A motor is sent to each shift in millimetres, which are GRBL's own unit. */
function withMoves(bench: BenchConfig, shiftsM: number[] | undefined): BenchConfig {
  if (!shiftsM || bench.knob?.controller === undefined) return bench;
  const { min, max } = bench.knob;
  const moves = shiftsM.map((shiftM, g) => ({
    inputGroup: g + 1,
    position: round(1000 * shiftM, 3),
    actions: [],
  }));
  const beyond = moves.find(({ position }) => position < min || position > max);
  if (beyond) {
    throw new RigProblem(
      ["traverse"],
      `It reaches ${beyond.position} mm, beyond the motor's travel of ${min} to ${max}. Shorten it, or give knob.min and knob.max in millimetres of shift.`,
    );
  }
  return { ...bench, groups: [...bench.groups, ...moves] };
}

function predictedFrom(
  file: FieldFile,
  common: RigBase,
  attach: Attach,
): Pick<FieldRig, "speakers" | "reference"> {
  if (file.inputs) throw new RigProblem(["inputs"], "Each microphone has its input. Remove it.");
  if (file.speakers ?? file.layout) {
    const { speakers, reference } = decoderBehind(
      { ...file, kind: "decoder", criteria: DEFAULT_CRITERIA },
      common,
      attach,
    );
    return { speakers, reference };
  }
  if (file.reference === undefined) return { speakers: [] };
  throw new RigProblem(["reference"], "It needs the loudspeakers' places. Add layout or speakers.");
}

function checkSources({ speakers, design, receivers }: FieldRig, listedCount: number): void {
  for (const source of [...speakers, { name: "the source", elevationDeg: 0, ...design.soundField }]) {
    const [x, y, z] = unitVector(source).map((part) => part * (source.distanceM ?? NaN));
    const inside = receivers.findIndex(({ xM, yM }) => Math.hypot(x - xM, y - yM, z) < LEAST_FROM_SOURCE_M);
    if (inside < 0) continue;
    const message = `${receivers[inside].name} stands in the very place of ${source.name}. Check both, in metres.`;
    throw new RigProblem(["microphones", inside % listedCount], message);
  }
}
