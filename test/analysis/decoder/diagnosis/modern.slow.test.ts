// MODERN_DECODERS=300 gives the figures in docs/diagnosis.md.
import { expect, it } from "vitest";
import { seededDecoder } from "../../../support/plain-allrad.js";
import { accusations, diagnosed, unknownDecoder } from "./modern.js";

const COUNT = Number(process.env.MODERN_DECODERS ?? 30);
const FIRST_SEED = 5000;

it.each([
  ["AllRAD and energy-preserving", seededDecoder, COUNT],
  ["energy-limited and power-panned", unknownDecoder, COUNT / 3],
])(
  "accuses no sound %s design",
  (_, decoderOf, count) => {
    const seeds = Array.from({ length: count }, (_, i) => FIRST_SEED + i);
    const accused = seeds.flatMap((seed) =>
      accusations(diagnosed(decoderOf(seed), { seed, format: seed % 5 ? "ambix" : "n3d" })).map(
        (text) => `${seed}: ${text}`,
      ),
    );
    expect(accused).toEqual([]);
  },
  3_600_000,
);
