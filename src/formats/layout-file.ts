import type { Loudspeaker } from "../ambisonics/geometry.js";
import { strictJson } from "../text/json.js";
import { parseAmbdec } from "./ambdec/read.js";
import { parseIemLayout } from "./iem/read.js";
import { parseLayoutTable } from "./layout-table.js";

export interface LayoutSpeaker extends Loudspeaker {
  /** The decoder's output, from 1: IEM's `Channel`, or the position in the file. */
  channel: number;
}

export const isJson = (text: string, fileName: string): boolean =>
  /\.json$/i.test(fileName) || /^\s*[{[]/.test(strictJson(text));

export const LAYOUT_FILE_NAME = /\.(ambdec|json|csv|tsv|txt)$/i;

/** The speakers of an .ambdec file, an IEM JSON file or a table, in channel order. */
export function parseLayoutFile(text: string, fileName: string): LayoutSpeaker[] {
  if (isJson(text, fileName)) return parseIemLayout(text, fileName);
  if (/\.(csv|tsv|txt)$/i.test(fileName) && !/^\s*\/version\b/m.test(text))
    return parseLayoutTable(text, fileName);
  return parseAmbdec(text, fileName).speakers.map((speaker, index) => ({ ...speaker, channel: index + 1 }));
}
