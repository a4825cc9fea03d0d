import { encode, formatWeight } from "../../ambisonics/conventions.js";
import { withColumns } from "../../ambisonics/decoder.js";
import { designDecoder, twoBandOf } from "../../ambisonics/design/design.js";
import { horizonPeak, isHorizontal, orderOf } from "../../ambisonics/harmonics.js";
import { nearFieldCornerHz, nfcSections } from "../../ambisonics/near-field.js";
import { DIRECT, type OutputStage, type TwoBandDecoder, withRows } from "../../ambisonics/two-band.js";
import { SHELVES, shelvesFor, WIDEST } from "../../ambisonics/uhj.js";
import { bilinearSection, type FilterSection } from "../../dsp/bilinear.js";
import type { Matrix } from "../../dsp/linalg.js";
import { clamp, mean } from "../../dsp/statistics.js";
import { InputError } from "../../errors.js";
import type { DecoderRig } from "../../rig/rig.js";
import type { Branch, Circuit, Panel } from "./circuit.js";
import { knobOfAspect, minimLayout, type MinimLayout, minimMatrix } from "./minim.js";
import { partsDrawer } from "./parts.js";
import type { SimulatedConfig } from "./schema.js";
import { highPass } from "./stages/filters.js";
import { coreOf, withUhjStage } from "./uhj-stage.js";

/** What every simulated decoder is built from. */
interface Recipe {
  /** [speaker][component] */
  matrix: Matrix;
  /** Per order. */
  lowGains: number[];
  highGains: number[];
  /** A matrix of its own for the high band, on top of what `highGains` leave there. */
  treble?: Matrix;
  crossoverHz: number | null;
  speakers: readonly OutputStage[];
}

const USUAL_DISTANCE_M = 2;
const SUBWOOFER_HZ = 100;
const USUAL_WIDTH = 0.5;

/** The layout when the unit is built on the Minim, and undefined when it is built on the rig's design. */
function analogLayout(rig: DecoderRig, config: SimulatedConfig): MinimLayout | undefined {
  const turned = config.knob !== undefined || config.aspect !== undefined;
  const digital = config.unit === "designed" || config.unit === "reference";
  if (turned && (digital || config.unit === "regular-polygon")) throw noKnobError();
  if (digital) return undefined;
  const layout = minimLayout(coreOf(rig));
  if (config.unit !== "minim" && !turned) return layout?.exact ? layout : undefined;
  if (layout) return layout;
  throw new InputError(
    "simulated-bench",
    "The simulated Minim takes W, X and Y and feeds a rectangle or a hexagon, which this rig is not. " +
      "Use unit: designed, without knob or aspect.",
  );
}

export function noKnobError(): InputError {
  const fix = "Use unit: minim on a first-order rectangle or hexagon.";
  return new InputError("simulated-bench", `This simulated unit has no layout knob. ${fix}`);
}

/** Where the knob stands at first; undefined when there is none. On a stereo rig it is the width control. */
export function firstKnobPosition(rig: DecoderRig, config: SimulatedConfig): number | undefined {
  checkInputKeys(rig, config);
  return rig.encoding === "stereo" ? (config.width ?? USUAL_WIDTH) / WIDEST : layoutKnobPosition(rig, config);
}

function checkInputKeys({ encoding }: DecoderRig, config: SimulatedConfig): void {
  const key = (["mode", "uhjSet", "shelves", "width", "agedPercent"] as const).find(
    (one) => config[one] !== undefined,
  );
  if (!encoding && key)
    throw new InputError(
      "simulated-bench",
      `The simulated unit's ${key} is for format uhj or stereo. Remove it.`,
    );
  if (encoding && config.unit === "steering")
    throw new InputError("simulated-bench", "The steering unit takes only B-format. Choose another unit.");
}

function layoutKnobPosition(rig: DecoderRig, config: SimulatedConfig): number | undefined {
  const layout = analogLayout(rig, config);
  if (!layout || config.unit === "regular-polygon") return undefined;
  return config.knob ?? knobOfAspect(config.aspect ?? clamp(layout.aspect, 0.5, 2));
}

