import type { MicrophoneCalibration } from "../../formats/microphone.js";
import { worstFirst } from "../../findings.js";
import type { ChainMeasurement } from "../../measure/model/measurement.js";
import type { ChainRig } from "../../rig/rig.js";
import { worstStatus } from "../limits.js";
import { changeFindings } from "./baseline/findings.js";
import { type Baseline, changeChecks } from "./baseline/changes.js";
import { caveatsOf } from "./judge/caveats.js";
import { judgeChannel } from "./judge/channel.js";
import { limitFindings } from "./judge/limit-findings.js";
import { polarityFindings } from "./judge/polarity-findings.js";
import { predictLocalisation } from "./localisation.js";
import type { ChainAnalysis, ChannelResult } from "./result/result.js";
import { type Survey, surveyChain } from "./survey/survey.js";
import { wiringFindings } from "./judge/wiring-findings.js";

function withChanges(survey: Survey, channels: ChannelResult[], baseline: Baseline): ChannelResult[] {
  const state = { ...survey, channels, timing: survey.measurement.timing };
  return channels.map((channel, s) => {
    if (channel.role === "unused") return channel;
    const { limits } = survey.channels[s] ?? survey;
    const checks = [...channel.checks, ...changeChecks(state, baseline, channel.name, limits)];
    return { ...channel, passed: worstStatus(checks) === "pass", checks };
  });
}

/** Judges a chain against its rig's limits and, if one is given, against an earlier result. */
export function analyseChain(
  measurement: ChainMeasurement,
  rig: ChainRig,
  {
    microphone,
    baseline,
    // Responses through different windows would differ although nothing had changed.
    windowMs = rig.acoustic?.windowMs ?? baseline?.acoustic?.windowMs,
  }: { microphone?: MicrophoneCalibration; baseline?: Baseline; windowMs?: number } = {},
): ChainAnalysis {
  const survey = surveyChain(measurement, rig, { microphone, windowMs });
  const judged = rig.speakers.map((_, s) => judgeChannel(survey, s));
  const channels = baseline ? withChanges(survey, judged, baseline) : judged;

  const findings = worstFirst([
    ...wiringFindings(survey),
    ...polarityFindings(survey),
    ...limitFindings(survey, channels),
    ...(baseline ? changeFindings(channels, baseline) : []),
    ...caveatsOf(survey, channels),
    ...measurement.findings,
  ]);
  const failed = findings.some(({ severity }) => severity === "error");
  const passed = !failed && channels.every((channel) => channel.passed);
  return {
    schemaVersion: 1,
    kind: "chain",
    mode: rig.acoustic ? "acoustic" : "electrical",
    passed,
    verdict: passed ? "ready" : failed ? "not-ready" : "inconclusive",
    findings,
    channels,
    limits: survey.limits,
    frequenciesHz: survey.frequenciesHz,
    median: survey.median,
    crosstalk: survey.crosstalk,
    acoustic:
      rig.acoustic && survey.window
        ? {
            windowMs: survey.window.windowMs,
            latencyUs: rig.acoustic.latencyUs,
            microphone: rig.acoustic.microphone ?? null,
          }
        : null,
    localisation: predictLocalisation(survey),
    baseline: baseline ? { rigName: baseline.provenance.rigName, date: baseline.provenance.date } : null,
    timing: measurement.timing,
  };
}
