import type { Direction, Loudspeaker } from "../ambisonics/geometry.js";
import { LAYOUT_PRESETS, presetLayout } from "../ambisonics/layouts.js";
import { wrapDegrees } from "../dsp/units.js";
import { LAYOUT_FILE_NAME, type LayoutSpeaker, parseLayoutFile } from "../formats/layout-file.js";
import { quoted } from "../text/quote.js";
import type { Attach } from "./build.js";
import type { DecoderSpeaker } from "./rig.js";
import { type CommonKeys, MAX_CHANNEL, MAX_SPEAKERS } from "./schema.js";
import { findWord, RigProblem, suggestion } from "./yaml/problem.js";

type Layout = NonNullable<CommonKeys["layout"]>;

export function direction(azimuthDeg: number, elevationDeg = 0): Direction {
  const wrapped = wrapDegrees(azimuthDeg);
  // Rounding makes 329.9 the very same number as -30.1.
  return { azimuthDeg: wrapped === azimuthDeg ? wrapped : Number(wrapped.toFixed(10)), elevationDeg };
}

export function checkOneSource({ speakers, layout, inputs }: CommonKeys & { speakers?: unknown }): void {
  if (speakers && layout)
    throw new RigProblem(["layout"], "It stands for the list of speakers. Keep one of the two.");
  if (speakers && inputs)
    throw new RigProblem(["inputs"], "It goes with layout. Remove it: each speaker has its input.");
}

export function layoutSpeakers(
  { layout, inputs }: CommonKeys,
  attach: Attach,
): { speaker: DecoderSpeaker; channel: number }[] {
  if (!layout)
    throw new RigProblem(["speakers"], "It is missing. List the speakers, or add, say, layout: square.");
  const positions = positionsOf(layout, attach);
  if (positions.length > MAX_SPEAKERS || positions.some(({ channel }) => channel > MAX_CHANNEL)) {
    throw new RigProblem(
      ["layout"],
      `It is beyond the limits. Give at most ${MAX_SPEAKERS} speakers, on channels up to ${MAX_CHANNEL}.`,
    );
  }
  const wiring = Array.isArray(inputs)
    ? listedInputs(inputs, positions.length)
    : positions.map(({ channel }) => ({ input: inputs ?? channel, group: 1 }));
  return positions.map(({ channel, ...position }, i) => ({
    speaker: { ...position, ...direction(position.azimuthDeg, position.elevationDeg), ...wiring[i] },
    channel,
  }));
}

const numbered = (speakers: Loudspeaker[]): LayoutSpeaker[] =>
  speakers.map((speaker, i) => ({ ...speaker, channel: i + 1 }));

function positionsOf(layout: Layout, attach: Attach): LayoutSpeaker[] {
  if (typeof layout !== "string") return numbered(sizedPreset(layout));
  const preset = findWord(layout, LAYOUT_PRESETS);
  if (preset) return numbered(presetLayout(preset));
  if (LAYOUT_FILE_NAME.test(layout))
    return parseLayoutFile(attach(layout, "layout file", ["layout"]), layout);
  throw new RigProblem(
    ["layout"],
    `${quoted(layout)} is neither a preset nor an .ambdec, .json or .csv file. ${suggestion(layout, LAYOUT_PRESETS)}`,
  );
}

function sizedPreset({ preset, aspect, length, width, distance }: Exclude<Layout, string>): Loudspeaker[] {
  const isSized = length !== undefined || width !== undefined;
  if ((isSized || aspect !== undefined) && !preset.endsWith("rectangle")) {
    throw new RigProblem(
      ["layout"],
      `aspect, length and width shape a rectangle, not a ${preset}. Give only a distance.`,
    );
  }
  if (isSized && (length === undefined || width === undefined || (aspect ?? distance) !== undefined)) {
    throw new RigProblem(
      ["layout"],
      "Size a rectangle either by length and width, or by aspect and distance.",
    );
  }
  return presetLayout(preset, { aspectRatio: aspect, lengthM: length, widthM: width, distanceM: distance });
}

function listedInputs(
  inputs: (number | number[])[],
  speakerCount: number,
): { input: number; group: number }[] {
  if (inputs.some((item) => Array.isArray(item) !== Array.isArray(inputs[0]))) {
    throw new RigProblem(
      ["inputs"],
      "It mixes numbers and lists. Write [1, 2, 3, 4], or [[1, 2], [1, 2]] for groups.",
    );
  }
  const wiring = inputs.flatMap((item, i) =>
    Array.isArray(item) ? item.map((input) => ({ input, group: i + 1 })) : [{ input: item, group: 1 }],
  );
  if (wiring.length !== speakerCount) {
    throw new RigProblem(
      ["inputs"],
      `It has ${wiring.length} inputs, but the layout has ${speakerCount} speakers. ` +
        "Give one for each; to reuse inputs, give a list per group, as in [[1, 2], [1, 2]].",
    );
  }
  return wiring;
}
