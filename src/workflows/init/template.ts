import { stringify } from "yaml";
import { round } from "../../dsp/units.js";
import type { LayoutSpeaker } from "../../formats/layout-file.js";
import { RIG_VERSION } from "../../rig/schema.js";
import type { InitOptions } from "./choices.js";
import type { Fit } from "./fit.js";

export interface Draft extends InitOptions {
  /** Where an editor finds the JSON Schema. */
  schemaLocation: string;
  calibration: string;
  /** Their names; none in a chain. */
  components: string[];
  speakers: LayoutSpeaker[];
  fit: Fit;
}

/** On one line, with text quoted where YAML needs it. Keys that are undefined are left out. */
const flow = (value: unknown): string =>
  stringify(value, { collectionStyle: "flow", lineWidth: 0, aliasDuplicateObjects: false }).trim();

function interfaceLines(draft: Draft): string {
  const { simulated, reference, device = "YOUR INTERFACE", inputDevice, hostApi } = draft;
  if (simulated) {
    return `# The built-in bench, which needs no hardware. For an audio interface that \`ambirig devices\` lists:
# interface: { backend: portaudio, device: UMC1820 }
interface: ${flow({ backend: "simulated", unit: reference && "reference" })}`;
  }
  const names = inputDevice === undefined ? { device } : { outputDevice: device, inputDevice };
  return `# \`ambirig devices\` lists the audio interfaces. Give yours by its name, or a unique part of it.
interface: ${flow({ backend: "portaudio", ...names, hostApi })}`;
}

function componentLines({ format, components, fit }: Draft): string {
  const grouped = fit.outputs.some(({ group }) => group > 1);
  const outputs = fit.outputs.map(({ channel, group }) => (grouped ? { output: channel, group } : channel));
  const map = grouped
    ? components.map((name, i) => `\n  ${name}: ${flow(outputs[i])}`).join("")
    : ` ${flow(Object.fromEntries(components.map((name, i) => [name, outputs[i]])))}`;
  return `# What the decoder expects (fuma, ambix, n3d, uhj or stereo), and the interface output that feeds each component.
format: ${format}
outputs:${map}`;
}

function speakerLines({ kind, microphone, speakers, fit }: Draft): string {
  const grouped = fit.inputs.some(({ group }) => group > 1);
  const rows = speakers.map(({ name, azimuthDeg, elevationDeg, distanceM }, i) => ({
    name,
    azimuth: round(azimuthDeg, 4),
    elevation: round(elevationDeg, 4) || undefined,
    distance: distanceM && round(distanceM, 4),
    output: kind === "chain" ? fit.outputs[i].channel : undefined,
    input: fit.inputs[i].channel,
    group: grouped ? fit.inputs[i].group : undefined,
  }));
  const heard = microphone ? "the microphone's input" : "the input that captures each one's feed";
  return `# Where the speakers stand${kind === "chain" ? ", their interface outputs" : ""}, and ${heard}.
# Azimuth is in degrees, counter-clockwise from the front. Distance is in metres.
speakers:${rows.map((row) => `\n  - ${flow(row)}`).join("")}`;
}

const LIMITS = `# How far a channel may be from the median gain and delay, and its most distortion at 1 kHz.
limits: { gainDb: 0.5, delayUs: 10, thdPercent: 0.1 }`;

/** A commented rig file that loads as it is. */
export function rigTemplate(draft: Draft): string {
  const { kind, microphone, sampleRate, fit, schemaLocation, calibration } = draft;
  const parts = [
    `# yaml-language-server: $schema=${schemaLocation}
# A rig file for ambirig. Channels count from 1, and paths are relative to this file.
version: ${RIG_VERSION}
kind: ${kind}
name: ${kind === "chain" ? "My DAC and amplifiers" : "My decoder"}
sampleRate: ${sampleRate}`,
    interfaceLines(draft),
    kind === "decoder" && componentLines(draft),
    draft.reference &&
      `# The decoder's own file, to check it against. Its outputs are the speakers below, in order.
reference: ${JSON.stringify(draft.reference)}`,
    fit.loopback &&
      `# A cable from an output straight to an input. It stays in, as the reference for time and gain.
loopback: ${flow(fit.loopback)}`,
    speakerLines(draft),
    kind === "chain" && !microphone && LIMITS,
    `# The test signal (sweep, mls or impulse) and its peak level. Turn any amplifiers down at first.
excitation: { type: sweep, levelDbfs: -20 }`,
    !microphone &&
      `# \`ambirig calibrate\` writes this file, which takes the interface's own errors out of the results.
calibration: ${JSON.stringify(calibration)}`,
  ];
  return `${parts.filter(Boolean).join("\n\n")}\n`;
}
