import { caution, fault, type Finding, remark } from "../../../findings.js";
import { listOf } from "../../../text/lists.js";
import type { PolarityBasis } from "../result/result.js";
import type { Survey } from "../survey/survey.js";

function invertedFindings({ rig, channels }: Survey): Finding[] {
  const known = rig.speakers.flatMap((speaker, s) => {
    const polarity = channels[s]?.transfer.polarity;
    return polarity && polarity.basis !== "unknown" ? { ...speaker, ...polarity } : [];
  });
  const inverted = known.filter(({ sign }) => sign === -1);
  const upright = known.filter(({ sign }) => sign === 1).map(({ name }) => name);
  const suspects = listOf(
    [
      "an inverting amplifier",
      ...(rig.acoustic ? ["an inverting microphone or preamplifier"] : []),
      ...(rig.loopback ? ["a loopback cable with hot and cold exchanged"] : []),
    ],
    "or",
  );
  if (inverted.length > 1 && inverted.length === channels.filter(Boolean).length) {
    const message = `Every channel is inverted. Leave the speakers' cables as they are, and look for ${suspects}.`;
    return [
      fault(
        "polarity-inverted",
        inverted.map(({ name }) => name),
        message,
      ),
    ];
  }
  const otherwise =
    inverted.length >= upright.length && upright.length > 0
      ? ` Or ${listOf(upright)} may be the inverted ${upright.length > 1 ? "ones" : "one"}, behind ${suspects}.`
      : "";
  return inverted.map(({ name, output, role, basis }) => {
    const message =
      `${name} (output ${output}) is inverted${basis === "majority" ? " against the others" : ""}. ` +
      `Look for a ${role ? "phase" : "polarity"} switch; or, with its amplifier off, exchange hot and cold, or + and -, at one end of its cable.`;
    return fault("polarity-inverted", [name], message + otherwise);
  });
}

export function polarityFindings(survey: Survey): Finding[] {
  const namesBy = (basis: PolarityBasis): string[] =>
    survey.rig.speakers
      .filter((_, s) => survey.channels[s]?.transfer.polarity.basis === basis)
      .map(({ name }) => name);
  const [unknown, relative] = [namesBy("unknown"), namesBy("majority")];
  const hidden =
    "too little bass stands out of the noise, and above the bass a driver may be reversed by design";
  const unjudged = `The polarity of ${listOf(unknown)} cannot be known: ${hidden}. Change no cable on this reading; measure again with more averages or less noise.`;
  const amongThemselves = `${listOf(relative)} were judged for polarity against each other only: ${hidden}.`;
  return [
    ...invertedFindings(survey),
    ...(unknown.length > 0 ? [caution("polarity-unknown", unknown, unjudged)] : []),
    ...(relative.length > 0 ? [remark("polarity-unknown", relative, amongThemselves)] : []),
  ];
}
