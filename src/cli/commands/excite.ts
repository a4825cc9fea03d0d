import { InputError } from "../../errors.js";
import { loadRig } from "../../kinds/load.js";
import { findingLines } from "../../report/terminal/findings.js";
import { printable } from "../../text/quote.js";
import { excite } from "../../workflows/excite.js";
import type { CommonFlags, Outcome } from "../shell/context.js";

export function run([rigPath]: string[], { out }: CommonFlags): Outcome {
  if (out === undefined) throw new InputError("usage", "Name the file to write: --out stimulus.wav.");
  const written = excite(loadRig(rigPath), out);
  const { paths, channelCount, sampleRate, stimulusSeconds, levelDbfs, findings } = written;
  const text = [
    ...paths.map((path) => `Wrote ${printable(path)}`),
    `${channelCount} channels at ${sampleRate} Hz, ${stimulusSeconds.toFixed(1)} s, peaking at ${levelDbfs} dBFS.`,
    "Play channel n on output n at unity gain, and record from before its start until after its end.",
    ...findingLines(findings),
  ].join("\n");
  return { json: written, text };
}
