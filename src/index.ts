// The library: whatever the CLI can do. Everything named here is kept in later releases.
import * as load from "./kinds/load.js";
import type { ChainRig, DecoderRig, RigSource } from "./rig/rig.js";

/** Rigs of the other kinds go by this type too, so that a program which knows only these two compiles. See `asKind`. */
export type Rig = DecoderRig | ChainRig;
export const loadRig = load.loadRig as (path: string) => Rig;
export const parseRig = load.parseRig as (source: RigSource, label: string) => Rig;
export { asKind, type RunOf } from "./kinds/index.js";
export type { Cable, ChainRig, DecoderRig, Excitation, RigSource } from "./rig/rig.js";

export { AmbirigError, DeviceError, InputError, InterruptedError, TakeError } from "./errors.js";
export type { Finding, Severity } from "./findings.js";

export type { RunOptions } from "./workflows/run/options.js";
export { calibrate, type CalibrateOptions, type CalibrationProgress } from "./workflows/calibrate.js";
export { demo } from "./workflows/demo.js";
export { excite, type WrittenStimulus } from "./workflows/excite.js";
export { level, reportLevel, type LevelRun } from "./workflows/level/level.js";
export { measure, type DecoderRun } from "./workflows/measure.js";
export { analyze, report, type AnalyzeOptions } from "./workflows/offline.js";
export { reopenRun, type StoredRun } from "./workflows/run/stored-run.js";

export { compare, type CompareOptions, type ComparisonRun } from "./workflows/compare.js";
export { design, type DesignOptions, type DesignRun } from "./workflows/design.js";
export { listDevices, type DeviceList } from "./workflows/devices.js";
export { exportRun, type ExportOptions, type ExportResult } from "./workflows/export/export.js";
export { initRig, type InitOptions } from "./workflows/init/init.js";
export { knob, type KnobOptions, type KnobResult } from "./workflows/knob.js";
export { scan, type ScanRun } from "./workflows/scan.js";
export { verify, type ChainRun, type VerifyOptions } from "./workflows/verify.js";

export type { ChainResult } from "./analysis/chain/result/result.js";
export type { BinauralResult } from "./analysis/binaural/result.js";
export type { FieldResult } from "./analysis/field/result.js";
export type { LevelResult } from "./analysis/level/result.js";
export type { SeatResult } from "./analysis/seat/result.js";
export type { InputStage } from "./analysis/decoder/encoded/input-stage.js";
export type { Comparison } from "./analysis/compare/result.js";
export type { DesignResult } from "./analysis/design/result.js";
export type { Grade } from "./ambisonics/grade.js";
export type { Quality } from "./analysis/quality/quality.js";
export type { ReferenceComparison } from "./analysis/reference/compare.js";
export type { ScanResult } from "./analysis/scan/scan-result.js";
export type { DecoderResult } from "./analysis/decoder/result.js";
export type { Criterion, Verdict } from "./analysis/decoder/criteria/criterion.js";
export type { ChainMeasurement, DecoderMeasurement, Measurement, Path } from "./measure/model/measurement.js";
export type { Provenance } from "./measure/model/provenance.js";
export type { Response, Spectrum } from "./dsp/spectrum.js";

export type { AudioInterface, Capture, PlayOptions } from "./devices/audio/audio-interface.js";
export type { CommandConfig } from "./devices/command/backend.js";
export type { PortAudioConfig } from "./devices/portaudio/config.js";
export type { SimulatedConfig } from "./devices/simulated/schema.js";
export type { Operator } from "./devices/serial/operator.js";
export type { Audio } from "./dsp/audio.js";
