import { worstFirst } from "../../findings.js";
import type { MicrophoneCalibration } from "../../formats/microphone.js";
import type { ChainMeasurement } from "../../measure/model/measurement.js";
import type { ChainRig } from "../../rig/rig.js";
import { worstStatus } from "../limits.js";
import { type Baseline, changeChecks } from "./baseline/changes.js";
import { changeFindings } from "./baseline/findings.js";
import { listen, withDirections } from "./directions/room.js";
import { caveatsOf } from "./judge/caveats.js";
import { judgeChannel } from "./judge/channel.js";
import { limitFindings } from "./judge/limit-findings.js";
import { polarityFindings } from "./judge/polarity-findings.js";
import { wiringFindings } from "./judge/wiring-findings.js";
import { predictLocalisation } from "./localisation.js";
import type { ChainAnalysis, ChannelResult } from "./result/result.js";
import { type Survey, surveyChain } from "./survey/survey.js";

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
  const hearing = rig.bFormatMicrophone && listen(survey, rig.bFormatMicrophone);
  // A fault of the microphone is one of the measurement, after which no gain is to be adjusted.
  if (hearing)
    survey.measurement = { ...survey.measurement, findings: [...hearing.findings, ...measurement.findings] };
  const judged = rig.speakers.map((_, s) => judgeChannel(survey, s));
  const directed = hearing && withDirections(survey, hearing, judged);
  const today = directed?.channels ?? judged;
  const channels = baseline ? withChanges(survey, today, baseline) : today;
  // A direction has findings of its own.
  const others = channels.map((own) => ({
    ...own,
    checks: own.checks.filter(({ id }) => id !== "direction"),
  }));

  const findings = worstFirst([
    ...(hearing?.findings ?? []),
    ...wiringFindings(survey),
    ...(directed?.findings ?? []),
    ...polarityFindings(survey),
    ...limitFindings(survey, others),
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
    localisation: predictLocalisation(survey, directed?.room),
    ...(directed && { room: directed.room }),
    baseline: baseline ? { rigName: baseline.provenance.rigName, date: baseline.provenance.date } : null,
    timing: measurement.timing,
  };
}
