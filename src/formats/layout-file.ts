import type { Loudspeaker } from "../ambisonics/geometry.js";
import { parseAmbdec } from "./ambdec/read.js";
import { parseIemLayout } from "./iem/read.js";

export interface LayoutSpeaker extends Loudspeaker {
  /** The decoder's output, from 1: IEM's `Channel`, or the position in an .ambdec file. */
  channel: number;
}

/** The speakers of an .ambdec or IEM JSON file, in channel order. The content tells which it is. */
export function parseLayoutFile(text: string, fileName: string): LayoutSpeaker[] {
  if (/^\s*[{[]/.test(text) || /\.json$/i.test(fileName)) return parseIemLayout(text, fileName);
  return parseAmbdec(text, fileName).speakers.map((speaker, index) => ({ ...speaker, channel: index + 1 }));
}
