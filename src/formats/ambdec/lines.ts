import { InputError } from "../../errors.js";
import { quoted } from "../../text/quote.js";

/** One command of an .ambdec file. A block, from `/name/{` to `/}`, has the commands inside as `children`. */
export class AmbdecLine {
  readonly command: string;
  readonly words: string[];
  readonly children: AmbdecLine[] = [];

  constructor(
    private readonly fileName: string,
    private readonly lineNumber: number,
    text: string,
  ) {
    const [command, ...words] = text.split(/\s+/);
    const comment = words.findIndex((word) => word.startsWith("#"));
    this.command = command.toLowerCase();
    this.words = comment < 0 || this.command === "/description" ? words : words.slice(0, comment);
  }

  refusal(problem: string): InputError {
    return new InputError("bad-ambdec-file", `${this.fileName}, line ${this.lineNumber}: ${problem}`);
  }

  /** The word at `index`, which must match `pattern`. */
  word(index: number, pattern: RegExp, expected: string): string {
    const word = this.words.at(index);
    if (word !== undefined && pattern.test(word)) return word.toLowerCase();
    throw this.unexpected(index, expected);
  }

  number(index: number, what: string, [low, high] = [-1e6, 1e6]): number {
    const expected = `${what} from ${low} to ${high}, with a point as its decimal mark`;
    const value = Number(this.word(index, /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i, expected));
    if (value < low || value > high) throw this.unexpected(index, expected);
    return value + 0;
  }

  integer(low: number, high: number): number {
    const expected = `a whole number from ${low} to ${high}`;
    const value = Number(this.word(0, /^\d+$/, expected));
    if (value < low || value > high) throw this.unexpected(0, expected);
    return value;
  }

  choice<Word extends string>(choices: readonly Word[]): Word {
    return this.word(0, new RegExp(`^(${choices.join("|")})$`, "i"), `one of ${choices.join(", ")}`) as Word;
  }

  private unexpected(index: number, expected: string): InputError {
    const found = index < this.words.length ? `has ${quoted(this.words[index])}` : "ends";
    return this.refusal(`${this.command} ${found} where it needs ${expected}.`);
  }
}

const SETTINGS = [
  ...["/description", "/version"],
  ...["hor_order", "ver_order", "chan_mask", "freq_bands", "speakers", "coeff_scale"].map(
    (key) => `/dec/${key}`,
  ),
  ...["input_scale", "nfeff_comp", "delay_comp", "level_comp", "xover_freq", "xover_ratio"].map(
    (key) => `/opt/${key}`,
  ),
];

const ROW_COMMANDS = ["order_gain", "add_row"];
const BLOCKS = new Map([
  ["/speakers/{", ["add_spkr"]],
  ["/matrix/{", ROW_COMMANDS],
  ["/lfmatrix/{", ROW_COMMANDS],
  ["/hfmatrix/{", ROW_COMMANDS],
]);

/** The settings and blocks of the file, by command. */
export function ambdecLines(text: string, fileName: string): Map<string, AmbdecLine> {
  const found = new Map<string, AmbdecLine>();
  let block: AmbdecLine | undefined;
  for (const [index, raw] of text.split(/\r\n|\r|\n/).entries()) {
    if (/^(#|$)/.test(raw.trim())) continue;
    const line = new AmbdecLine(fileName, index + 1, raw.trim());
    if (block && line.command === "/}") block = undefined;
    else if (block) addToBlock(block, line);
    else if (line.command === "/end") break;
    else {
      checkSetting(line, found.has(line.command));
      found.set(line.command, line);
      if (BLOCKS.has(line.command)) block = line;
    }
  }
  if (block) throw block.refusal(`${block.command} is never closed with /}. The file may be cut short.`);
  return found;
}

function addToBlock(block: AmbdecLine, line: AmbdecLine): void {
  const allowed = BLOCKS.get(block.command) ?? [];
  if (!allowed.includes(line.command)) {
    throw line.refusal(
      `${quoted(line.command)} is inside ${block.command}. Expected ${allowed.join(", ")} or /}.`,
    );
  }
  block.children.push(line);
}

function checkSetting(line: AmbdecLine, repeated: boolean): void {
  if (!SETTINGS.includes(line.command) && !BLOCKS.has(line.command)) {
    throw line.refusal(
      `${quoted(line.command)} is no AmbDec setting. Correct it, or start a comment with #.`,
    );
  }
  if (repeated) throw line.refusal(`${line.command} is given twice. Remove one.`);
  if (line.command !== "/description" && line.words.length > 1) {
    throw line.refusal(`${line.command} has ${line.words.length} values. Give it one.`);
  }
}
