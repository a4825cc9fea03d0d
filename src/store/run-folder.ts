import { existsSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import * as z from "zod";
import { BACKENDS } from "../devices/backends.js";
import { InputError, TakeError } from "../errors.js";
import { writeFileAtomic } from "../io/atomic.js";
import { safeFileName } from "../io/file-names.js";
import { parseStored, writeJson } from "../io/json.js";
import { readText } from "../io/text.js";
import type { CalibrationRecord } from "../measure/calibration/record.js";
import { planSchema } from "../measure/stimulus/plan.js";
import type { RigSource } from "../rig/rig.js";
import { readCalibration, writeCalibration } from "./calibration-file.js";
import { findingSchema } from "./finding-schema.js";

export const RUN_FILES = {
  manifest: "run.json",
  rig: "rig.yaml",
  calibration: "calibration.json",
  result: "result.json",
  report: "report.html",
  responses: "responses.csv",
  refusal: "refusal.json",
  progress: "progress.json",
  serialLog: "serial.log",
};

const VERSION = 1;

const manifestSchema = z.object({
  ambirigRun: z.literal(VERSION),
  date: z.string(),
  backend: z.enum([...BACKENDS.map(({ name }) => name), "recording"]),
  device: z.string(),
  retries: z.int().min(0),
  /** What was noticed while it played, and the captures do not show. */
  findings: z.array(findingSchema).default([]),
  calibrated: z.boolean(),
  /** Take k is in `captureFileName(k)`. */
  plans: z.array(planSchema),
  attachments: z.record(z.string(), z.string()),
});

/** With the captures, all that it takes to analyse a run again. */
export interface RunRecord extends Pick<
  z.infer<typeof manifestSchema>,
  "date" | "backend" | "device" | "retries" | "plans" | "findings"
> {
  source: RigSource;
  calibration: CalibrationRecord | undefined;
}

export const captureFileName = (take: number): string =>
  take === 0 ? "capture.wav" : `capture-${take + 1}.wav`;

/** A free, dated folder in ./reports. */
export function defaultRunFolder(name: string): string {
  const local = new Date(Date.now() - 60_000 * new Date().getTimezoneOffset()).toISOString();
  const base = join(
    "reports",
    `${local.slice(0, 10)}-${local.slice(11, 19).replaceAll(":", "")}-${safeFileName(name)}`,
  );
  let folder = base;
  for (let n = 2; existsSync(folder); n++) folder = `${base}-${n}`;
  return folder;
}

export function writeRunRecord(folder: string, { source, calibration, ...facts }: RunRecord): void {
  writeFileAtomic(join(folder, RUN_FILES.rig), source.text);
  if (calibration) writeCalibration(join(folder, RUN_FILES.calibration), calibration);
  const manifest: z.infer<typeof manifestSchema> = {
    ambirigRun: VERSION,
    ...facts,
    // An unfinished run may have holes.
    plans: facts.plans.filter(Boolean),
    calibrated: calibration !== undefined,
    attachments: source.attachments,
  };
  writeJson(join(folder, RUN_FILES.manifest), manifest);
}

/** The folder itself, also when one of its files is named. */
export function findRunFolder(path: string): string {
  const isFile = statSync(path, { throwIfNoEntry: false })?.isFile();
  const folder = isFile && Object.values(RUN_FILES).includes(basename(path)) ? dirname(path) : path;
  if (existsSync(join(folder, RUN_FILES.manifest))) return folder;
  const found = existsSync(path) ? `holds no ${RUN_FILES.manifest}` : "does not exist";
  throw new InputError("not-a-run", `${path} ${found}. Name a folder that measure, analyze or verify wrote.`);
}

export function readRunRecord(folder: string): RunRecord {
  const path = join(folder, RUN_FILES.manifest);
  const { date, backend, device, retries, plans, findings, calibrated, attachments } = parseStored(
    readText(path, "run record"),
    path,
    {
      what: "run record",
      versionKey: "ambirigRun",
      version: VERSION,
      schema: manifestSchema,
      fix: "Restore it, or pass the capture to `ambirig analyze`.",
    },
  );
  return {
    date,
    backend,
    device,
    retries,
    plans,
    findings,
    source: { folder, text: readText(join(folder, RUN_FILES.rig), "rig file"), attachments },
    calibration: calibrated ? readCalibration(join(folder, RUN_FILES.calibration)) : undefined,
  };
}

const progressSchema = z.object({
  ambirigProgress: z.literal(VERSION),
  takes: z.array(z.object({ index: z.int().min(0), plan: planSchema })),
});

/** The takes that have passed their checks, kept until the run is complete so that another can go on from them. */
export function writeFinishedTakes(folder: string, takes: z.infer<typeof progressSchema>["takes"]): void {
  writeJson(join(folder, RUN_FILES.progress), { ambirigProgress: VERSION, takes });
}

export function readFinishedTakes(folder: string): z.infer<typeof progressSchema>["takes"] {
  const path = join(folder, RUN_FILES.progress);
  if (!existsSync(path)) return [];
  const what = "list of finished takes";
  const stored = { what, versionKey: "ambirigProgress", version: VERSION, schema: progressSchema };
  return parseStored(readText(path, what), path, { ...stored, fix: "Measure from the start." }).takes;
}

const refusalSchema = z.object({
  error: z.object({ code: z.string(), message: z.string() }),
  findings: z.array(findingSchema),
  /** The captures cannot overturn it. Before this key, that held for a dropout. */
  stands: z.boolean().optional(),
});

export function writeRefusal(folder: string, refusal: z.infer<typeof refusalSchema>): void {
  writeJson(join(folder, RUN_FILES.refusal), refusal);
}

/** Throws again the refusal that a run ended with, if it stands. */
export function upholdRefusal(folder: string): void {
  const path = join(folder, RUN_FILES.refusal);
  if (!existsSync(path)) return;
  const text = readText(path, "refusal");
  let refusal: z.infer<typeof refusalSchema>;
  try {
    refusal = refusalSchema.parse(JSON.parse(text));
  } catch {
    throw new InputError(
      "bad-file",
      `The run was refused, and ${path}, which says why, is damaged. Measure again.`,
    );
  }
  const { error, findings, stands = error.code === "dropout" } = refusal;
  const message = `The run ${folder} was refused when it was played, so measure again. ${error.message}`;
  if (stands) throw new TakeError(error.code, message, findings[0]?.channels);
}
