import { type Direction, unitVector } from "../../../ambisonics/geometry.js";
import { harmonicSn3d, orderOf } from "../../../ambisonics/harmonics.js";
import { mirrorImagesOf } from "../../../ambisonics/likeness.js";
import { energy } from "../../../dsp/statistics.js";
import { caution, type Finding, remark } from "../../../findings.js";
import { listOf } from "../../../text/lists.js";
import { type Case, findingOf } from "./fault-findings.js";
import { portsOf } from "./wording.js";

/** Speakers that take no part in steering: with only bass, with only W, or with nothing. */
export interface Absence {
  kind: "bass" | "pressure" | "silent";
  speakers: number[];
}

/** Of a feed's gain on W: crosstalk stays below it. */
const UNDIRECTED = 0.01;
/** By so much one explanation is surely the better: of a known design, and of one that is only resembled. */
const CLEARLY = { close: 0.2, loose: 0.5 };

const isCentral = (speaker: Direction): boolean => Math.abs(unitVector(speaker)[1]) < 0.02;

/** W alone, although the first-order components that reach other speakers are strong in its direction. */
function takesPressureOnly({ rig, evidence }: Case, s: number): boolean {
  const acns = rig.components.map(({ acn }) => acn);
  const gains = evidence.low.map((column) => column.gains[s]);
  const expected = acns.map((acn, c) =>
    orderOf(acn) === 1 && evidence.liveComponents[c] ? harmonicSn3d(acn, rig.speakers[s]) : 0,
  );
  return (
    energy(expected) > 0.25 && energy(gains.filter((_, c) => acns[c] > 0)) < UNDIRECTED ** 2 * energy(gains)
  );
}

/** The groups of speakers that the decoder may leave out on purpose, the likeliest first. */
export function absencesIn(problem: Case): Absence[] {
  const { rig, evidence } = problem;
  const all = [...rig.speakers.keys()];
  const silent = all.filter((s) => !evidence.liveSpeakers[s] && !evidence.bassOnly[s]);
  const central = silent.filter((s) => isCentral(rig.speakers[s]));
  const groups: Absence[] = [
    { kind: "bass", speakers: all.filter((s) => evidence.bassOnly[s]) },
    {
      kind: "pressure",
      speakers: all.filter((s) => evidence.liveSpeakers[s] && takesPressureOnly(problem, s)),
    },
    { kind: "silent", speakers: central.length < silent.length ? central : [] },
    { kind: "silent", speakers: silent },
  ];
  return groups.filter(({ speakers }) => speakers.length > 0 && all.length - speakers.length >= 3);
}

/** A decoder that counts on a speaker leaves a hole for it; one that does not is a decoder for the rest. */
export function isMeant({ kind, speakers }: Absence, whole: Case, rest: Case): boolean {
  // Designs for 5.0 may use the centre in their low band only, and an LFE is usually put there too.
  if (kind === "bass" && speakers.every((s) => isCentral(whole.rig.speakers[s]))) return true;
  const [counted, without] = [whole.explanations.at(0), rest.explanations.at(0)];
  if (!without) return false;
  const images = mirrorImagesOf(whole.rig.speakers);
  const plausible =
    kind !== "silent" || (images !== null && speakers.every((s) => speakers.includes(images[s])));
  // The sampling decoder feeds each speaker without regard to the others, so it leaves no hole either way.
  if (counted?.trial.reference.kind === "sampling") return plausible;
  const { close } = without.trial;
  if (counted?.trial.close !== close && (close || counted)) return close;
  const lead = (counted?.cost ?? Infinity) - without.cost;
  if (close) return lead > (plausible ? -CLEARLY.close : CLEARLY.close);
  return plausible && (kind !== "silent" || lead > -CLEARLY.loose);
}

export function absenceRemark({ rig }: Case, { kind, speakers }: Absence): Finding {
  const names = speakers.map((s) => rig.speakers[s].name);
  const [subject, them] =
    names.length > 1 ? [`${listOf(names)} carry`, "them"] : [`${names[0]} carries`, "it"];
  const rest = `If that is meant, give ${them} role:`;
  const otherwise = `in the rig file, so that the criteria leave ${them} out; if not, check ${portsOf(rig, "speakers", speakers)}.`;
  const silent = `${subject} no signal, as some designs intend. ${rest} unused ${otherwise}`;
  const what = kind === "bass" ? "only bass" : "only the pressure, W";
  const limited = `${subject} ${what}, as a subwoofer's feed does. ${rest} subwoofer ${otherwise}`;
  return kind === "silent" ? remark("silent-speaker", names, silent) : remark("band-limited", names, limited);
}

/** For speakers that the decoder counts on. */
export function absenceFaults(problem: Case): Finding[] {
  const { rig, evidence } = problem;
  return rig.speakers.flatMap(({ name }, s) => {
    if (evidence.liveSpeakers[s]) return [];
    if (!evidence.bassOnly[s]) return findingOf(problem, { kind: "dead", side: "speakers", channels: [s] });
    const message =
      `${name} carries only bass, though the decoder counts on it as a full-range speaker. Look for a crossover or ` +
      `a subwoofer output on ${portsOf(rig, "speakers", [s])}. If it is a subwoofer, give it role: subwoofer in the rig file.`;
    return caution("band-limited", [name], message);
  });
}
