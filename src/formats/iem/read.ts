import { type Document, isNode, parseDocument } from "yaml";
import type { Loudspeaker } from "../../ambisonics/geometry.js";
import { wrapDegrees } from "../../dsp/units.js";
import { InputError, messageOf } from "../../errors.js";
import { printable, quoted } from "../../text/quote.js";

/** A value of the file, with the way to it, so that an error can name its line. */
interface Place {
  value: unknown;
  path: (string | number)[];
}

type Refuse = (place: Place, problem: string) => InputError;
type IemSpeaker = Loudspeaker & { channel: number };

/**
 * The real loudspeakers of an IEM Plug-in Suite configuration, named by their channels and in that order.
 * A radius of 1 on all of them is the plug-ins' default, not a distance.
 */
export function parseIemLayout(text: string, fileName: string): IemSpeaker[] {
  const refuse: Refuse = (place, problem) => refusal(fileName, text, offsetOf(text, place), problem);
  const root = { value: parseJson(text, fileName), path: [] };
  const layout = member(root, "LoudspeakerLayout", "GenericLayout");
  const list = member(layout, "Loudspeakers", "Elements");
  if (!Array.isArray(list.value)) {
    const fix = "In the AllRADecoder, tick the layout when you export.";
    throw refuse(layout, `there is no LoudspeakerLayout with a list of Loudspeakers. ${fix}`);
  }
  const speakers = new Map<number, IemSpeaker>();
  for (const [index, value] of (list.value as unknown[]).entries()) {
    const place = { value, path: [...list.path, index] };
    if (isImaginary(place, refuse)) continue;
    const speaker = speakerOf(place, refuse);
    if (speakers.has(speaker.channel)) {
      throw refuse(member(place, "Channel"), `channel ${speaker.channel} is used twice. Give each its own.`);
    }
    speakers.set(speaker.channel, speaker);
  }
  if (speakers.size === 0)
    throw refuse(list, "the layout has no real loudspeaker. Add some, with IsImaginary false.");
  const sorted = [...speakers.values()].sort((a, b) => a.channel - b.channel);
  if (sorted.every(({ distanceM }) => distanceM === 1)) sorted.forEach((speaker) => delete speaker.distanceM);
  return sorted;
}

function refusal(fileName: string, text: string, offset: number | undefined, problem: string): InputError {
  const line = offset === undefined ? "" : `, line ${text.slice(0, offset).split("\n").length}`;
  return new InputError("bad-iem-file", `${fileName}${line}: ${problem}`);
}

function parseJson(text: string, fileName: string): unknown {
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ""));
  } catch (error) {
    const reason = printable(messageOf(error)).replace(/\s+/g, " ");
    const position = /at position (\d+)/.exec(reason)?.[1];
    const problem = `this is not valid JSON (${reason}). Correct it, or export it again.`;
    throw refusal(
      fileName,
      text,
      position === undefined ? withPositions(text)?.errors[0]?.pos[0] : Number(position),
      problem,
    );
  }
}

/** JSON.parse keeps no positions; JSON is YAML, whose parser does. It is too slow for a huge file. */
const withPositions = (text: string): Document | undefined =>
  text.length > 1e6 ? undefined : parseDocument(text, { schema: "json" });

function offsetOf(text: string, { path }: Place): number | undefined {
  const node = withPositions(text)?.getIn(path, true);
  return isNode(node) ? node.range?.[0] : undefined;
}

/** In any letter case. A missing member has its parent's place and no value. */
function member({ value, path }: Place, ...names: string[]): Place {
  const wanted = names.map((name) => name.toLowerCase());
  const entries: [string, unknown][] =
    typeof value === "object" && value !== null ? Object.entries(value) : [];
  const found = entries.find(([key]) => wanted.includes(key.toLowerCase()));
  return found ? { value: found[1], path: [...path, found[0]] } : { value: undefined, path };
}

function isImaginary(speaker: Place, refuse: Refuse): boolean {
  const flag = member(speaker, "IsImaginary");
  if (typeof flag.value === "boolean") return flag.value;
  throw refuse(flag, `IsImaginary is ${shown(flag)}. Give each loudspeaker true or false.`);
}

const shown = ({ value }: Place): string =>
  value === undefined ? "missing" : quoted(typeof value === "string" ? value : JSON.stringify(value));

function speakerOf(speaker: Place, refuse: Refuse): IemSpeaker {
  const number = (key: string, low: number, high: number, kind = "a number"): number => {
    const place = member(speaker, key);
    const isQuoted = typeof place.value === "string" && /^\s*[+-]?\d+(\.\d+)?\s*$/.test(place.value);
    const value = isQuoted || typeof place.value === "number" ? Number(place.value) : NaN;
    if (value >= low && value <= high && (key !== "Channel" || Number.isInteger(value))) return value;
    throw refuse(place, `${key} is ${shown(place)}. Give each loudspeaker ${kind} from ${low} to ${high}.`);
  };
  const channel = number("Channel", 1, 1024, "a whole number");
  return {
    name: String(channel),
    azimuthDeg: wrapDegrees(number("Azimuth", -360, 360)),
    elevationDeg: number("Elevation", -90, 90),
    distanceM: number("Radius", 0.01, 1000),
    channel,
  };
}
