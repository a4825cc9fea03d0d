import { caution, fault, type Finding, remark } from "../../findings.js";
import { STEADY_GAIN_ADVICE } from "../../measure/model/take.js";
import { listOf } from "../../text/lists.js";
import { fixed } from "../../text/plain.js";
import { hasInterfaceNoise } from "./checks.js";
import type { LevelChannel, LevelCheck, LimitedBy } from "./result.js";

const WANTED_UNCERTAINTY_DB = 0.2;
const NOISE_ADVICE = "Lower the noise, or move the microphone nearer.";

/** A finding about the channels that `applies` to, if there are any. */
type Rule = [
  applies: (channel: LevelChannel) => boolean,
  severity: typeof fault,
  code: string,
  message: (names: string, channels: LevelChannel[]) => string,
];

const endedBy =
  (cause: LimitedBy) =>
  ({ limitedBy }: LevelChannel): boolean =>
    limitedBy === cause;
const isSilent = endedBy("no-signal");
const lowest = (channels: LevelChannel[]): string =>
  fixed(Math.min(...channels.map(({ cleanToDbfs }) => cleanToDbfs ?? Infinity)), 1, "dBFS");

// prettier-ignore
const CHECKS: Record<LevelCheck["id"], { code: string; what: string; unit: string; advice: string }> = {
  minClipDbfs: { code: "headroom", what: "The clean range ends at", unit: "dBFS", advice: "Play below that, or check the unit's input level and supply." },
  minDynamicRangeDb: { code: "dynamic-range", what: "The A-weighted dynamic range is", unit: "dB", advice: "See whether its noise or its clipping differs from the other channels'." },
  maxNoiseDbfs: { code: "noise", what: "The noise is", unit: "dBFS", advice: "Exchange its cable and input with a quieter channel's, to see which it follows." },
  maxGainChangeDb: { code: "unsteady-gain", what: "Short of clipping, the gain changes with the level by", unit: "dB", advice: STEADY_GAIN_ADVICE },
};

function checkFindings(channels: LevelChannel[]): Finding[] {
  return Object.entries(CHECKS).flatMap(([id, { code, what, unit, advice }]) =>
    (["fail", "inconclusive"] as const).flatMap((status) => {
      const hit = channels.flatMap(({ name, checks }) =>
        checks
          .filter((check) => check.id === id && check.status === status)
          .map((check) => ({ name, ...check })),
      );
      if (hit.length === 0) return [];
      const names = hit.map(({ name }) => name);
      const limit = `level.${id} is ${hit[0].limit}`;
      if (status === "fail")
        return fault(
          code,
          names,
          `${what} ${listOf(hit.map(({ name, value }) => `${fixed(value, 1, unit)} for ${name}`))}, and ${limit}. ${advice}`,
        );
      const why =
        "the figure is too near it, or is only a bound that levelDbfs, the interface or noise has set";
      return caution(code, names, `${limit}, which cannot be decided for ${listOf(names)}: ${why}.`);
    }),
  );
}

// prettier-ignore
const rulesFor = (loopback: LevelChannel | null): Rule[] => [
  [(channel) => isSilent(channel) && channel.type === "speaker", fault, "dead-channel", (names) =>
    `The tone for ${names} is lost in noise, or 30 dB below the others, so it was not raised. \`ambirig verify\` or \`measure\` tells a dead channel from a swapped one. A bass-only feed needs \`role: subwoofer\`.`],
  [(channel) => isSilent(channel) && channel.type === "component", remark, "component-ignored", (names) =>
    `No feed carries ${names} at 1 kHz, so there is nothing to measure there.`],
  [endedBy("interface-input"), caution, "clipping", (names, hit) =>
    `The capture of ${names} reaches the limit of the interface's input, from ${lowest(hit)} played, which hides the unit's own. Turn those inputs down, or add a pad.`],
  [endedBy("interface-output"), caution, "clipping", (names, hit) =>
    `The loopback distorts at the same level as ${names}, from ${lowest(hit)}, so that is the interface's limit and not the unit's. Turn the interface's outputs or inputs down.`],
  [endedBy("other-feed"), caution, "other-feed", (names, hit) =>
    `The tone for ${names} was raised no further, since it drove ${listOf([...new Set(hit.map(({ overdrives }) => overdrives!))])} far into clipping. See that feed's own limit first.`],
  [endedBy("compression"), caution, "limiter", (names) =>
    `The gain of ${names} fell by over 3 dB with little distortion, as behind a limiter, so the tone was raised no further.`],
  [endedBy("distortion"), fault, "distortion", (names) =>
    `THD is above 1 % at every level for ${names}. That is a faulty stage or far too much gain, and no question of headroom.`],
  [endedBy("noise"), caution, "low-snr", (names) => `Noise hides whether ${names} reached 1 % THD. ${NOISE_ADVICE}`],
  [({ clipUncertaintyDb }) => (clipUncertaintyDb ?? 0) > WANTED_UNCERTAINTY_DB, caution, "low-snr", (names) =>
    `The level of 1 % THD is less certain than ${WANTED_UNCERTAINTY_DB} dB for ${names}. ${NOISE_ADVICE}`],
  [endedBy("unsteady"), fault, "unsteady-tone", (names) =>
    `The tone for ${names} broke off or would not settle, in several tries, and was raised no further. A protection circuit, automatic gain or dropouts can do that.`],
  [({ humDbfs, noiseDbfs }) => (humDbfs ?? NaN) > (noiseDbfs ?? NaN) - 3, caution, "hum", (names) =>
    `Most of the noise of ${names} is mains hum. Power the unit and the interface from one outlet, and never lift a safety earth.`],
  [(channel) => hasInterfaceNoise(channel, loopback), remark, "noise", (names) =>
    `The noise of ${names} is within 3 dB of the loopback's, so much of it is the interface's, and the unit's own dynamic range is wider.`],
  [({ type, limitedBy }) => !loopback && type === "speaker" && limitedBy === "unit", remark, "no-loopback", () =>
    "With no loopback, clipping in the interface's outputs cannot be told from the unit's."],
];

export function levelFindings(channels: LevelChannel[], loopback: LevelChannel | null): Finding[] {
  const found = rulesFor(loopback).flatMap(([applies, severity, code, message]) => {
    const hit = channels.filter(applies);
    const names = hit.map(({ name }) => name);
    return hit.length > 0 ? severity(code, names, message(listOf(names), hit)) : [];
  });
  return [...checkFindings(channels), ...found];
}
