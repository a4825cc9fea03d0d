// Runs of several takes, between which cables move.
import { constants, copyFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../errors.js";
import { openWav } from "../../formats/wav/read.js";
import { withFileErrors } from "../../io/file-error.js";
import { takesOf } from "../../kinds/index.js";
import { extractTake } from "../../measure/extract.js";
import type { TakeResponses } from "../../measure/model/responses.js";
import type { FieldMicrophone, FieldRig } from "../../rig/field.js";
import type { Rig } from "../../rig/rig.js";
import {
  type Grouping,
  groupingsOf,
  inputPorts,
  isPaired,
  outputPorts,
  type Port,
} from "../../rig/wiring.js";
import {
  captureFileName,
  findRunFolder,
  readFinishedTakes,
  readRunRecord,
  type RunRecord,
} from "../../store/run-folder.js";
import { listOf } from "../../text/lists.js";
import { either } from "../../text/plain.js";
import type { Session } from "./session.js";

/** The indices of the takes, in the order in which a person moves the fewest cables: to and fro, one side at a time. */
export function handiestOrder(rig: Rig): number[] {
  const groupings = groupingsOf(rig);
  const toAndFro = (slow: keyof Grouping): number[] =>
    [...new Set(groupings.map((grouping) => grouping[slow]))].flatMap((group, row) => {
      const indices = [...groupings.keys()].filter((k) => groupings[k][slow] === group);
      return row % 2 === 0 ? indices : indices.reverse();
    });
  const moves = (order: number[]): number =>
    order
      .slice(1)
      .reduce((count, k, i) => count + movedPorts(rig, groupings[order[i]], groupings[k]).length, 0);
  const [first, second] = [toAndFro("outputGroup"), toAndFro("inputGroup")];
  return moves(second) < moves(first) ? second : first;
}

const movedPorts = (rig: Rig, from: Grouping, to: Grouping): Port[] => [
  ...(from.outputGroup === to.outputGroup || isPaired(rig) ? [] : outputPorts(rig, to)),
  ...(from.inputGroup === to.inputGroup ? [] : inputPorts(rig, to)),
];

/** Tells an operator how to cable one group, after the one `before`. */
export function cablingInstruction(rig: Rig, grouping: Grouping, before?: Grouping): string {
  const list = (side: string, ports: Port[]): string =>
    ports.map(({ name, channel }) => `${name} to ${side} ${channel}`).join(", ");
  const outputsChange =
    !isPaired(rig) && groupingsOf(rig).some(({ outputGroup }) => outputGroup !== grouping.outputGroup);
  const outputs = outputsChange ? `${list("output", outputPorts(rig, grouping))}; ` : "";
  if (rig.kind === "field") {
    const move =
      before?.inputGroup === grouping.inputGroup
        ? "The microphones stay."
        : moveInstruction(rig, grouping, before);
    const cables =
      outputs && before?.outputGroup !== grouping.outputGroup ? `Connect ${outputs.slice(0, -2)}. ` : "";
    return `${cables}${move} Leave the loopback in.`;
  }
  const kept =
    outputsChange && before?.outputGroup === grouping.outputGroup
      ? " The outputs stay as they are."
      : before?.inputGroup === grouping.inputGroup
        ? " The inputs stay as they are."
        : "";
  return `Connect ${outputs}${list("input", inputPorts(rig, grouping))}. Leave the loopback in.${kept}`;
}

/** Microphones that move as one are placed by the first of them. */
function moveInstruction({ receivers }: FieldRig, grouping: Grouping, before?: Grouping): string {
  const [from, to] = [before, grouping].map((each) =>
    receivers.filter(({ group }) => group === each?.inputGroup),
  );
  const placeOf = ({ input, xM, yM }: FieldMicrophone): string => `input ${input} at x = ${xM}, y = ${yM} m`;
  const shifts = new Set(
    to.map(({ input, xM, yM }) => {
      const earlier = from.find((one) => one.input === input);
      if (!earlier) return undefined;
      const ways = [
        [xM - earlier.xM, "forwards", "back"],
        [yM - earlier.yM, "to the left", "to the right"],
      ] as const;
      return listOf(ways.flatMap(([m, up, down]) => (Math.abs(m) < 5e-4 ? [] : either(m, 3, "m", up, down))));
    }),
  );
  const [shift] = shifts;
  return shifts.size === 1 && shift
    ? `Move the microphones ${shift}, which puts ${placeOf(to[0])}.`
    : `Place the microphones, with x to the front and y to the left: ${to.map(placeOf).join("; ")}.`;
}

/** Copies the finished takes of an interrupted run into `folder` and `record`. The others are left as holes. */
export function adoptTakes(
  { rig, audio }: Session,
  path: string,
  folder: string,
  record: RunRecord,
): TakeResponses[] {
  const earlier = findRunFolder(path);
  const { source, device, retries, findings } = readRunRecord(earlier);
  const finished = readFinishedTakes(earlier);
  const refuse = (found: string): InputError =>
    new InputError("cannot-resume", `The run ${earlier} ${found}. Measure from the start, without --resume.`);
  if (finished.length === 0)
    throw refuse("has no takes to go on from: it is complete, or ended in its first");
  if (
    JSON.stringify([source.text, source.attachments]) !==
    JSON.stringify([rig.source.text, rig.source.attachments])
  )
    throw refuse("was made with another rig file");
  if (device !== audio.device) throw refuse(`was made on "${device}", not "${audio.device}"`);

  Object.assign(record, { retries, findings });
  const setups = takesOf(rig);
  const takes: TakeResponses[] = [];
  for (const { index, plan } of finished) {
    if (index >= setups.length) throw refuse("has more takes than this rig");
    const [from, to] = [earlier, folder].map((each) => join(each, captureFileName(index)));
    const capture = openWav(from);
    try {
      takes[index] = setups[index].condense(
        extractTake({ plan, capture, ...setups[index].wiring, recorded: true }),
      );
    } finally {
      capture.close();
    }
    withFileErrors(`copy ${from}`, () => copyFileSync(from, to, constants.COPYFILE_FICLONE));
    record.plans[index] = plan;
  }
  return takes;
}
