import type { Rig } from "../../rig/rig.js";
import { groupingsOf, inputPorts, isPaired, outputPorts } from "../../rig/wiring.js";

/** Which cable goes where for the rig's first take. */
export function firstCables(rig: Rig): { from: string; to: string }[] {
  const [first] = groupingsOf(rig);
  const unit = isPaired(rig) ? "amplifier" : "decoder";
  const heard =
    rig.kind === "chain" && rig.acoustic
      ? [{ from: "microphone", to: `input ${rig.speakers[0].input}` }]
      : inputPorts(rig, first).map(({ name, channel }) => ({
          from: `${unit} out ${name}`,
          to: `input ${channel}`,
        }));
  return [
    ...outputPorts(rig, isPaired(rig) ? undefined : first).map(({ name, channel }) => ({
      from: `output ${channel}`,
      to: `${unit} in ${name}`,
    })),
    ...heard,
    ...(rig.loopback ? [{ from: `output ${rig.loopback.output}`, to: `input ${rig.loopback.input}` }] : []),
  ];
}
