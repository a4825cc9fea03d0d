import { distance } from "fastest-levenshtein";
import { printable } from "../../text/quote.js";

/** Keys and list indices from the top of the rig file. */
export type KeyPath = readonly (string | number)[];

/** A fault in a rig file. The loader adds the file's name and the line. */
export class RigProblem extends Error {
  constructor(
    readonly path: KeyPath,
    message: string,
    /** In the text, where `path` does not tell. */
    readonly offset?: number,
  ) {
    super(message);
  }
}

/** The user's text, fit for one line of a message. */
export function shown(text: string): string {
  const line = printable(text.replaceAll("\n", " "));
  return line.length > 60 ? `${line.slice(0, 60)}…` : line;
}

export function alternatives(words: readonly string[]): string {
  return words.length < 2 ? words.join("") : `${words.slice(0, -1).join(", ")} or ${words.at(-1)}`;
}

/** `sampleRate`, `SampleRate` and `sample_rate` are one word. */
export const fold = (word: string): string => word.toLowerCase().replace(/[\s_-]+/g, "");

export const findWord = <Word extends string>(typed: string, words: readonly Word[]): Word | undefined =>
  words.find((word) => fold(word) === fold(typed));

/** The fix for a word that is none of `words`. */
export function suggestion(typed: string, words: readonly string[]): string {
  const wrong = fold(typed).slice(0, 60);
  const cost = (word: string): number => {
    const right = fold(word);
    // Such as `level` for `levelDbfs`, or `azimuthDeg` for `azimuth`.
    const isPart =
      Math.min(wrong.length, right.length) > 1 && (right.startsWith(wrong) || wrong.startsWith(right));
    return Math.min(distance(wrong, right), isPart ? 1.5 : Infinity);
  };
  const [nearest] = [...words].sort((a, b) => cost(a) - cost(b));
  const isNear = cost(nearest) <= Math.max(wrong.length > 3 ? 2 : 1.5, wrong.length / 3);
  return isNear ? `Did you mean ${nearest}?` : `Use ${alternatives(words)}.`;
}
