import { dirname, isAbsolute, parse, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { isFlat, LAYOUT_PRESETS, presetLayout } from "../../ambisonics/layouts.js";
import { hasTwoClocks } from "../../devices/portaudio/interfaces.js";
import { LAYOUT_FILE_NAME, type LayoutSpeaker, parseLayoutFile } from "../../formats/layout-file.js";
import { writeFileAtomic } from "../../io/atomic.js";
import { safeFileName } from "../../io/file-names.js";
import { readText } from "../../io/text.js";
import { componentsOfOrder } from "../../kinds/kind/components.js";
import { parseRig } from "../../kinds/load.js";
import { packagePath } from "../../package.js";
import { findWord, suggestion } from "../../rig/yaml/problem.js";
import { quoted } from "../../text/quote.js";
import { checkOptions, type InitOptions, isTwoChannel, usage } from "./choices.js";
import { fitChain, fitDecoder } from "./fit.js";
import { startFrom } from "./from-reference.js";
import { rigTemplate } from "./template.js";

export type { InitOptions };

/**
 * Writes a commented rig file whose wiring fits the interface, and returns its absolute path. An existing
 * file is refused.
 */
export function initRig(path: string, options: InitOptions = {}): string {
  checkOptions(options);
  const { kind = "decoder", sampleRate = 48_000, order = 1, microphone = false } = options;
  const start = options.reference === undefined ? undefined : startFrom(options.reference, path, options);
  const {
    format = start?.format ?? (order > 1 ? "ambix" : "fuma"),
    outputs = Infinity,
    inputs = Infinity,
  } = options;
  const speakers = start?.speakers ?? speakersOf(options);
  const usual = () =>
    isTwoChannel(format)
      ? [{ name: "L" }, { name: "R" }]
      : componentsOfOrder(format, { horizontal: order, periphonic: isFlat(speakers) ? 0 : order });
  const components = kind === "chain" ? [] : (start?.components ?? usual());
  const room = { outputs, inputs, needsLoopback: hasTwoClocks(options) };
  const channels = speakers.map(({ channel }) => channel);
  const text = rigTemplate({
    ...options,
    kind,
    format,
    sampleRate,
    reference: start?.reference,
    speakers,
    components: components.map(({ name }) => name),
    fit:
      kind === "chain"
        ? fitChain(channels, microphone, room)
        : fitDecoder(components.length, speakers.length, room),
    schemaLocation: schemaLocationFor(path),
    calibration: `calibration/${safeFileName(parse(path).name)}.json`,
  });
  // What is wrong with a layout file's speakers must show before anything is written.
  parseRig(
    { folder: dirname(resolve(path)), text, attachments: start?.attachments ?? {} },
    `The rig for ${path}`,
  );
  writeFileAtomic(path, text, { overwrite: false });
  return resolve(path);
}

export function speakersOf({ layout = "rectangle", length, width, distance }: InitOptions): LayoutSpeaker[] {
  const preset = findWord(layout, LAYOUT_PRESETS);
  const sized = (length ?? width) !== undefined;
  if (sized && (!preset?.endsWith("rectangle") || !length || !width || distance))
    throw usage("--length and --width size a rectangle. Give both and no --distance, or --distance alone.");
  if (preset) {
    const speakers = presetLayout(preset, { lengthM: length, widthM: width, distanceM: distance ?? 2 });
    return speakers.map((speaker, i) => ({ ...speaker, channel: i + 1 }));
  }
  if (!LAYOUT_FILE_NAME.test(layout)) {
    const found = `--layout ${quoted(layout)} is neither a preset nor an .ambdec, .json or .csv file.`;
    throw usage(`${found} ${suggestion(layout, LAYOUT_PRESETS)}`);
  }
  const speakers = parseLayoutFile(readText(layout, "layout file"), layout);
  return speakers.map((speaker) => ({ ...speaker, distanceM: speaker.distanceM ?? distance }));
}

/** Relative where the package is installed below the rig's folder, so that the two can move together. */
function schemaLocationFor(rigPath: string): string {
  const schema = packagePath("rigs", "rig.schema.json");
  const path = relative(dirname(resolve(rigPath)), schema);
  const isPortable = !path.startsWith("..") && !isAbsolute(path) && !/\s/.test(path);
  return isPortable ? `./${path.replaceAll(sep, "/")}` : pathToFileURL(schema).href;
}
