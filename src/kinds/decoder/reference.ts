import { convertDecoder, withColumns } from "../../ambisonics/decoder.js";
import { angleBetweenDeg, unitVector } from "../../ambisonics/geometry.js";
import { MAX_FUMA_ORDER } from "../../ambisonics/conventions.js";
import { orderOf } from "../../ambisonics/harmonics.js";
import { InputError } from "../../errors.js";
import { parseReferenceFile, type ReferenceFile } from "../../formats/reference/reference-file.js";
import type { Attach } from "../../rig/build.js";
import type { DecoderRig, DecoderSpeaker, Reference } from "../../rig/rig.js";
import { RigProblem } from "../../rig/yaml/problem.js";
import { counted } from "../../text/numbers.js";

type Outputs = ReferenceFile["outputs"];

/** Further than this from the rig's position, the file's speaker is another one. */
const SAME_PLACE_DEG = 5;

/** The row of each speaker, or -1, under each way to read "in order" that gives every row a speaker. */
function pairings(outputs: Outputs, speakers: DecoderSpeaker[]): number[][] {
  const byChannel = [...outputs.keys()].sort((a, b) => outputs[a].channel - outputs[b].channel);
  const rowOn = (channel: number): number => outputs.findIndex((output) => output.channel === channel);
  const inTurn = (takers: DecoderSpeaker[]): number[][] =>
    takers.length === outputs.length
      ? [speakers.map((speaker) => byChannel[takers.indexOf(speaker)] ?? -1)]
      : [];
  const byInput = speakers.map(({ input }) => rowOn(input));
  const asExported =
    byInput.filter((row) => row >= 0).every((row, k) => row === k) && !byChannel.every((row, k) => row === k);
  return [
    ...(asExported ? [byInput] : []),
    ...inTurn(speakers),
    ...inTurn(speakers.filter(({ role }) => !role)),
    // A routing may skip channels, as that of an LFE feed.
    speakers.map((_, s) => rowOn(s + 1)),
    byInput,
  ].filter(
    (rows) =>
      rows.every((row, s) => row >= 0 || speakers[s].role) &&
      outputs.every((_, row) => rows.filter((other) => other === row).length === 1),
  );
}

/** The decoder's own file, for this rig's format and speakers. */
export function referenceOf(name: string, rig: DecoderRig, attach: Attach): Reference {
  const { format, speakers } = rig;
  const fed = rig.components.map(({ acn }) => acn);
  const text = attach(name, "reference file", ["reference"]);
  let file: ReferenceFile;
  try {
    file = parseReferenceFile(text, name, { ...rig, acns: fed });
  } catch (error) {
    throw error instanceof InputError ? new RigProblem(["reference"], error.message) : error;
  }
  const { outputs } = file;
  const misplaced = (rows: number[]): string[] =>
    speakers.flatMap((speaker, s) => {
      const there = speaker.role ? undefined : outputs[rows[s]].speaker;
      return there && angleBetweenDeg(unitVector(there), unitVector(speaker)) > SAME_PLACE_DEG
        ? [speaker.name]
        : [];
    });
  const possible = pairings(outputs, speakers);
  const rows = possible.find((each) => misplaced(each).length === 0) ?? possible.at(0);
  if (!rows) {
    throw new RigProblem(
      ["reference"],
      `${name} has ${counted(outputs.length, "output")}, and the rig has ${counted(speakers.length, "speaker")}. ` +
        "List a speaker for each output, in order, and give any other a role.",
    );
  }
  const acns = file.readings[0].acns.filter((acn) => format !== "fuma" || orderOf(acn) <= MAX_FUMA_ORDER);
  const readings = file.readings.map((reading) => {
    const [low, high] = [reading.low, reading.high].map((matrix) =>
      convertDecoder(withColumns(matrix, reading.acns, acns), acns, file.format ?? format, format),
    );
    return { ...reading, acns, low, high };
  });
  const plays = (row: number, s: number): boolean =>
    !speakers[s].role && readings[0].high[row].some((gain, c) => gain !== 0 && fed.includes(acns[c]));
  if (!rows.some(plays))
    throw new RigProblem(
      ["reference"],
      `${name} has no gain for any component that the rig plays. Check that it is the right file.`,
    );
  return {
    name,
    readings,
    orderGains: file.orderGains,
    rows: speakers
      .map((speaker, s) => ({ speaker: speaker.name, row: rows[s] }))
      .filter(({ row }) => row >= 0),
    misplaced: misplaced(rows),
  };
}
