const STRING = String.raw`"[^"\\\n]*(?:\\.[^"\\\n]*)*"?`;
const EXTRAS = [String.raw`\uFEFF|(?:\/\/|#).*|\/\*[^]*?(?:\*\/|$)`, String.raw`,(?=\s*[\]}])`];

/** With spaces for the comments and trailing commas that people add, so that all else keeps its place. */
export const strictJson = (text: string): string =>
  EXTRAS.reduce(
    (rest, extra) =>
      rest.replace(new RegExp(`${STRING}|${extra}`, "g"), (found) =>
        found[0] === '"' ? found : found.replace(/[^\n]/g, " "),
      ),
    text,
  );
