import { readFileSync } from "node:fs";
import { join } from "node:path";
import { vi } from "vitest";
import { parseAmbdec } from "../../src/formats/ambdec/read.js";
import { measure } from "../../src/workflows/measure.js";
import { startJack } from "./jack.js";
import { crossover } from "./measurements.js";
import { rigFrom } from "./rigs.js";
import { scratchFolder } from "./scratch.js";

/** Runs this file in the real AmbDec and measures it through PortAudio, with the file as the rig's layout. */
export async function measureAmbdec(path, rigKeys = {}) {
  const text = readFileSync(path, "utf8");
  const file = parseAmbdec(text, path);
  const { acns, speakers } = file;
  const rig = rigFrom(
    {
      interface: { backend: "portaudio", device: "rig" },
      format: file.inputFormat,
      outputs: Object.fromEntries(acns.map((acn, c) => [`acn${acn}`, c + 1])),
      layout: "live.ambdec",
      loopback: { output: acns.length + 1, input: speakers.length + 1 },
      excitation: { seconds: 0.5 },
      ...rigKeys,
    },
    { attachments: { "live.ambdec": text } },
  );
  const jack = await startJack({
    ambdec: path,
    outputs: [...acns, "loop"],
    inputs: [...speakers.map(({ name }) => name), "loop"],
  });
  try {
    for (const [name, value] of Object.entries(jack.env)) vi.stubEnv(name, value);
    return { file, ...(await measure(rig, { outDir: join(scratchFolder(), "run") })) };
  } finally {
    vi.unstubAllEnvs();
    await jack.stop();
  }
}

/** The band split after the bilinear transform at 48 kHz. */
export function digitalCrossover(hz, crossoverHz, low, high) {
  const warped = (frequencyHz) => Math.tan((Math.PI * frequencyHz) / 48000);
  return crossover(warped(hz), warped(crossoverHz), low, high);
}
