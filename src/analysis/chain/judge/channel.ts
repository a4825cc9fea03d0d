import { round, toDb } from "../../../dsp/units.js";
import type { Distortion, InputNoise } from "../../../measure/model/measurement.js";
import { worstStatus, decide, type Estimate } from "../../limits.js";
import { pointsOf } from "../../trace.js";
import { atMost, checkOf, curveWithin, within, skipped } from "../result/checks.js";
import { crosstalkCheck, leaksOf } from "../survey/crosstalk.js";
import { REFERENCE_HZ, BASS, bandLevel } from "../survey/transfer.js";
import type { ChainCheck, ChannelResult } from "../result/result.js";
import { ownerOf } from "../survey/routing.js";
import type { LiveChannel, Survey } from "../survey/survey.js";

/** Of the input that the channel arrives on. */
export function noiseOf({ rig, measurement, channels }: Survey, s: number): InputNoise {
  const input = channels[s]?.route.input ?? rig.speakers[s].input;
  return measurement.channels[ownerOf(rig.speakers, s, input)].noise;
}

/** Null with no time origin to count from, and in the bass, where a low-pass adds metres. */
function distanceOf({ rig, measurement }: Survey, { transfer, bass }: LiveChannel): Estimate | null {
  if (!rig.acoustic || bass || measurement.timing.origin !== "loopback") return null;
  const metresPerUs = rig.speedOfSoundMps / 1e6;
  return {
    value: (transfer.delayUs.value - rig.acoustic.latencyUs) * metresPerUs,
    uncertainty: transfer.delayUs.uncertainty * metresPerUs,
  };
}

/** The measured distance less the stated one; null without both. */
export function distanceErrorOf(survey: Survey, s: number): Estimate | null {
  const [channel, statedM] = [survey.channels[s], survey.rig.speakers[s].distanceM];
  const distance = channel && distanceOf(survey, channel);
  return distance && statedM !== undefined ? { ...distance, value: distance.value - statedM } : null;
}

function thdOf(distortion: Distortion | null, channel: LiveChannel | null): Estimate | null {
  const wantedHz = channel?.bass ? BASS.referenceHz : REFERENCE_HZ;
  const index = distortion?.frequenciesHz.findIndex((hz) => Math.abs(hz / wantedHz - 1) < 0.05) ?? -1;
  if (!distortion || index < 0) return null;
  return { value: distortion.thdPercent[index], uncertainty: distortion.floorPercent[index] };
}

function thdCheck({ rig, limits }: Survey, thd: Estimate | null): ChainCheck {
  const limit = limits.thdPercent;
  // A limit that the rig itself sets must not lapse because nothing was measured.
  if (!thd) return checkOf("thd", rig.limits.thdPercent ? "inconclusive" : "skipped", null, limit);
  const { value, uncertainty } = thd;
  return checkOf("thd", decide(value - uncertainty, value + uncertainty, limit), value, limit, uncertainty);
}

/** Against the median of its fellows. */
function matchChecks({ rig, frequenciesHz }: Survey, { deviation, limits, bass }: LiveChannel): ChainCheck[] {
  const points = pointsOf(bass?.curve.frequenciesHz ?? frequenciesHz, deviation.response, limits);
  const checks = [
    within("gain", deviation.gainDb, limits.gainDb),
    within("delay", deviation.delayUs, limits.delayUs),
    curveWithin("response", points.magnitudeDb, limits.responseDb),
    curveWithin("phase", points.phaseDeg, limits.phaseDeg),
  ];
  // In the bass a microphone hears the room, which differs from place to place.
  const judged = !bass ? checks.length : bass.alone ? 0 : rig.acoustic ? 2 : checks.length;
  return checks.map((check, k) => (k < judged ? check : { ...check, status: "skipped", value: null }));
}

function distanceChecks(survey: Survey, s: number): ChainCheck[] {
  // Delay trims in the chain lengthen every distance, so only a limit that the rig sets is binding.
  const limit = survey.rig.limits.distanceM;
  if (limit === undefined) return [];
  const error = distanceErrorOf(survey, s);
  if (error) return [within("distance", error, limit)];
  const stated = survey.rig.speakers[s].distanceM !== undefined && !survey.channels[s]?.bass;
  return [checkOf("distance", stated ? "inconclusive" : "skipped", null, limit)];
}

function checksOf(survey: Survey, s: number, channel: LiveChannel): ChainCheck[] {
  const { rig, limits } = survey;
  const { route, transfer, bass } = channel;
  const { input, role } = rig.speakers[s];
  const { noiseDbfs, hum } = noiseOf(survey, s);
  const { sign, basis } = transfer.polarity;
  const routed = route.input === input && route.alsoInputs.length === 0;
  return [
    checkOf("routing", routed ? "pass" : "fail", route.input, input),
    ...(bass && !role ? [checkOf("band", "fail", null, null)] : []),
    checkOf("polarity", basis === "unknown" ? "inconclusive" : sign === 1 ? "pass" : "fail", sign, 1),
    ...matchChecks(survey, channel),
    thdCheck(survey, thdOf(survey.measurement.channels[s].distortion, channel)),
    atMost("noise", noiseDbfs, limits.noiseDbfs),
    hum ? atMost("hum", hum.levelDbfs, limits.humDbfs) : checkOf("hum", "pass", null, limits.humDbfs),
    ...(rig.acoustic
      ? distanceChecks(survey, s)
      : [crosstalkCheck(leaksOf(survey.crosstalk[0], s), limits.crosstalkDb)]),
  ];
}

