import { type Document, isNode, parseDocument } from "yaml";
import { InputError, messageOf } from "../../errors.js";
import { strictJson } from "../../text/json.js";
import { printable, quoted } from "../../text/quote.js";

/** A value of the file, with the way to it, so that an error can name its line. */
export interface Place {
  value: unknown;
  path: (string | number)[];
}

export type Refuse = (place: Place, problem: string) => InputError;

export function openJson(typed: string, fileName: string): { root: Place; refuse: Refuse } {
  const text = strictJson(typed);
  return {
    root: { value: parseJson(text, fileName), path: [] },
    refuse: (place, problem) => refusal(fileName, text, offsetOf(text, place), problem),
  };
}

function refusal(fileName: string, text: string, offset: number | undefined, problem: string): InputError {
  const line = offset === undefined ? "" : `, line ${text.slice(0, offset).split("\n").length}`;
  return new InputError("bad-iem-file", `${fileName}${line}: ${problem}`);
}

function parseJson(text: string, fileName: string): unknown {
  try {
    return JSON.parse(text);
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
export function member({ value, path }: Place, ...names: string[]): Place {
  const wanted = names.map((name) => name.toLowerCase());
  const entries: [string, unknown][] =
    typeof value === "object" && value !== null ? Object.entries(value) : [];
  const found = entries.find(([key]) => wanted.includes(key.toLowerCase()));
  return found ? { value: found[1], path: [...path, found[0]] } : { value: undefined, path };
}

/** The items of a list, or undefined for anything else. */
export const itemsOf = ({ value, path }: Place): Place[] | undefined =>
  Array.isArray(value)
    ? value.map((item: unknown, index) => ({ value: item, path: [...path, index] }))
    : undefined;

/** A number, also one in quotes; otherwise NaN. */
export function numberAt({ value }: Place): number {
  const isQuoted = typeof value === "string" && /^\s*[+-]?\d+(\.\d+)?(e[+-]?\d+)?\s*$/i.test(value);
  return isQuoted || typeof value === "number" ? Number(value) : NaN;
}

export const shown = ({ value }: Place): string =>
  value === undefined ? "missing" : quoted(typeof value === "string" ? value : JSON.stringify(value));