function minimRecipe(rig: DecoderRig, matrix: Matrix): Recipe {
  const distanceM = mean(rig.speakers.map((speaker) => speaker.distanceM ?? USUAL_DISTANCE_M));
  const nfcCornerHz = nearFieldCornerHz(distanceM, rig.speedOfSoundMps);
  return {
    matrix,
    lowGains: SHELVES["b-format"].low,
    highGains: SHELVES["b-format"].high,
    crossoverHz: 380,
    speakers: matrix.map(() => ({ ...DIRECT, nfcCornerHz })),
  };
}

function twoBandRecipe({ components }: DecoderRig, decoder: TwoBandDecoder): Recipe {
  const acns = components.map(({ acn }) => acn);
  const [matrix, treble] = [decoder.low, decoder.high].map((band) => withColumns(band, decoder.acns, acns));
  const lowGains = Array<number>(orderOf(Math.max(...acns)) + 1).fill(1);
  return { ...decoder, matrix, treble, lowGains, highGains: [] };
}

function digitalRecipe(rig: DecoderRig, { unit }: SimulatedConfig): Recipe {
  if (unit === "reference") {
    const { reference } = rig;
    if (!reference)
      throw new InputError(
        "simulated-bench",
        "unit: reference plays the decoder's own file. Name one under reference.",
      );
    const rows = rig.speakers.map(({ name }) => reference.rows.find(({ speaker }) => speaker === name)?.row);
    return twoBandRecipe(rig, withRows(reference.readings[0], rows));
  }
  // These two are faults of the classic decoder, which UHJ is also made for.
  const isClassic = unit === "regular-polygon" || unit === "unmatched-shelves" || rig.encoding;
  const design = designDecoder(
    isClassic ? { ...rig, design: { ...rig.design, method: "pseudo-inverse" } } : rig,
  );
  if (design.method === "allrad") return twoBandRecipe(rig, twoBandOf(design));
  const { exact, low, high, crossoverHz, speakers } = design;
  return { matrix: exact, lowGains: low.orderGains, highGains: high.orderGains, crossoverHz, speakers };
}

/** A virtual microphone aimed at each speaker: right for a regular layout only (Heller et al., Decoder 2). */
function regularMatrix({ speakers, components, format }: DecoderRig, exact: Matrix): Matrix {
  const acns = components.map(({ acn }) => acn);
  const used = acns.map((_, c) => exact.some((row) => row[c] !== 0));
  const flat = acns.every((acn, c) => !used[c] || isHorizontal(acn));
  const meanSquare = (acn: number): number =>
    acn === 0 || !flat ? 1 / (2 * orderOf(acn) + 1) : horizonPeak(acn) ** 2 / 2;
  return speakers.map((speaker) =>
    encode("ambix", acns, speaker).map((value, c) =>
      used[c] ? value / (speakers.length * meanSquare(acns[c]) * formatWeight(format, acns[c])) : 0,
    ),
  );
}

/**
 * Phase-matched: the low band less the high band of Heller et al., Eq. 25 and 26, which has the same phase
 * whatever its gains. Unmatched: an ordinary shelf, whose phase follows its slope.
 */
function shelfPrototype(low: number, high: number, matched: boolean): FilterSection {
  return matched ? { b: [low, 0, -high], a: [1, 2, 1] } : { b: [low, high], a: [1, 1] };
}

