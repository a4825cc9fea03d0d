// AMBIRIG_DESIGNS=300 AMBIRIG_FAULTS=10 runs every fault on every decoder.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { parseAmbdec } from "../../../src/formats/ambdec/read.js";
import { AMBDEC, presetFolder } from "../../support/ambdec-presets.js";
import { seededDecoder } from "../../support/plain-allrad.js";
import { missing } from "../../support/tools.js";
import { check, csvOf, FAULTS, levelOf, missOf, rigFor } from "./bench.js";

const DESIGNS = Number(process.env.AMBIRIG_DESIGNS ?? 20);
const FAULTS_EACH = Number(process.env.AMBIRIG_FAULTS ?? 1);

async function campaign(benches) {
  const kinds = Object.keys(FAULTS);
  const misses = [];
  for (const [k, { label, rig, unit }] of benches.entries()) {
    expect(check(rig, unit, { seed: k }), label).toMatchObject({ matches: true, named: [] });
    for (let f = 0; f < FAULTS_EACH; f++) {
      const miss = missOf(rig, unit, kinds[(k * FAULTS_EACH + f) % kinds.length], 100 * k + f);
      if (miss) misses.push(`${label}, ${miss}`);
    }
    // The test runner gives up on a worker that never answers.
    await new Promise((resolve) => setImmediate(resolve));
  }
  const count = benches.length * FAULTS_EACH;
  console.log(
    [`${benches.length} decoders: ${count - misses.length} of ${count} faults named.`, ...misses].join("\n"),
  );
  expect(misses.length / count).toBeLessThanOrEqual(0.01);
}

it("names faults in seeded AllRAD and energy-preserving decoders", async () => {
  const units = Array.from({ length: DESIGNS }, (_, k) => seededDecoder(k + 1));
  await campaign(units.map((unit, k) => ({ label: `seed ${k + 1}`, rig: rigFor(unit, csvOf(unit)), unit })));
}, 1_200_000);

/** What AmbDec does with a file, for SN3D signals. */
function unitOf({
  acns,
  speakers,
  bands,
  matrixFormat,
  crossoverHz,
  nfc,
  delayCompensation,
  levelCompensation,
}) {
  const [low, matrix = low] = bands.map(({ matrix, orderGains }) =>
    matrix.map((row) =>
      row.map(
        (gain, c) => gain * orderGains[Math.floor(Math.sqrt(acns[c]))] * levelOf(matrixFormat, acns[c]),
      ),
    ),
  );
  const metres = speakers.map(({ distanceM }) => distanceM);
  const [farthest, mean] = [Math.max(...metres), metres.reduce((a, b) => a + b) / metres.length];
  const stages = metres.map((own) => ({
    gain: levelCompensation ? own / farthest : 1,
    seconds: delayCompensation ? Math.round((48000 * (farthest - own)) / 340) / 48000 : 0,
    nfcHz: { none: 0, input: 1 / mean, output: 1 / own }[nfc] * (340 / (2 * Math.PI)),
  }));
  return { acns, speakers, low, matrix, crossoverHz: crossoverHz || 400, stages };
}

describe.skipIf(missing(AMBDEC))("AmbDec's presets", () => {
  it("have their faults named", async () => {
    const benches = readdirSync(presetFolder()).map((label) => {
      const text = readFileSync(join(presetFolder(), label), "utf8");
      const unit = unitOf(parseAmbdec(text, label));
      return { label, rig: rigFor(unit, text, label), unit };
    });
    await campaign(benches);
  }, 1_200_000);
});
