import { followedPhase } from "../../dsp/delay.js";
import { analysisGridHz, interpolate } from "../../dsp/grid.js";
import { magnitudeAt, zeroResponse, type Response } from "../../dsp/spectrum.js";
import { InputError } from "../../errors.js";
import type { Cable, Rig } from "../../rig/rig.js";
import { isPaired } from "../../rig/wiring.js";
import { describePatch, nextPatch } from "./patches.js";
import type { CalibrationRecord } from "./record.js";
import { solveChannels, type SolvedChannels } from "./solve.js";

/** A record that is complete for one rig, solved for each of its channels. */
export interface Calibration extends SolvedChannels {
  record: CalibrationRecord;
  /** A chain's outputs are what is under test, so only its inputs are corrected. */
  applied: "all" | "inputs";
}

/** Refuses a record that was made on another device, at another rate or against another loopback. */
export function refuseForeign(
  record: CalibrationRecord,
  rig: Rig,
  isDevice: (name: string) => boolean,
  label: string,
): void {
  const refuse = (found: string, wanted: string): never => {
    throw new InputError(
      "calibration-mismatch",
      `The calibration ${label} is for ${found}, but this rig ${wanted}. Name another file under ` +
        "calibration, or make it anew with `ambirig calibrate --fresh`.",
    );
  };
  if (!isDevice(record.device)) refuse(`the device "${record.device}"`, "uses another");
  if (record.sampleRate !== rig.sampleRate) refuse(`${record.sampleRate} Hz`, `runs at ${rig.sampleRate} Hz`);
  const [found, wanted] = [record.loopback, rig.loopback].map((cable) =>
    cable ? describePatch([cable]) : "none",
  );
  if (found !== wanted) refuse(record.loopback ? `the loopback ${found}` : "a rig with no loopback", `has ${wanted}`);
}

/** Refuses a record whose cables do not tie all of the rig's channels together. */
export function solveCalibration(record: CalibrationRecord, rig: Rig, label: string): Calibration {
  const missing = nextPatch(rig, record.cables);
  if (missing.length > 0) {
    throw new InputError(
      "calibration-mismatch",
      `The calibration ${label} does not cover this rig's channels. Patch ${describePatch(missing)} and run ` +
        "`ambirig calibrate` to complete it.",
    );
  }
  return { record, applied: isPaired(rig) ? "inputs" : "all", ...solveChannels(record.cables, rig) };
}

const gridHz = analysisGridHz();

/** The interface's own response from an output to an input, over the loopback's: divide by it. */
export function pathCorrection(
  calibration: Calibration,
  cable: Cable,
  frequenciesHz: ArrayLike<number>,
): Response {
  const onGrid =
    calibration.applied === "all" ? calibration.pairOf(cable) : calibration.deviationOf("input", cable.input);
  if (frequenciesHz.length === gridHz.length && gridHz.every((hz, i) => hz === frequenciesHz[i]))
    return onGrid;

  const magnitudes = gridHz.map((_, i) => magnitudeAt(onGrid, i));
  const phases = followedPhase(onGrid, gridHz);
  const response = zeroResponse(frequenciesHz.length);
  for (let i = 0; i < frequenciesHz.length; i++) {
    const [magnitude, phase, sigma] = [magnitudes, phases, onGrid.sigma].map((curve) =>
      interpolate(gridHz, curve, frequenciesHz[i]),
    );
    response.re[i] = magnitude * Math.cos(phase);
    response.im[i] = magnitude * Math.sin(phase);
    response.sigma[i] = sigma;
  }
  return response;
}

