import { aimText, offsetText } from "../../../analysis/chain/directions/stance.js";
import type { ChainResult, Room } from "../../../analysis/chain/result/result.js";
import { csvText } from "../../../formats/csv.js";
import { printable } from "../../../text/quote.js";

export const LAYOUT_FILE = "layout.csv";

/** The room as a table that `layout` takes. It says in comments what a reader must know to trust it. */
export function layoutTable({ channels, provenance }: ChainResult, { microphone, speakers }: Room): string {
  const [aim, offset] = [aimText(microphone), offsetText(microphone)];
  const timed = speakers.every(
    ({ measured: { distanceM } }) => distanceM && distanceM >= 0.1 && distanceM <= 100,
  );
  const missing = channels.filter(({ name }) => !speakers.some((speaker) => speaker.name === name));
  // Groups share outputs, so that only the rig's order is left to number the channels.
  const grouped = new Set(channels.map(({ output }) => output)).size < channels.length;
  const comments = [
    `${provenance.simulated ? "Simulated" : "Measured"} by ambirig. Each channel is ${grouped ? "a place in the rig's list" : "an output"}, as it is cabled now.`,
    timed
      ? "Distances are times of flight: latency and delay trims lengthen them."
      : "There are no distances: they need a loopback, and the right acoustic.latencyUs.",
    aim && `The microphone ${aim}, which is taken out.`,
    offset && `Positions are from the microphone, which ${offset}.`,
    ...missing.map(({ name }) => `Left out, with no direction: ${printable(name)}`),
  ];
  const rows = speakers.map(({ output, name, measured }) => [
    grouped ? 1 + channels.findIndex((channel) => channel.name === name) : output,
    name,
    measured.azimuthDeg,
    measured.elevationDeg,
    ...(timed ? [measured.distanceM] : []),
  ]);
  const header = ["channel", "name", "azimuth", "elevation", ...(timed ? ["distance"] : [])];
  return comments.flatMap((line) => (line ? `# ${line}\n` : [])).join("") + csvText([header, ...rows]);
}
