import type { CalibrationSummary, Provenance } from "../../measure/model/provenance.js";
import type { Excitation } from "../../rig/rig.js";
import { facts } from "./blocks.js";
import { counted, dateText } from "../../text/numbers.js";
import { fixed } from "../../text/typeset.js";
import type { Html } from "./html.js";

const BACKENDS: Record<Provenance["backend"], string> = {
  portaudio: "live, through PortAudio",
  command: "file to file, through a program",
  simulated: "simulated bench",
  recording: "from a recording",
};

const SIGNALS: Record<Excitation["type"], string> = {
  sweep: "Exponential sine sweep",
  mls: "Maximum-length sequence",
  impulse: "Impulses",
};

function excitationText({ type, levelDbfs, averages, directions }: Excitation): string {
  const parts = [`${SIGNALS[type]} at ${fixed(levelDbfs, 0, "dBFS")} peak`];
  if (averages > 1) parts.push(counted(averages, "average"));
  if (directions) parts.push(`${counted(directions, "direction")} measured`);
  return parts.join(", ");
}

function calibrationText(calibration: CalibrationSummary | null): string {
  if (!calibration) return "None applied";
  const side = calibration.applied === "inputs" ? ", inputs only" : "";
  return `${calibration.device}, made ${dateText(calibration.date)}${side}`;
}

/** The rig, interface, excitation, calibration, date and software version of a run. */
export function provenanceBlock(provenance: Provenance): Html {
  const { rigName, device, backend, simulated, sampleRate, excitation, calibration } = provenance;
  const origin = BACKENDS[backend] + (simulated && backend !== "simulated" ? ", simulated" : "");
  return facts([
    ["Rig", rigName],
    ["Interface", device && device !== origin ? `${device} (${origin})` : origin],
    ["Sample rate", `${sampleRate / 1000} kHz`],
    ["Excitation", excitationText(excitation)],
    ["Calibration", calibrationText(calibration)],
    ["Date", dateText(provenance.date)],
    ["Software", `ambirig ${provenance.softwareVersion}`],
  ]);
}
