import * as z from "zod";
import { analysisGridHz } from "../dsp/grid.js";
import { parseStored, writeJson } from "../io/json.js";
import { readText } from "../io/text.js";
import type { CalibrationRecord } from "../measure/calibration/record.js";

const VERSION = 1;
const cable = { output: z.int().min(1), input: z.int().min(1) };
const curve = z.array(z.number()).length(analysisGridHz().length);

/** Only the measured cables are stored; the channels are solved from them for each rig. */
const schema = z.object({
  ambirigCalibration: z.literal(VERSION),
  device: z.string(),
  sampleRate: z.int(),
  date: z.string(),
  loopback: z.object(cable).optional(),
  frequenciesHz: curve,
  cables: z.array(
    z
      .object({ ...cable, re: curve, im: curve, sigma: curve })
      .refine(({ re, im }) => re.every((value, i) => Math.hypot(value, im[i]) > 1e-9), "a response is zero"),
  ),
});

export function readCalibration(path: string): CalibrationRecord {
  const { device, sampleRate, date, loopback, cables } = parseStored(readText(path, "calibration"), path, {
    what: "calibration",
    versionKey: "ambirigCalibration",
    version: VERSION,
    schema,
    fix: "Check the path, or make it anew with `ambirig calibrate --fresh`.",
  });
  return {
    device,
    sampleRate,
    date,
    loopback,
    cables: cables.map(({ output, input, re, im, sigma }) => ({
      output,
      input,
      response: { re: Float64Array.from(re), im: Float64Array.from(im), sigma: Float64Array.from(sigma) },
    })),
  };
}

export function writeCalibration(path: string, { cables, ...header }: CalibrationRecord): void {
  const digits = (values: Float64Array, count: number): number[] =>
    Array.from(values, (value) => Number(value.toPrecision(count)));
  const file: z.infer<typeof schema> = {
    ambirigCalibration: VERSION,
    ...header,
    frequenciesHz: digits(analysisGridHz(), 7),
    cables: cables.map(({ output, input, response }) => ({
      output,
      input,
      re: digits(response.re, 8),
      im: digits(response.im, 8),
      sigma: digits(response.sigma, 3),
    })),
  };

  writeJson(path, file);
}