/** A gain further than this from the median is a fault to be found, and no matter for a trim. */
export const MOST_TRIM_DB = 10;

/** An error of the measurement itself, such as automatic gain, leaves no level to be trusted. */
export const levelsHold = ({ measurement }: Survey): boolean =>
  measurement.findings.every(({ severity }) => severity !== "error");

/** Only ever later and quieter, so that no channel has to be early or lose headroom. */
function trimsOf(survey: Survey, channel: LiveChannel | null) {
  if (!survey.rig.acoustic || !channel || channel.bass) return { delayTrimUs: null, gainTrimDb: null };
  const mains = survey.channels.flatMap((other) => (other && !other.bass ? other : []));
  const levelled = mains.filter(({ deviation }) => Math.abs(deviation.gainDb.value) <= MOST_TRIM_DB);
  const latestUs = Math.max(...mains.map(({ transfer }) => transfer.delayUs.value));
  const trimDb =
    Math.min(...levelled.map(({ transfer }) => transfer.gainDb.value)) - channel.transfer.gainDb.value;
  // If a quiet majority is asleep, the median is no guide either.
  const safe = levelsHold(survey) && mains.every(({ deviation }) => deviation.gainDb.value <= MOST_TRIM_DB);
  return {
    delayTrimUs: round(latestUs - channel.transfer.delayUs.value, 1),
    gainTrimDb: safe && levelled.includes(channel) && trimDb >= -MOST_TRIM_DB ? round(trimDb, 2) : null,
  };
}

/** Whether rumble would hide this subwoofer even if it played within 10 dB of the others. */
export function lostInNoise({ rig, measurement, median, leaks }: Survey, s: number): boolean {
  const { role, input } = rig.speakers[s];
  const own = measurement.channels[s].received.find((received) => received.input === input);
  if (role !== "subwoofer" || !own || !median) return false;
  const { sigma } = bandLevel(own.path.response, measurement, BASS.gainHz);
  // What a leak leaves behind counts as error too, and is no rumble.
  return sigma > (leaks[s]?.size ?? 0) / 2 && toDb(BASS.overNoise * sigma) > median.gainDb - 10;
}

/** An unused output may go nowhere or to its own input, but not to a speaker. */
function absentCheck(survey: Survey, s: number): ChainCheck {
  const { rig, routes } = survey;
  const { input, role } = rig.speakers[s];
  if (role !== "unused")
    return checkOf("routing", lostInNoise(survey, s) ? "inconclusive" : "fail", null, input);
  const arrives = routes[s]?.input ?? input;
  return arrives === input ? skipped("routing", input) : checkOf("routing", "fail", arrives, input);
}

export function judgeChannel(survey: Survey, s: number): ChannelResult {
  const { name, output, input, group, role = null } = survey.rig.speakers[s];
  const channel = survey.channels[s];
  const distortion = channel && survey.measurement.channels[s].distortion;
  const { noiseDbfs, hum } = noiseOf(survey, s);
  const checks = channel ? checksOf(survey, s, channel) : [absentCheck(survey, s)];
  const figure = (estimate: Estimate | null | undefined, decimals: number): number | null =>
    estimate ? round(estimate.value, decimals) : null;
  return {
    name,
    output,
    input,
    group,
    role,
    measuredInput: channel?.route.input ?? null,
    passed: worstStatus(checks) === "pass",
    gainDb: figure(channel?.transfer.gainDb, 4),
    delayUs: figure(channel?.transfer.delayUs, 3),
    polarity: channel?.transfer.polarity.sign ?? null,
    polarityBasis: channel?.transfer.polarity.basis ?? null,
    thdPercent: figure(thdOf(distortion, channel), 5),
    noiseDbfs: round(noiseDbfs, 2),
    humDbfs: hum && round(hum.levelDbfs, 2),
    crosstalkDb: survey.rig.acoustic ? null : (leaksOf(survey.crosstalk[0], s).at(0)?.levelDb ?? null),
    distanceM: figure(channel && distanceOf(survey, channel), 4),
    ...trimsOf(survey, channel),
    response: channel && !channel.bass ? channel.deviation.response : null,
    bass: channel?.bass?.curve ?? null,
    distortion: distortion && {
      frequenciesHz: distortion.frequenciesHz.map((hz) => round(hz, 1)),
      thdPercent: distortion.thdPercent.map((percent) => round(percent, 5)),
      floorPercent: distortion.floorPercent.map((percent) => round(percent, 5)),
    },
    checks,
  };
}
