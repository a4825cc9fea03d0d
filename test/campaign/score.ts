import { chainErrors, decoderErrors } from "./errors.js";

export const OUTCOMES = {
  right: "right",
  refused: "refused for the true cause",
  misrefused: "refused for another cause",
  misnamed: "right in verdict and figures, with a finding wrong or missing",
  warned: "wrong, with a warning or a wide interval",
  silent: "silently wrong",
};

/** The codes that truly name each flaw. */
const CAUSES = {
  leak: ["leak"],
  wake: ["muted-start", "unsteady-gain"],
  mute: ["muted-start", "unsteady-gain"],
  gate: ["muted-start", "unsteady-gain"],
  lateSeconds: ["late-response"],
  driftPpm: ["clock-drift"],
  tick: ["clicks", "interference"],
  door: ["clicks", "interference"],
  rumble: ["low-snr"],
  whine: ["whine"],
  hum: ["hum"],
  agc: ["unsteady-gain"],
  compressor: ["unsteady-gain"],
  inputRateHz: ["wrong-rate"],
  unplugged: ["no-signal"],
};

/** What casts doubt on a result. Hum and whine do not: they are said to be taken out. */
const DOUBTS = new Set(
  [
    ...Object.values(CAUSES).flat(),
    "not-linear",
    "early-response",
    "dropout",
    "echo",
    "reflection-in-window",
  ].filter((code) => code !== "hum" && code !== "whine"),
);

const causesOf = (flaws, keys) =>
  keys.filter((key) => flaws[key] && !(key === "compressor" && flaws.idle)).flatMap((key) => CAUSES[key]);

function namesFrequency({ message }, hz) {
  return [...message.matchAll(/([\d.]+)\s(k?)Hz/g)].some(
    ([, number, kilo]) => Math.abs((number * (kilo ? 1000 : 1)) / hz - 1) < 0.05,
  );
}

/** A flaw that is named and is not there, or a plain whine that is not named. */
function misnamedFlaws(flaws, findings) {
  const causes = causesOf(flaws, Object.keys(CAUSES));
  const { whine, noiseDbfs } = flaws;
  const likeMains = whine && [100, 120, 150, 180].some((hz) => Math.abs(whine.hz - hz) < 2);
  const plain = whine && !likeMains && whine.dbfs >= Math.max(-80, noiseDbfs + 10);
  const named = findings.some((finding) => finding.code === "whine" && namesFrequency(finding, whine?.hz));
  return [
    ...["leak", "muted-start", "unsteady-gain", "wrong-rate", "whine", ...(likeMains ? [] : ["hum"])]
      .filter((code) => !causes.includes(code) && findings.some((finding) => finding.code === code))
      .map((code) => `false ${code}`),
    ...(plain && !named ? ["whine not named"] : []),
  ];
}

/** Advice to turn something up by 15 dB or more. */
const isHarmful = ({ message }) =>
  [...message.matchAll(/([\d.]+) dB.*up by that much|(?:\bup|raise [^.,]*) by ([\d.]+) dB/gi)].some(
    ([, before, after]) => Number(before ?? after) >= 15,
  );

/**
 * Holds a `result`, or the `error` that stopped the run, against the truth of the bench that was drawn.
 * Gives `{ outcome, notes }`.
 */
export function score({ fault, flaws }, truth, { result, error }) {
  const findings = result?.findings ?? [{ code: error.code, severity: "error", message: error.message }];
  const codes = findings.filter(({ severity }) => severity !== "info").map(({ code }) => code);
  const said = (wanted) => wanted.some((code) => codes.includes(code));
  const causes = causesOf(flaws, Object.keys(CAUSES));
  const fatal = causesOf(flaws, ["unplugged", "inputRateHz", "agc", "compressor"]);
  const harmful = findings.find(isHarmful);
  if (harmful) return { outcome: "silent", notes: [`harmful advice: ${harmful.message}`] };
  if (error) {
    const outcome = said(fatal) ? "right" : said(causes) ? "refused" : "misrefused";
    return { outcome, notes: [`${error.code}: ${error.message}`] };
  }

  const withheld = result.verdict === "inconclusive";
  // Of a decoder, "not-ambisonic" would be an accusation; a chain on such a bench is truly not ready.
  if (said(fatal) && (withheld || result.verdict === "not-ready")) return { outcome: "right", notes: [] };

  const { figures, words } = (truth.kind === "decoder" ? decoderErrors : chainErrors)(
    result,
    truth,
    flaws,
    fault,
  );
  const wrongVerdict = !withheld && truth.verdict !== undefined && result.verdict !== truth.verdict;
  // A capture at another rate may be corrected, if that is said.
  const unnoticed = fatal.filter((code) => code !== "wrong-rate" || !said([code]));
  const passed = result.verdict === "ready" || result.verdict === "ambisonic";
  const misnamed = [...words, ...misnamedFlaws(flaws, findings), ...unnoticed.map((code) => `no ${code}`)];
  const notes = [
    ...(wrongVerdict || withheld ? [`${result.verdict} for ${truth.verdict ?? "either"}`] : []),
    ...figures.map(({ note }) => note),
    ...misnamed,
    `[${[...new Set(codes)].join(" ")}]`,
  ];
  const far = wrongVerdict || figures.some(({ far }) => far) || (passed && unnoticed.length > 0);
  const doubted = codes.some((code) => DOUBTS.has(code));

  if (withheld && truth.verdict !== undefined && (doubted || !far))
    return { outcome: said(causes.filter((code) => DOUBTS.has(code))) ? "refused" : "misrefused", notes };
  if (far) return { outcome: doubted || withheld ? "warned" : "silent", notes };
  if (figures.length > 0) return { outcome: "warned", notes };
  return { outcome: misnamed.length > 0 ? "misnamed" : "right", notes };
}