/** One branch for each component and NFC corner, so that speakers at one distance share their filters. */
function branchesOf(rig: DecoderRig, config: SimulatedConfig, recipe: Recipe, part: () => number): Branch[] {
  const { matrix, treble, lowGains, highGains, crossoverHz, speakers } = recipe;
  return rig.components.flatMap(({ acn }, source) => {
    const order = orderOf(acn);
    const [low, high] = [lowGains[order] ?? 0, highGains[order] ?? 0];
    const prototype = shelfPrototype(1, (high / (low || 1)) * part(), config.unit !== "unmatched-shelves");
    const [shelfError, nfcError] = [part(), part()];
    const shelfOf = (analog: FilterSection): FilterSection[] =>
      crossoverHz === null ? [] : [bilinearSection(analog, crossoverHz * shelfError, rig.sampleRate)];
    const bands = [{ shelf: shelfOf(prototype), gains: matrix.map((row) => low * row[source]) }];
    if (treble && crossoverHz !== null)
      bands.push({ shelf: shelfOf(shelfPrototype(0, 1, true)), gains: treble.map((row) => row[source]) });
    const corners = speakers.map(({ nfcCornerHz }) => (order > 0 ? nfcCornerHz : null));
    return [...new Set(corners)].flatMap((cornerHz) =>
      bands.map(({ shelf, gains }) => ({
        source,
        sections: [
          ...shelf,
          ...(cornerHz === null ? [] : nfcSections(order, cornerHz * nfcError, rig.sampleRate)),
        ],
        gains: speakers.map(({ gain }, s) => (corners[s] === cornerHz ? gain * gains[s] : 0)),
      })),
    );
  });
}

/** Subwoofers that the matrix leaves silent get W through a fourth-order Linkwitz–Riley low-pass. */
function bassBranches({ speakers, components, sampleRate }: DecoderRig, { matrix }: Recipe): Branch[] {
  const source = components.findIndex(({ acn }) => acn === 0);
  const gains = speakers.map(({ role }, s) => (role === "subwoofer" && !matrix[s].some(Boolean) ? 0.5 : 0));
  const section = bilinearSection({ b: [1, 0, 0], a: [1, Math.SQRT2, 1] }, SUBWOOFER_HZ, sampleRate);
  return source >= 0 && gains.some(Boolean) ? [{ source, sections: [section, section], gains }] : [];
}

export function decoderCircuit(outer: DecoderRig, config: SimulatedConfig, panel: Panel): Circuit {
  const rig = coreOf(outer);
  const [knob, width] =
    rig.encoding === "stereo"
      ? [layoutKnobPosition(rig, config) ?? 0, WIDEST * panel.knob]
      : [panel.knob, config.width ?? USUAL_WIDTH];
  const layout = analogLayout(rig, config);
  const part = partsDrawer(config, layout ? config.tolerancePercent : 0);
  const recipe = layout ? minimRecipe(rig, minimMatrix(rig, layout, knob, part)) : digitalRecipe(rig, config);
  if (rig.encoding) {
    const { low, high } =
      SHELVES[
        config.shelves ??
          ((config.mode ?? rig.encoding) === "uhj" ? shelvesFor({ ...outer, encoding: "uhj" }) : "b-format")
      ];
    // One band is the one without shelves.
    [recipe.lowGains, recipe.highGains] = config.unit === "single-band" ? [[1, 1], high] : [low, high];
  }
  if (config.unit === "regular-polygon") recipe.matrix = regularMatrix(rig, recipe.matrix);
  if (config.unit === "single-band") recipe.crossoverHz = null;
  const builtForHz = config.nfcDistanceM && nearFieldCornerHz(config.nfcDistanceM, rig.speedOfSoundMps);
  recipe.speakers = recipe.speakers.map((speaker) => ({
    ...speaker,
    nfcCornerHz: panel.nfc ? (builtForHz ?? speaker.nfcCornerHz) : null,
  }));
  const branches = [...branchesOf(rig, config, recipe, part), ...bassBranches(rig, recipe)];
  return {
    branches: rig.encoding ? withUhjStage(branches, outer, config, width, part) : branches,
    feeds: recipe.speakers.map(({ delaySeconds }) => ({
      sections: layout ? highPass(config.couplingHz * part(), rig.sampleRate) : [],
      delaySeconds,
    })),
    thdPercent: layout ? config.thdPercent : 0,
  };
}
