import { statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import * as z from "zod";
import type { Baseline } from "../analysis/chain/baseline/changes.js";
import { InputError } from "../errors.js";
import { withFileErrors } from "../io/file-error.js";
import { RUN_FILES } from "./run-folder.js";
import { parseStored } from "../io/json.js";
import { readText } from "../io/text.js";
import type { ChainRig } from "../rig/rig.js";
import { listOf } from "../text/lists.js";

/** In the run folder, so that `report` can compare again anywhere. */
export const BASELINE_FILE = "baseline.json";

const FIX = "Name the folder of an earlier `ambirig verify` of this rig.";

const numbers = z.array(z.number());
const figure = z.number().nullable();
const matrix = z.array(z.array(figure));
const curve = { magnitudeDb: numbers, phaseDeg: numbers };

/** The keys of result.json that a comparison reads. What is left of it is a run folder's baseline.json. */
const baselineSchema = z
  .object({
    schemaVersion: z.literal(1),
    kind: z.literal("chain"),
    passed: z.boolean(),
    provenance: z.object({
      rigName: z.string(),
      date: z.string(),
      simulated: z.boolean(),
      sampleRate: z.number(),
      excitation: z.object({ levelDbfs: z.number() }),
      calibration: z.object({ date: z.string() }).nullable(),
    }),
    acoustic: z
      .object({ windowMs: z.number().min(1).max(100), microphone: z.string().nullable() })
      .nullable(),
    timing: z.object({ origin: z.enum(["loopback", "responses"]) }),
    frequenciesHz: numbers.min(1),
    median: z.object(curve).nullable(),
    crosstalk: z.array(z.object({ frequencyHz: z.number(), levelDb: matrix, floorDb: matrix })),
    channels: z.array(
      z.object({
        name: z.string(),
        measuredInput: figure,
        gainDb: figure,
        delayUs: figure,
        polarity: z.literal([1, -1]).nullable(),
        polarityBasis: z.enum(["bass", "fellow", "majority", "unknown"]).nullish(),
        thdPercent: figure,
        azimuthDeg: figure.optional(),
        elevationDeg: figure.optional(),
        directionUncertaintyDeg: figure.optional(),
        noiseDbfs: z.number(),
        humDbfs: figure,
        response: z.object({ ...curve, uncertaintyDb: numbers }).nullable(),
        bass: z
          .object({ ...curve, uncertaintyDb: numbers, frequenciesHz: numbers.min(1) })
          .refine((bass) => Object.values(bass).every(({ length }) => length === bass.frequenciesHz.length))
          .nullish(),
        checks: z.array(z.object({ id: z.string(), uncertainty: figure })),
      }),
    ),
  })
  .refine(
    ({ frequenciesHz, median, channels, crosstalk }) =>
      [median, ...channels.map(({ response }) => response)]
        .flatMap((curves) => Object.values<number[]>(curves ?? {}))
        .every(({ length }) => length === frequenciesHz.length) &&
      crosstalk
        .flatMap(({ levelDb, floorDb }) => [levelDb, floorDb, ...levelDb, ...floorDb])
        .every(({ length }) => length === channels.length),
    "a curve or a matrix has the wrong length",
  );

function parseBaseline(path: string): Baseline {
  const text = readText(path, "baseline");
  const format = { what: "baseline", versionKey: "schemaVersion", version: 1, fix: FIX };
  const { kind } = parseStored(text, path, { ...format, schema: z.object({ kind: z.unknown() }) });
  if (kind === "chain") return parseStored(text, path, { ...format, schema: baselineSchema });
  throw new InputError("baseline-mismatch", `The baseline ${path} is not the result of a chain. ${FIX}`);
}

/** Why this rig cannot be compared with the baseline at all. */
function mismatchOf({ acoustic, provenance, channels }: Baseline, rig: ChainRig): string | undefined {
  const mode = (isAcoustic: unknown): string => (isAcoustic ? "acoustic" : "electrical");
  if (mode(acoustic) !== mode(rig.acoustic))
    return `is ${mode(acoustic)}, and the rig is ${mode(rig.acoustic)}`;
  if (provenance.sampleRate !== rig.sampleRate) {
    return `was measured at ${provenance.sampleRate} Hz, and the rig runs at ${rig.sampleRate} Hz`;
  }
  const names = channels.map(({ name }) => name);
  if (rig.speakers.some(({ name }) => names.includes(name))) return undefined;
  return `has the channels ${listOf(names)}, and the rig has none of these names`;
}

/** `run` is a run folder, its report, or a result in JSON. */
export function readBaseline(run: string, rig: ChainRig): Baseline {
  const isFolder = withFileErrors(`read the baseline ${run}`, () => statSync(run).isDirectory());
  const isReport = basename(run) === RUN_FILES.report;
  const path = isFolder || isReport ? join(isFolder ? run : dirname(run), RUN_FILES.result) : run;
  const baseline = parseBaseline(path);
  const mismatch = mismatchOf(baseline, rig);
  if (!mismatch) return baseline;
  throw new InputError("baseline-mismatch", `The baseline ${run} ${mismatch}. ${FIX}`);
}
