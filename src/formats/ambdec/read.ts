import { type Format, FUMA_CHANNEL_ORDER } from "../../ambisonics/conventions.js";
import { degreeOf, orderOf } from "../../ambisonics/harmonics.js";
import { wrapDegrees } from "../../dsp/units.js";
import { InputError } from "../../errors.js";
import { type AmbdecLine, ambdecLines } from "./lines.js";
import type { AmbdecDecoder } from "./ambdec.js";

type Need = (command: string) => AmbdecLine;

const MAX_SPEAKERS = 1024;

/** Reads versions 1 to 3. Columns come back in ACN order, whichever order the version has. */
export function parseAmbdec(text: string, fileName: string): AmbdecDecoder {
  const lines = ambdecLines(text, fileName);
  const need: Need = (command) => {
    const line = lines.get(command);
    if (line) return line;
    const fix = "The file is cut short, or is no AmbDec configuration.";
    throw new InputError("bad-ambdec-file", `${fileName} has no ${command}. ${fix}`);
  };
  const isOn = (command: string): boolean => lines.get(command)?.choice(["on", "off"]) === "on";

  const columns = need("/version").integer(1, 3) === 3 ? maskColumns(need) : fumaColumns(need);
  const speakerCount = need("/dec/speakers").integer(1, MAX_SPEAKERS);
  const dualBand = need("/dec/freq_bands").integer(1, 2) === 2;
  const crossover = dualBand ? need("/opt/xover_freq") : lines.get("/opt/xover_freq");
  return {
    description: lines.get("/description")?.words.join(" ") ?? "",
    acns: columns.toSorted((a, b) => a - b),
    matrixFormat: formatOf(need("/dec/coeff_scale")),
    inputFormat: formatOf(lines.get("/opt/input_scale") ?? need("/dec/coeff_scale")),
    speakers: rowsOf(need("/speakers/{"), "add_spkr", speakerCount).map(speakerOf),
    nfc: lines.get("/opt/nfeff_comp")?.choice(["none", "input", "output"]) ?? "none",
    delayCompensation: isOn("/opt/delay_comp"),
    levelCompensation: isOn("/opt/level_comp"),
    crossoverHz: crossover?.number(0, "a frequency in Hz", [0, 20_000]) ?? 0,
    crossoverRatioDb: lines.get("/opt/xover_ratio")?.number(0, "a level in dB", [-30, 30]) ?? 0,
    bands: (dualBand ? ["/lfmatrix/{", "/hfmatrix/{"] : ["/matrix/{"]).map((block) =>
      bandOf(need(block), columns, speakerCount),
    ),
  };
}

/** Version 3: bit n of the mask is ACN n. */
function maskColumns(need: Need): number[] {
  const pattern = /^(0x)?0*[1-9a-f][0-9a-f]{0,15}$/i;
  const digits = need("/dec/chan_mask").word(0, pattern, "a hexadecimal mask, such as b for W, Y and X");
  const bits = [...BigInt(`0x${digits.replace("0x", "")}`).toString(2)].reverse();
  return bits.flatMap((bit, acn) => (bit === "1" ? [acn] : []));
}

/** Versions 1 and 2: a full sphere to the vertical order, then the horizontal pairs, in FuMa's order. */
function fumaColumns(need: Need): number[] {
  const horizontal = need("/dec/hor_order").integer(1, 3);
  const vertical = need("/dec/ver_order").integer(0, horizontal);
  return FUMA_CHANNEL_ORDER.filter(
    (acn) => orderOf(acn) <= (Math.abs(degreeOf(acn)) === orderOf(acn) ? horizontal : vertical),
  );
}

/** `fmset` is version 1's word for FuMa. */
function formatOf(line: AmbdecLine): Format {
  const scale = line.choice(["fuma", "fmset", "sn3d", "n3d"]);
  return scale === "sn3d" ? "ambix" : scale === "fmset" ? "fuma" : scale;
}

function rowsOf(block: AmbdecLine, command: string, count: number): AmbdecLine[] {
  const rows = block.children.filter((line) => line.command === command);
  if (rows.length === count) return rows;
  throw block.refusal(
    `${block.command} has ${rows.length} ${command} lines, and needs ${count}. Check /dec/speakers.`,
  );
}

function speakerOf(line: AmbdecLine): AmbdecDecoder["speakers"][number] {
  return {
    name: line.words[0],
    distanceM: line.number(1, "a distance in metres", [0.01, 1000]),
    azimuthDeg: wrapDegrees(line.number(2, "an azimuth in degrees", [-360, 360])),
    elevationDeg: line.number(3, "an elevation in degrees", [-90, 90]),
  };
}

function bandOf(block: AmbdecLine, columns: number[], speakerCount: number): AmbdecDecoder["bands"][number] {
  const gains = block.children.filter((line) => line.command === "order_gain");
  if (gains.length !== 1)
    throw block.refusal(`${block.command} has ${gains.length} order_gain lines. Give it one.`);
  const order = orderOf(Math.max(...columns));
  const rising = columns.toSorted((a, b) => a - b);
  return {
    orderGains: Array.from({ length: order + 1 }, (_, n) => gains[0].number(n, `a gain for order ${n}`)),
    matrix: rowsOf(block, "add_row", speakerCount).map((row) => {
      if (row.words.length !== columns.length) {
        throw row.refusal(
          `add_row has ${row.words.length} gains. Give one for each of the ${columns.length} components.`,
        );
      }
      return rising.map((acn) => row.number(columns.indexOf(acn), "a gain"));
    }),
  };
}
