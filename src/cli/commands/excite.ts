import { InputError } from "../../errors.js";
import { loadRig } from "../../kinds/load.js";
import { findingLines } from "../../report/terminal/findings.js";
import type { Rig } from "../../rig/rig.js";
import { type Grouping, groupingsOf, inputPorts, outputPorts } from "../../rig/wiring.js";
import { columns } from "../../text/columns.js";
import { printable } from "../../text/quote.js";
import { excite } from "../../workflows/excite.js";
import type { CommonFlags, Outcome } from "../shell/context.js";

export function run([rigPath]: string[], { out }: CommonFlags): Outcome {
  if (out === undefined) throw new InputError("usage", "Name the file to write: --out stimulus.wav.");
  const rig = loadRig(rigPath);
  const written = excite(rig, out);
  const takes = groupingsOf(rig);
  const { paths, channelCount, sampleRate, stimulusSeconds, levelDbfs, findings } = written;
  const text = [
    ...paths.map((path) => `Wrote ${printable(path)}`),
    `${channelCount} channels at ${sampleRate} Hz, ${stimulusSeconds.toFixed(1)} s${takes.length > 1 ? " in all" : ""}, peaking at ${levelDbfs} dBFS.`,
    "Play channel n on output n at unity gain, and record from before its start until after its end.",
    ...(takes.length > 1 ? takeLines(rig, takes) : []),
    ...findingLines(findings),
  ].join("\n");
  return { json: written, text };
}

/** Nothing in a recording says which cables were in, so `analyze` goes by this order. */
function takeLines(rig: Rig, takes: Grouping[]): string[] {
  const names = (ports: { name: string }[]): string =>
    printable(
      ports.length > 6
        ? `${ports[0].name} to ${ports.at(-1)?.name}`
        : ports.map(({ name }) => name).join(" "),
    );
  const rows = takes.map((take, k) => [
    `Take ${k + 1}`,
    names(outputPorts(rig, take)),
    "→",
    names(inputPorts(rig, take)),
  ]);
  return ["Record a file for each take, in this order:", ...columns(rows, { align: "l" })];
}
