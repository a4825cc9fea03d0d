import type { Attach } from "../../rig/build.js";
import { checkWiring } from "../../rig/checks.js";
import type { DecoderSpeaker, DecoderRig, RigBase } from "../../rig/rig.js";
import { direction, layoutSpeakers, checkOneSource } from "../../rig/speakers.js";
import { RigProblem } from "../../rig/yaml/problem.js";
import { componentsOf } from "./components.js";
import type { DecoderFile } from "./keys.js";
import { referenceOf } from "./reference.js";

export function decoderRig(file: DecoderFile, common: RigBase, attach: Attach): DecoderRig {
  const { format, criteria, design } = file;
  const components = componentsOf(file);
  const speakers = decoderSpeakers(file, attach);
  const rig: DecoderRig = { kind: "decoder", ...common, format, components, speakers, criteria, design };
  checkWiring(rig, file);
  checkDecoder(rig);
  if (file.reference !== undefined) rig.reference = referenceOf(file.reference, rig, attach);
  return rig;
}

function decoderSpeakers(file: DecoderFile, attach: Attach): DecoderSpeaker[] {
  checkOneSource(file);
  if (!file.speakers) return layoutSpeakers(file, attach).map(({ speaker }) => speaker);
  const unmeasured = file.speakers.findIndex(({ distance, role }) => !role && distance === undefined);
  if (unmeasured >= 0 && file.speakers.some(({ distance, role }) => !role && distance !== undefined)) {
    throw new RigProblem(
      ["speakers", unmeasured, "distance"],
      "It is missing. Give every speaker a distance, or none.",
    );
  }
  return file.speakers.map(({ name, azimuth, elevation, distance, input, group, role }) => ({
    name,
    ...(role && { role }),
    ...direction(azimuth, elevation),
    ...(distance !== undefined && { distanceM: distance }),
    input,
    group,
  }));
}

function checkDecoder(rig: DecoderRig): void {
  if (rig.speakers.every(({ role }) => role))
    throw new RigProblem(
      ["speakers"],
      "Every one has a role, which leaves none to judge. Take role off the full-range speakers.",
    );
  if (rig.excitation.directions && rig.components.some(({ group }) => group !== rig.components[0].group)) {
    throw new RigProblem(
      ["excitation", "directions"],
      "A direction plays all components at once, but they are in several groups. Remove it, or the groups of outputs.",
    );
  }
  const { lfVelocityMin, lfVelocityMax } = rig.criteria;
  if (lfVelocityMin >= lfVelocityMax) {
    throw new RigProblem(
      ["criteria", "lfVelocityMin"],
      `It is ${lfVelocityMin}. Make it less than lfVelocityMax, ${lfVelocityMax}.`,
    );
  }
}
