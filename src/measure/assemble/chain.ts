import { axisChannels } from "../../rig/microphone.js";
import type { ChainRig } from "../../rig/rig.js";
import { whineFindings } from "../background/input-noise.js";
import type { ChainChannel, ChainMeasurement } from "../model/measurement.js";
import { distortionOfStrongest, noiseOf, routeOf, type Joined } from "./join.js";

export function assembleChain(rig: ChainRig, { parts, shared }: Joined): ChainMeasurement {
  const microphone = rig.bFormatMicrophone;
  const channels = rig.speakers.map((speaker): ChainChannel => {
    const expected = routeOf(
      parts.find((part) => part.inputGroup === speaker.group)!,
      speaker.output,
      speaker.input,
    );
    const { part, output } = expected;
    // Of a B-format microphone, W is the one that everything but the direction is read from.
    const routes = microphone ? [expected] : part.inputs.map((_, input) => ({ part, output, input }));
    const received = routes.map(({ input }) => ({
      input: part.inputs[input].channel,
      path: part.correct.path(output, input),
    }));
    const own = received.find(({ input }) => input === speaker.input)!;
    return {
      name: speaker.name,
      noise: noiseOf(expected, [own.path.response]),
      received,
      ...(microphone && {
        velocity: axisChannels(microphone).map((k) =>
          part.correct.path(output, routeOf(part, speaker.output, microphone.inputs[k]).input),
        ),
      }),
      distortion: distortionOfStrongest(routes),
    };
  });
  const findings = [...shared.findings, ...whineFindings(channels, parts[0].excitation.levelDbfs)];
  return { ...shared, kind: "chain", channels, findings };
}
