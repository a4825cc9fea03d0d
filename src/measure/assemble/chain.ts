import type { ChainRig } from "../../rig/rig.js";
import { whineFindings } from "../background/input-noise.js";
import type { ChainChannel, ChainMeasurement } from "../model/measurement.js";
import { distortionOfStrongest, noiseOf, routeOf, type Joined } from "./join.js";

export function assembleChain(rig: ChainRig, { parts, shared }: Joined): ChainMeasurement {
  const channels = rig.speakers.map((speaker): ChainChannel => {
    const expected = routeOf(
      parts.find((part) => part.inputGroup === speaker.group)!,
      speaker.output,
      speaker.input,
    );
    const { part, output } = expected;
    const received = part.inputs.map(({ channel }, input) => ({
      input: channel,
      path: part.correct.path(output, input),
    }));
    return {
      name: speaker.name,
      noise: noiseOf(expected, [received[expected.input].path.response]),
      received,
      distortion: distortionOfStrongest(part.inputs.map((_, input) => ({ part, output, input }))),
    };
  });
  const findings = [...shared.findings, ...whineFindings(channels, parts[0].excitation.levelDbfs)];
  return { ...shared, kind: "chain", channels, findings };
}
