import { HORIZONTAL_ACNS } from "../../ambisonics/region.js";
import { reproducibleAcns } from "../../ambisonics/decoder.js";
import { isTwoChannelUhj } from "../../ambisonics/uhj.js";
import type { Attach } from "../../rig/build.js";
import { checkWiring } from "../../rig/checks.js";
import type { DecoderRig, DecoderSpeaker, RigBase } from "../../rig/rig.js";
import { checkOneSource, direction, layoutSpeakers } from "../../rig/speakers.js";
import { RigProblem } from "../../rig/yaml/problem.js";
import { componentsOf } from "../kind/components.js";
import { checkDirections } from "../kind/matrix.js";
import { inputsOf } from "./inputs.js";
import type { DecoderKeys } from "./keys.js";
import { referenceOf } from "./reference.js";

export function decoderRig(file: DecoderKeys, common: RigBase, attach: Attach): DecoderRig {
  const { format, criteria, design } = file;
  const inputs =
    format === "uhj" || format === "stereo"
      ? { format: "fuma" as const, encoding: format, components: inputsOf(file, format) }
      : { format, components: componentsOf({ ...file, format }) };
  const speakers = decoderSpeakers(file, attach);
  const rig: DecoderRig = { kind: "decoder", ...common, ...inputs, speakers, criteria, design };
  checkWiring(rig, file);
  checkDirections(rig);
  checkDecoder(rig);
  if (file.reference !== undefined) rig.reference = referenceOf(file.reference, rig, attach);
  return rig;
}

function decoderSpeakers(file: DecoderKeys, attach: Attach): DecoderSpeaker[] {
  checkOneSource(file);
  if (!file.speakers) return layoutSpeakers(file, attach).map(({ speaker }) => speaker);
  const unmeasured = file.speakers.findIndex(({ distance, role }) => !role && distance === undefined);
  if (unmeasured >= 0 && file.speakers.some(({ distance, role }) => !role && distance !== undefined)) {
    throw new RigProblem(
      ["speakers", unmeasured, "distance"],
      "It is missing. Give every speaker a distance, or none.",
    );
  }
  return file.speakers.map(({ name, azimuth, elevation, distance, input, group, role }, i) => ({
    name,
    ...(role && { role }),
    ...direction(azimuth, elevation),
    ...(distance !== undefined && { distanceM: distance }),
    input: input ?? missingInput(i),
    group,
  }));
}

function missingInput(speaker: number): never {
  throw new RigProblem(
    ["speakers", speaker, "input"],
    "It is missing. Add the interface input that captures it.",
  );
}

function checkDecoder(rig: DecoderRig): void {
  if (rig.speakers.every(({ role }) => role))
    throw new RigProblem(
      ["speakers"],
      "Every one has a role, which leaves none to judge. Take role off the full-range speakers.",
    );
  const fullRange = rig.speakers.filter(({ role }) => !role);
  if (isTwoChannelUhj(rig) && reproducibleAcns(fullRange, HORIZONTAL_ACNS).length < HORIZONTAL_ACNS.length)
    throw new RigProblem(
      ["speakers"],
      "They do not surround the listener, so there is no ideal UHJ decoder to judge against. List them all, in groups if inputs are short.",
    );
  const { lfVelocityMin, lfVelocityMax } = rig.criteria;
  if (lfVelocityMin >= lfVelocityMax) {
    throw new RigProblem(
      ["criteria", "lfVelocityMin"],
      `It is ${lfVelocityMin}. Make it less than lfVelocityMax, ${lfVelocityMax}.`,
    );
  }
}
