import { median } from "../../../dsp/statistics.js";
import { toDb } from "../../../dsp/units.js";
import { type Finding, caution } from "../../../findings.js";
import { listOf } from "../../../text/lists.js";
import { either, fixed, hertz, signed } from "../../../text/plain.js";
import { findCheck, within } from "../result/checks.js";
import type { ChannelResult } from "../result/result.js";
import type { Survey } from "../survey/survey.js";
import { distanceErrorOf } from "./channel.js";
import { failureFindings } from "./limit-findings.js";

/** A band edge that misses by less than a sixth of an octave is not worth a warning. */
const EDGE_SLACK = 2 ** (1 / 6);

function bandCaveats({ limits, frequenciesHz, window, median: medianChannel }: Survey): Finding[] {
  const lowHz = Math.max(limits.lowHz, frequenciesHz[0]);
  const highHz = Math.min(limits.highHz, frequenciesHz[frequenciesHz.length - 1]);
  if (!medianChannel || (lowHz < limits.lowHz * EDGE_SLACK && highHz > limits.highHz / EDGE_SLACK)) return [];
  const cause = window ? `a window of ${window.windowMs} ms` : "the excitation";
  const message = `Responses were judged from ${hertz(lowHz)} to ${hertz(highHz)}, not from ${hertz(limits.lowHz)} to ${hertz(limits.highHz)}: ${cause} reaches no further.`;
  return [caution("band-limited", [], message)];
}

function windowCaveats({ window }: Survey): Finding[] {
  if (!window || window.firstReflectionMs >= window.windowMs) return [];
  const message = `A reflection arrives ${fixed(window.firstReflectionMs, 1, "ms")} after the direct sound, inside the window of ${window.windowMs} ms, and colours levels and responses. Shorten acoustic.windowMs, or clear the space around the microphone.`;
  return [caution("reflection-in-window", [], message)];
}

function thdCaveats(channels: ChannelResult[]): Finding[] {
  const names = channels
    .filter(({ checks, thdPercent, bass }) => thdPercent === null && !bass && findCheck(checks, "thd"))
    .map(({ name }) => name);
  const message =
    "THD was not measured: that takes `excitation: { type: sweep }`, starting below the frequency that is judged, and sound that is stronger than any leak.";
  return names.length > 0 ? [caution("thd-not-measured", names, message)] : [];
}

const NEEDS = [
  { key: "crosstalkDb", id: "crosstalk", needs: "two channels of one group on inputs of their own" },
  { key: "distanceM", id: "distance", needs: "a microphone, and speakers with a distance" },
  { key: "directionDeg", id: "direction", needs: "a bFormatMicrophone, and speakers with an azimuth" },
] as const;

function unusedLimitCaveats({ rig }: Survey, channels: ChannelResult[]): Finding[] {
  const judged = channels.flatMap(({ checks }) => checks.filter(({ status }) => status !== "skipped"));
  return NEEDS.filter(({ key, id }) => rig.limits[key] !== undefined && !findCheck(judged, id)).map(
    ({ key, needs }) => caution("limit-unused", [], `limits.${key} was not checked: that takes ${needs}.`),
  );
}

function distanceCaveats(survey: Survey, channels: ChannelResult[]): Finding[] {
  const { rig, limits, measurement } = survey;
  if (!rig.acoustic) return [];
  if (measurement.timing.origin !== "loopback") {
    const message = "Distances need a loopback cable. Without one, arrivals count from the earliest speaker.";
    return [caution("no-distance", [], message)];
  }
  const errors = channels.map((_, s) => distanceErrorOf(survey, s));
  const errorsM = errors.flatMap((error) => error?.value ?? []);
  const commonM = median(errorsM);
  const near = errorsM.filter((errorM) => Math.abs(errorM - commonM) <= limits.distanceM);
  if (Math.abs(commonM) > limits.distanceM && near.length > Math.max(1, errorsM.length / 2)) {
    const latencyUs = Math.round(rig.acoustic.latencyUs + (1e6 * commonM) / rig.speedOfSoundMps);
    const message = `Most speakers measure ${either(commonM, 3, "m", "further", "nearer")} than the rig says. If the rig is right, that is the electronics' latency: set acoustic.latencyUs to ${latencyUs}.`;
    return [caution("latency-mismatch", [], message)];
  }
  if (rig.limits.distanceM !== undefined) return [];
  return errors
    .flatMap((error, s) =>
      error ? failureFindings(survey, s, channels[s], within("distance", error, limits.distanceM)) : [],
    )
    .map((finding) => ({ ...finding, severity: "warning" }));
}

/** Against the direct sound. A weaker leak is not mistaken for it, and ripples a response by under 0.3 dB. */
const LEAK_MATTERS_DB = -30;

function leakCaveats({ rig, channels, leaks }: Survey): Finding[] {
  const found = rig.speakers.flatMap(({ name }, s) => {
    const [leak, channel] = [leaks[s], channels[s]];
    const levelDb = leak && channel ? toDb(leak.size) - channel.transfer.gainDb.value : -Infinity;
    return levelDb > LEAK_MATTERS_DB ? { name, levelDb } : [];
  });
  const names = found.map(({ name }) => name);
  if (names.length === 0) return [];
  const worst = signed(Math.max(...found.map(({ levelDb }) => levelDb)), 0, "dB");
  const message = `The signal for ${listOf(names)} leaks into the microphone's input ahead of the sound, at up to ${worst} against it. It is left out of these figures, but not out of the saved responses. Turn off direct monitoring, and lay the microphone's cable away from the others.`;
  return [caution("leak", names, message)];
}

/** A subwoofer's level is a matter of taste and of its own control, up to a point. */
const MOST_SUBWOOFER_DB = 20;

function subwooferCaveats({ rig, channels, median: mains }: Survey): Finding[] {
  return rig.speakers.flatMap(({ name, role }, s) => {
    const apartDb = (channels[s]?.transfer.gainDb.value ?? NaN) - (mains?.gainDb ?? NaN);
    if (role !== "subwoofer" || !(Math.abs(apartDb) > MOST_SUBWOOFER_DB)) return [];
    const message = `${name} is ${either(apartDb, 0, "dB", "louder", "quieter")} in the bass than the other speakers are at 1 kHz. Check that all are awake, unmuted and plugged in before you change any gain.`;
    return caution("gain-mismatch", [name], message);
  });
}

/** What the verdict does not cover. */
export function caveatsOf(survey: Survey, channels: ChannelResult[]): Finding[] {
  return [
    ...distanceCaveats(survey, channels),
    ...leakCaveats(survey),
    ...subwooferCaveats(survey),
    ...windowCaveats(survey),
    ...bandCaveats(survey),
    ...thdCaveats(channels),
    ...unusedLimitCaveats(survey, channels),
  ];
}
