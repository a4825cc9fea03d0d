import { readdirSync } from "node:fs";
import { writeRig } from "../support/rigs.js";

/** Every command, in an order in which each finds what it needs. */
export const SESSION = [
  "init new.yaml --kind chain --simulated",
  "devices",
  "calibrate decoder.yaml --fresh --allow-loud",
  "measure decoder.yaml --out run --strict --allow-loud",
  "measure decoder.yaml --out run",
  "excite decoder.yaml --out stimulus.wav",
  "analyze decoder.yaml run/capture.wav --out recording --strict",
  "report run --strict",
  "export run --ambdec run.ambdec --frd frd",
  "compare run recording --out comparison",
  "knob decoder.yaml --seconds 1 --tolerance 1",
  "knob decoder.yaml --auto --tolerance 1 --out knob",
  "scan decoder.yaml --out scan",
  "design decoder.yaml --out design --ambdec design.ambdec --iem iem.json",
  "verify chain.yaml --out chain --junit junit.xml",
  "verify room.yaml --out room",
  "verify chain.yaml --out later --baseline chain",
];

export function writeRigs(cwd) {
  const excitation = { seconds: 0.3 };
  const settings = [0.7, 0.9].map((position) => ({ name: `at ${position}`, position }));
  const bench = { backend: "simulated", realTime: false };
  writeRig(cwd, { interface: bench, excitation, settings, calibration: "cal.json" }, "decoder.yaml");
  writeRig(cwd, { kind: "chain", excitation }, "chain.yaml");
  const speakers = [1, 2].map((output) => ({ name: `S${output}`, output, input: 1, distance: 2 }));
  writeRig(cwd, { kind: "chain", excitation, speakers }, "room.yaml");
}

/** The path of every key in a document, as in `polars[].points[].rV`. */
function keysOf(value, path = "") {
  if (Array.isArray(value)) return value.flatMap((item) => keysOf(item, `${path}[]`));
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) => [
    `${path}.${key}`,
    ...keysOf(inner, `${path}.${key}`),
  ]);
}

/** What a script sees of one line of the session. `run(args)` is like `runCli`, in `cwd`. */
export async function outcomeOf(line, cwd, run) {
  const before = new Set(readdirSync(cwd, { recursive: true }));
  const { status, json } = await run([...line.split(" "), "--json"]);
  const files = readdirSync(cwd, { recursive: true }).filter((name) => !before.has(name));
  // The devices are the machine's own.
  const document = line === "devices" ? { ...json(), audio: [], serial: [] } : json();
  return {
    status,
    keys: [...new Set(keysOf(document))],
    files: files.map((name) => name.replaceAll("\\", "/")),
  };
}

/** The flags that `--help` names, each with `<>` if it takes a value. */
export const flagsOf = (help) =>
  [...help.matchAll(/^ {2}(?:-\w, )?(--[\w-]+)( <)?/gm)].map(
    ([, flag, value]) => flag + (value ? " <>" : ""),
  );
