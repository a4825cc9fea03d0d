import { dirname, relative, resolve, sep } from "node:path";
import { channelOrder, componentName, type Format } from "../../ambisonics/conventions.js";
import { orderOf } from "../../ambisonics/harmonics.js";
import { AMBDEC_SPEED_OF_SOUND_MPS } from "../../formats/ambdec/ambdec.js";
import type { LayoutSpeaker } from "../../formats/layout-file.js";
import { parseReferenceFile } from "../../formats/reference/reference-file.js";
import { readText } from "../../io/text.js";
import { checkOptions, type InitOptions, isTwoChannel, usage } from "./choices.js";

export interface Start {
  format: Format;
  components: { name: string }[];
  /** Undefined where `layout` is to give them. */
  speakers: LayoutSpeaker[] | undefined;
  /** From the rig's folder. */
  reference: string;
  attachments: Record<string, string>;
}

/** What the decoder's own file at `path` says of its rig. Options come first. */
export function startFrom(path: string, rigPath: string, options: InitOptions): Start {
  const text = readText(path, "reference file");
  const asked = Array.from({ length: ((options.order ?? 1) + 1) ** 2 }, (_, acn) => acn);
  const given = isTwoChannel(options.format) ? undefined : options.format;
  const player = given && {
    format: given,
    acns: channelOrder(given, asked),
    sampleRate: 48_000,
    speedOfSoundMps: AMBDEC_SPEED_OF_SOUND_MPS,
  };
  const { inputFormat, readings, outputs } = parseReferenceFile(text, path, player);
  const format = given ?? inputFormat;
  if (!format)
    throw usage(`${path} does not say what format its gains are for. Add --format fuma, ambix or n3d.`);
  const acns = readings[0].acns.filter((acn) => orderOf(acn) <= (options.order ?? Infinity));
  checkOptions({ format, order: Math.max(1, ...acns.map(orderOf)) });

  const placed = outputs
    .flatMap(({ channel, speaker }) =>
      speaker ? [{ ...speaker, channel, distanceM: speaker.distanceM ?? options.distance }] : [],
    )
    .sort((a, b) => a.channel - b.channel);
  if (options.layout === undefined && placed.length < outputs.length)
    throw usage(
      `${path} does not say where its speakers stand. Add --layout, with the speakers in the order of its outputs.`,
    );
  const reference = relative(dirname(resolve(rigPath)), resolve(path)).replaceAll(sep, "/");
  return {
    format,
    components: channelOrder(format, acns).map((acn) => ({ name: componentName(format, acn) })),
    speakers: options.layout === undefined ? placed : undefined,
    reference,
    attachments: { [reference]: text },
  };
}
