import { round } from "../../../dsp/units.js";
import type { Distortion, InputNoise } from "../../../measure/model/measurement.js";
import { worstStatus, decide, type Estimate } from "../../limits.js";
import { pointsOf } from "../../trace.js";
import { atMost, checkOf, curveWithin, within } from "../result/checks.js";
import { crosstalkCheck, leaksOf } from "../survey/crosstalk.js";
import { REFERENCE_HZ } from "../survey/transfer.js";
import type { ChainCheck, ChannelResult } from "../result/result.js";
import { ownerOf } from "../survey/routing.js";
import type { LiveChannel, Survey } from "../survey/survey.js";

/** Of the input that the channel arrives on. */
export function noiseOf({ rig, measurement, channels }: Survey, s: number): InputNoise {
  const input = channels[s]?.route.input ?? rig.speakers[s].input;
  return measurement.channels[ownerOf(rig.speakers, s, input)].noise;
}

/** Null where there is no time origin to count from. */
function distanceOf({ rig, measurement }: Survey, { transfer }: LiveChannel): Estimate | null {
  if (!rig.acoustic || measurement.timing.origin !== "loopback") return null;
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

function thdOf(distortion: Distortion | null): Estimate | null {
  const index = distortion?.frequenciesHz.indexOf(REFERENCE_HZ) ?? -1;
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

function curveChecks(
  { limits, frequenciesHz }: Survey,
  { deviation: { response } }: LiveChannel,
): ChainCheck[] {
  const points = pointsOf(frequenciesHz, response, limits);
  return [
    curveWithin("response", points.magnitudeDb, limits.responseDb),
    curveWithin("phase", points.phaseDeg, limits.phaseDeg),
  ];
}

function distanceChecks(survey: Survey, s: number): ChainCheck[] {
  // Delay trims in the chain lengthen every distance, so only a limit that the rig sets is binding.
  const limit = survey.rig.limits.distanceM;
  if (limit === undefined) return [];
  const error = distanceErrorOf(survey, s);
  if (error) return [within("distance", error, limit)];
  const stated = survey.rig.speakers[s].distanceM !== undefined;
  return [checkOf("distance", stated ? "inconclusive" : "skipped", null, limit)];
}

function checksOf(survey: Survey, s: number, channel: LiveChannel): ChainCheck[] {
  const { rig, limits } = survey;
  const { route, transfer, deviation } = channel;
  const { input } = rig.speakers[s];
  const { noiseDbfs, hum } = noiseOf(survey, s);
  const { sign, certain } = transfer.polarity;
  const routed = route.input === input && route.alsoInputs.length === 0;
  return [
    checkOf("routing", routed ? "pass" : "fail", route.input, input),
    checkOf("polarity", !certain ? "inconclusive" : sign === 1 ? "pass" : "fail", sign, 1),
    within("gain", deviation.gainDb, limits.gainDb),
    within("delay", deviation.delayUs, limits.delayUs),
    ...curveChecks(survey, channel),
    thdCheck(survey, thdOf(survey.measurement.channels[s].distortion)),
    atMost("noise", noiseDbfs, limits.noiseDbfs),
    hum ? atMost("hum", hum.levelDbfs, limits.humDbfs) : checkOf("hum", "pass", null, limits.humDbfs),
    ...(rig.acoustic
      ? distanceChecks(survey, s)
      : [crosstalkCheck(leaksOf(survey.crosstalk[0], s), limits.crosstalkDb)]),
  ];
}

/** Only ever later and quieter, so that no channel has to be early or lose headroom. */
function trimsOf({ rig, channels }: Survey, channel: LiveChannel | null) {
  if (!rig.acoustic || !channel) return { delayTrimUs: null, gainTrimDb: null };
  const transfers = channels.flatMap((other) => other?.transfer ?? []);
  const latestUs = Math.max(...transfers.map(({ delayUs }) => delayUs.value));
  const quietestDb = Math.min(...transfers.map(({ gainDb }) => gainDb.value));
  return {
    delayTrimUs: round(latestUs - channel.transfer.delayUs.value, 1),
    gainTrimDb: round(quietestDb - channel.transfer.gainDb.value, 2),
  };
}

export function judgeChannel(survey: Survey, s: number): ChannelResult {
  const { name, output, input, group } = survey.rig.speakers[s];
  const channel = survey.channels[s];
  const distortion = channel && survey.measurement.channels[s].distortion;
  const { noiseDbfs, hum } = noiseOf(survey, s);
  const checks = channel ? checksOf(survey, s, channel) : [checkOf("routing", "fail", null, input)];
  const figure = (estimate: Estimate | null | undefined, decimals: number): number | null =>
    estimate ? round(estimate.value, decimals) : null;
  return {
    name,
    output,
    input,
    group,
    measuredInput: channel?.route.input ?? null,
    passed: worstStatus(checks) === "pass",
    gainDb: figure(channel?.transfer.gainDb, 4),
    delayUs: figure(channel?.transfer.delayUs, 3),
    polarity: channel?.transfer.polarity.sign ?? null,
    thdPercent: figure(thdOf(distortion), 5),
    noiseDbfs: round(noiseDbfs, 2),
    humDbfs: hum && round(hum.levelDbfs, 2),
    crosstalkDb: survey.rig.acoustic ? null : (leaksOf(survey.crosstalk[0], s).at(0)?.levelDb ?? null),
    distanceM: figure(channel && distanceOf(survey, channel), 4),
    ...trimsOf(survey, channel),
    response: channel?.deviation.response ?? null,
    distortion: distortion && {
      frequenciesHz: distortion.frequenciesHz.map((hz) => round(hz, 1)),
      thdPercent: distortion.thdPercent.map((percent) => round(percent, 5)),
      floorPercent: distortion.floorPercent.map((percent) => round(percent, 5)),
    },
    checks,
  };
}
