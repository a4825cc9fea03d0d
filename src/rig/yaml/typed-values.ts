import { quoted } from "../../text/quote.js";
import { findWord, type KeyPath, RigProblem, suggestion } from "./problem.js";

/** By the end of a key's name, the unit that may follow its number. */
const UNITS: [key: RegExp, unit: RegExp][] = [
  [/(Deg|^azimuth|^elevation)$/, /(°|º|deg|degrees)$/i],
  [/(M|^distance|^length|^width)$/, /m$/],
  [/(Hz|^sampleRate)$/, /hz$/i],
  [/(Db|Dbfs)$/, /db(fs)?$/i],
  [/[Ss]econds$/, /s$/],
  [/Us$/, /[uµμ]s$/],
  [/Percent$/, /%$/],
];

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** Takes any minus sign, a decimal comma where it can be nothing else, and the key's own unit. */
export function readNumber(typed: string, path: KeyPath): number {
  const key = String(path.findLast((part) => typeof part === "string"));
  const unit = UNITS.find(([pattern]) => pattern.test(key))?.[1];
  const bare = typed.trim().replace(unit ?? "", "");
  const digits = bare.trim().replace(/^[\u2010-\u2015\u2212\uFE63\uFF0D]/, "-");
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(digits)) {
    const readings = `${digits.replace(",", ".")} or ${digits.replace(",", "")}`;
    throw new RigProblem(path, `The comma in ${quoted(typed)} could mean two things. Write ${readings}.`);
  }
  const decimal = digits.replace(/(?<=\d),(?=\d)/, ".");
  // Adding zero turns -0 into 0.
  if (DECIMAL.test(decimal) && Number.isFinite(Number(decimal))) return Number(decimal) + 0;
  throw new RigProblem(
    path,
    typed.trim() === ""
      ? "It has no value. Give a number, or remove the key."
      : `${quoted(typed)} is not a number. Write digits and a decimal point only, with no unit or separators.`,
  );
}

export function readBoolean(typed: string, path: KeyPath): boolean {
  if (findWord(typed, ["true", "yes", "on"])) return true;
  if (findWord(typed, ["false", "no", "off"])) return false;
  throw new RigProblem(path, `It is ${quoted(typed)}. Write true or false.`);
}

export function readChoice(typed: string, choices: readonly unknown[], path: KeyPath): unknown {
  if (choices.every((choice) => typeof choice === "number")) return readNumber(typed, path);
  const words = choices.filter((choice) => typeof choice === "string");
  const word = findWord(typed, words);
  if (word !== undefined) return word;
  throw new RigProblem(path, `${quoted(typed)} is not one of its values. ${suggestion(typed, words)}`);
}
