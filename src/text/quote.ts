/** Control characters, line separators, and the marks that reverse the direction of text. */
const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\u202A-\u202E\u2066-\u2069]/gu;

/** `text` with nothing that a terminal would act on. Line feeds stay, and tabs become spaces. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) =>
    character === "\n" ? "\n" : character === "\t" ? " " : "",
  );
}

const MAX_CHARACTERS = 40;

/** A piece of a user's file, short and safe enough for an error message. */
export function quoted(text: string): string {
  return `"${printable(text.slice(0, MAX_CHARACTERS))}${text.length > MAX_CHARACTERS ? "…" : ""}"`;
}
