import { withColumns } from "../../ambisonics/decoder.js";
import { orderOf } from "../../ambisonics/harmonics.js";
import { round, wrapDegrees } from "../../dsp/units.js";
import { InputError } from "../../errors.js";
import { caution, type Finding, remark } from "../../findings.js";
import { printable } from "../../text/quote.js";
import type { AmbdecDecoder } from "./ambdec.js";

// What AmbDec 0.7.1 accepts.
export const MAX_AMBDEC_ORDER = 3;
const MIN_SPEAKERS = 4;
const MAX_SPEAKERS = 64;
const MIN_DISTANCE_M = 0.5;
const SPEAKER_NAME = /^[\w+.-]{1,3}$/;
/** It crashes on a long description. */
const MAX_DESCRIPTION_BYTES = 100;

const SCALES = { fuma: "fuma", ambix: "sn3d", n3d: "n3d" };

/** Why AmbDec cannot play to these speakers, if so. */
export function ambdecObstacle(speakers: AmbdecDecoder["speakers"]): string | undefined {
  if (speakers.length > MAX_SPEAKERS) {
    return `AmbDec takes at most ${MAX_SPEAKERS} speakers, and the rig has ${speakers.length}. Use another decoder.`;
  }
  const near = speakers.find(({ distanceM }) => distanceM < MIN_DISTANCE_M);
  return (
    near &&
    `AmbDec takes no distance under ${MIN_DISTANCE_M} m, and ${near.name} needs ${round(near.distanceM, 3)} m. ` +
      `Check the distance, or use another decoder.`
  );
}

/** A version 3 file. The findings say what had to change for AmbDec to load it. */
export function formatAmbdec(decoder: AmbdecDecoder): { text: string; findings: Finding[] } {
  const obstacle = ambdecObstacle(decoder.speakers);
  if (obstacle) throw new InputError("cannot-export", obstacle);
  const columns = decoder.acns.filter((acn) => orderOf(acn) <= MAX_AMBDEC_ORDER).sort((a, b) => a - b);
  const speakers = [...decoder.speakers];
  while (speakers.length < MIN_SPEAKERS) speakers.push({ ...speakers[0], name: "" });
  const names = shortNames(speakers.map(({ name }) => name));
  const onOff = (on: boolean): string => (on ? "on" : "off");
  const blocks = decoder.bands.length === 1 ? ["matrix"] : ["lfmatrix", "hfmatrix"];
  const paragraphs = [
    ["# AmbDec configuration, written by ambirig"],
    [`/description      ${shortDescription(decoder.description)}`, "/version          3"],
    [
      `/dec/chan_mask    ${columns.reduce((mask, acn) => mask | (1 << acn), 0).toString(16)}`,
      `/dec/freq_bands   ${decoder.bands.length}`,
      `/dec/speakers     ${speakers.length}`,
      `/dec/coeff_scale  ${SCALES[decoder.matrixFormat]}`,
    ],
    [
      `/opt/input_scale  ${SCALES[decoder.inputFormat]}`,
      `/opt/nfeff_comp   ${decoder.nfc}`,
      `/opt/delay_comp   ${onOff(decoder.delayCompensation)}`,
      `/opt/level_comp   ${onOff(decoder.levelCompensation)}`,
      `/opt/xover_freq   ${round(decoder.crossoverHz, 1)}`,
      `/opt/xover_ratio  ${round(decoder.crossoverRatioDb, 3)}`,
    ],
    ["/speakers/{", ...speakers.map((speaker, s) => speakerLine(names[s], speaker)), "/}"],
    ...decoder.bands.map(({ orderGains, matrix }, b) => {
      const gains = [0, 1, 2, 3].map((order) => orderGains[order] ?? 0);
      const rows = withColumns(
        speakers.map((_, s) => matrix[s] ?? []),
        decoder.acns,
        columns,
      );
      return [
        `/${blocks[b]}/{`,
        `order_gain${figures(gains)}`,
        ...rows.map((row) => `add_row   ${figures(row)}`),
        "/}",
      ];
    }),
    ["/end"],
  ];
  return {
    text: `${paragraphs.map((lines) => lines.join("\n")).join("\n\n")}\n`,
    findings: changes(decoder, names),
  };
}

const figures = (values: number[], decimals = 6): string =>
  values.map((value) => ` ${round(value, decimals).toFixed(decimals).padStart(10)}`).join("");

function speakerLine(name: string, speaker: AmbdecDecoder["speakers"][number]): string {
  return `add_spkr ${name.padStart(4)}${figures([speaker.distanceM, wrapDegrees(speaker.azimuthDeg), speaker.elevationDeg], 4)}`;
}

function shortDescription(text: string): string {
  const characters = [...printable(text).replace(/\s+/g, " ").trim().slice(0, MAX_DESCRIPTION_BYTES)];
  while (Buffer.byteLength(characters.join("")) > MAX_DESCRIPTION_BYTES) characters.pop();
  return characters.join("");
}

/** Names become JACK ports. One that AmbDec would refuse becomes its position, or the next free number. */
function shortNames(names: string[]): string[] {
  const taken = new Set(names);
  return names.map((name, index) => {
    if (SPEAKER_NAME.test(name)) return name;
    let number = index + 1;
    while (taken.has(String(number))) number++;
    taken.add(String(number));
    return String(number);
  });
}

function changes({ speakers, acns }: AmbdecDecoder, names: string[]): Finding[] {
  const order = orderOf(Math.max(...acns));
  const renamed = [...speakers.keys()].filter((s) => speakers[s].name !== names[s]);
  const channels = renamed.map((s) => speakers[s].name);
  const list = renamed.map((s) => `${speakers[s].name} is ${names[s]}`).join(", ");
  const lowered = `AmbDec ends at third order, so the .ambdec file lacks all above it, up to order ${order}.`;
  const padded = `AmbDec needs ${MIN_SPEAKERS} outputs, so those after the first ${speakers.length} are silent.`;
  return [
    order > MAX_AMBDEC_ORDER && caution("ambdec-limit", [], lowered),
    list !== "" && remark("ambdec-limit", channels, `AmbDec's names have at most three characters: ${list}.`),
    speakers.length < MIN_SPEAKERS && remark("ambdec-limit", [], padded),
  ].filter((finding) => finding !== false);
}
