import { mkdirSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { stringify } from "yaml";
import { parseRig } from "../../src/kinds/load.js";

/** The papers' first-order rectangle on the simulated bench. */
const DECODER = {
  version: 1,
  name: "Test rig",
  sampleRate: 48000,
  interface: { backend: "simulated" },
  format: "fuma",
  outputs: { W: 1, X: 2, Y: 3 },
  loopback: { output: 4, input: 5 },
  speakers: [
    { name: "LF", azimuth: 30, distance: 2, input: 1 },
    { name: "RF", azimuth: -30, distance: 2, input: 2 },
    { name: "RB", azimuth: -150, distance: 2, input: 3 },
    { name: "LB", azimuth: 150, distance: 2, input: 4 },
  ],
};

const CHAIN = {
  ...DECODER,
  kind: "chain",
  format: undefined,
  outputs: undefined,
  loopback: { output: 5, input: 5 },
  speakers: DECODER.speakers.map((speaker) => ({ ...speaker, output: speaker.input })),
};

/**
 * The YAML of DECODER, or of CHAIN for `kind: "chain"`, with the top-level keys of `keys` in place of theirs.
 * `undefined` removes a key, as in `{ loopback: undefined }`; `layout` replaces `speakers`, and `order` `outputs`.
 */
export function rigText(keys = {}) {
  return stringify({
    ...(keys.kind === "chain" ? CHAIN : DECODER),
    ...(keys.layout && { speakers: undefined }),
    ...(keys.order && { outputs: undefined }),
    ...keys,
  });
}

/** The Rig of `rigText(keys)`. `attachments` holds the text of the files that it names. */
export function rigFrom(keys = {}, { folder = tmpdir(), attachments = {} } = {}) {
  return parseRig({ folder, text: rigText(keys), attachments }, "rig.yaml");
}

/** Writes `rigText(keys)` into `folder`, and returns the file's path. */
export function writeRig(folder, keys = {}, name = "rig.yaml") {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, name), rigText(keys));
  return join(folder, name);
}
