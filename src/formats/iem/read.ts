import type { Loudspeaker } from "../../ambisonics/geometry.js";
import { wrapDegrees } from "../../dsp/units.js";
import { itemsOf, member, numberAt, openJson, type Place, type Refuse, shown } from "./json.js";

export type IemSpeaker = Loudspeaker & { channel: number };

/**
 * The real loudspeakers of an IEM Plug-in Suite configuration, named by their channels and in that order.
 * A radius of 1 on all of them is the plug-ins' default, not a distance.
 */
export function parseIemLayout(text: string, fileName: string): IemSpeaker[] {
  const { root, refuse } = openJson(text, fileName);
  return layoutIn(root, refuse).speakers;
}

export const layoutPlace = (root: Place): Place => member(root, "LoudspeakerLayout", "GenericLayout");

export function layoutIn(
  root: Place,
  refuse: Refuse,
): { speakers: IemSpeaker[]; imaginaryChannels: number[] } {
  const list = member(layoutPlace(root), "Loudspeakers", "Elements");
  const places = itemsOf(list);
  if (!places) {
    const fix = "In the AllRADecoder, tick the layout when you export.";
    throw refuse(layoutPlace(root), `there is no LoudspeakerLayout with a list of Loudspeakers. ${fix}`);
  }
  const speakers = new Map<number, IemSpeaker>();
  const imaginary: number[] = [];
  for (const place of places) {
    if (isImaginary(place, refuse)) {
      imaginary.push(numberAt(member(place, "Channel")));
      continue;
    }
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
  return { speakers: sorted, imaginaryChannels: imaginary.filter((channel) => !speakers.has(channel)) };
}

function isImaginary(speaker: Place, refuse: Refuse): boolean {
  const flag = member(speaker, "IsImaginary");
  if (typeof flag.value === "boolean") return flag.value;
  throw refuse(flag, `IsImaginary is ${shown(flag)}. Give each loudspeaker true or false.`);
}

function speakerOf(speaker: Place, refuse: Refuse): IemSpeaker {
  const number = (key: string, low: number, high: number, kind = "a number"): number => {
    const place = member(speaker, key);
    const value = numberAt(place);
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
