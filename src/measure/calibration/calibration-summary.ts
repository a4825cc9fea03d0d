import { followedPhase, midbandDelaySeconds } from "../../dsp/delay.js";
import { analysisGridHz, nearestIndex } from "../../dsp/grid.js";
import { magnitudeDbAt } from "../../dsp/spectrum.js";
import { round, toDegrees } from "../../dsp/units.js";
import type { Finding } from "../../findings.js";
import type { Calibration } from "./calibration.js";
import type { CalibrationSummary, ChannelCalibration } from "../model/provenance.js";

const gridHz = analysisGridHz();
/** The curves are smooth, so every sixth point is enough to show them. */
const shown = [...gridHz.keys()].filter((i) => i % 6 === 0 || i === gridHz.length - 1);

/** Beyond these, redundant cables disagree by more than noise explains on any usable interface. */
const CLOSURE_LIMITS = { gainDb: 0.05, phaseDeg: 0.5 };

export function summariseCalibration(calibration: Calibration): CalibrationSummary {
  const { record, applied, closure } = calibration;
  const channels = calibration.channels.map(({ side, channel }): ChannelCalibration => {
    const response = calibration.deviationOf(side, channel);
    const phase = followedPhase(response, gridHz);
    const halfTurns = Math.round(phase[nearestIndex(gridHz, 100)] / Math.PI);
    const skewSeconds = midbandDelaySeconds(phase, gridHz);
    return {
      side,
      channel,
      gainDb: round(magnitudeDbAt(response, nearestIndex(gridHz, 1000)), 3),
      polarity: halfTurns % 2 === 0 ? 1 : -1,
      skewSamples: round(skewSeconds * record.sampleRate, 3),
      magnitudeDb: shown.map((i) => round(magnitudeDbAt(response, i), 3)),
      phaseDeg: shown.map((i) =>
        round(toDegrees(phase[i] - Math.PI * (halfTurns - 2 * gridHz[i] * skewSeconds)), 2),
      ),
    };
  });
  const { device, date, sampleRate } = record;
  return {
    device,
    date,
    sampleRate,
    applied,
    closure,
    channels,
    frequenciesHz: shown.map((i) => round(gridHz[i], 1)),
  };
}

export function closureFindings({ closure }: Calibration): Finding[] {
  if (!closure || (closure.gainDb <= CLOSURE_LIMITS.gainDb && closure.phaseDeg <= CLOSURE_LIMITS.phaseDeg))
    return [];
  const message =
    `The calibration's passes disagree by up to ${closure.gainDb.toFixed(2)} dB and ${closure.phaseDeg.toFixed(1)}°, ` +
    "and corrected responses may be off by as much. A gain was moved between passes, a cable is bad, or the " +
    "inputs are very noisy. Run `ambirig calibrate --fresh`.";
  return [{ code: "calibration-closure", severity: "warning", channels: [], message }];
}
