import { type Format, MAX_FUMA_ORDER } from "../../ambisonics/conventions.js";
import { degreeOf, INVERTS, orderOf } from "../../ambisonics/harmonics.js";
import type { Matrix } from "../../dsp/linalg.js";
import { InputError } from "../../errors.js";
import { quoted } from "../../text/quote.js";

/** The place in a row of each ACN. The plug-ins carry FuMa's pattern on beyond third order. */
const SEQUENCES = {
  acn: (acn: number) => acn,
  fuma: (acn: number, n = orderOf(acn), m = degreeOf(acn)) =>
    n === 1 ? [2, 3, 1][acn - 1] : n * n + 2 * Math.abs(m) - Number(m > 0),
  sid: (acn: number, n = orderOf(acn), m = degreeOf(acn)) => n * n + 2 * (n - Math.abs(m)) + Number(m < 0),
};
const SCALES: Record<string, Format> = { sn3d: "ambix", n3d: "n3d", fuma: "fuma" };
const SWITCHES = {
  "/flip": "left-right",
  "/flop": "front-back",
  "/flap": "up-down",
  "/invert_condon_shortley": "half-turn",
} as const;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e(-\d+|\+?0*\d))?$/i;

interface Line {
  number: number;
  words: string[];
}

/** The lines of each block, from `#NAME` to `#END`. */
function blocksOf(text: string): { blocks: Map<string, Line[]>; open: string | undefined } {
  const blocks = new Map<string, Line[]>();
  let open: string | undefined;
  for (const [index, raw] of text.split(/\r\n|\r|\n/).entries()) {
    const line = raw.replace(/\/\/.*/, "").trim();
    const mark = /^#(GLOBAL|HRTF|DECODERMATRIX|END)\b/i.exec(line)?.[1].toUpperCase();
    if (mark) open = mark === "END" ? undefined : mark;
    if (mark && open) blocks.set(open, []);
    else if (open && /^[^#]/.test(line))
      blocks.get(open)?.push({ number: index + 1, words: line.split(/\s+/) });
  }
  return { blocks, open };
}

/** A preset of ambix_decoder or ambix_binaural as [speaker][ACN], with its gain, order and mirrors applied. */
export function parseAmbixConfig(text: string, fileName: string): { format: Format; matrix: Matrix } {
  const refuse = (line: Line | undefined, problem: string): InputError =>
    new InputError("bad-ambix-file", `${fileName}${line ? `, line ${line.number}` : ""}: ${problem}`);
  const { blocks, open } = blocksOf(text);
  const rows = blocks.get("DECODERMATRIX") ?? [];
  if (rows.length === 0 || open === "DECODERMATRIX")
    throw refuse(rows.at(-1), "there is no matrix from #DECODERMATRIX to #END. The file may be cut short.");

  function setting(name: string, pattern: RegExp, expected: string): string | undefined {
    const line = blocks.get("GLOBAL")?.findLast(({ words }) => words[0].toLowerCase() === name);
    if (!line || pattern.test(line.words[1] ?? "")) return line?.words[1].toLowerCase();
    throw refuse(line, `${name} is ${quoted(line.words[1] ?? "")}. Give ${expected}.`);
  }
  const format = SCALES[setting("/coeff_scale", /^(s?n3d|fuma)$/i, "sn3d, n3d or fuma") ?? "sn3d"];
  const sequence = setting("/coeff_seq", /^(acn|fuma|sid)$/i, "acn, fuma or sid") ?? "acn";
  // The plug-ins take a gain of 0 for none.
  const gain = Number(setting("/dec_mat_gain", NUMBER, "a number, with a point as its decimal mark")) || 1;
  const mirrors = Object.entries(SWITCHES).filter(([name]) => setting(name, /^[01]$/, "0 or 1") === "1");

  const order = orderOf(rows.reduce((most, { words }) => Math.max(most, words.length), 0) - 1);
  if (format === "fuma" && order > MAX_FUMA_ORDER)
    throw refuse(
      rows[0],
      `the matrix is of order ${order}, and FuMa ends at third order. Check /coeff_scale.`,
    );
  const matrix = rows.map((row) => {
    const bad = row.words.find((word) => !NUMBER.test(word));
    if (bad !== undefined)
      throw refuse(
        row,
        `${quoted(bad)} is no gain. Part the gains by spaces, with a point as the decimal mark.`,
      );
    // A short row leaves its last channels silent.
    return Array.from({ length: (order + 1) ** 2 }, (_, acn) =>
      mirrors.reduce(
        (value, [, symmetry]) => (INVERTS[symmetry](acn) ? -value : value),
        gain * Number(row.words[SEQUENCES[sequence as keyof typeof SEQUENCES](acn)] ?? 0),
      ),
    );
  });
  return { format, matrix };
}
