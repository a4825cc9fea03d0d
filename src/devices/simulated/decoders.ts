import { encode, formatWeight } from "../../ambisonics/conventions.js";
import { designDecoder } from "../../ambisonics/design/design.js";
import { degreeOf, orderOf } from "../../ambisonics/harmonics.js";
import { nfcSections } from "../../ambisonics/near-field.js";
import { bilinearSection, type FilterSection } from "../../dsp/bilinear.js";
import type { Matrix } from "../../dsp/linalg.js";
import { clamp, mean } from "../../dsp/statistics.js";
import { InputError } from "../../errors.js";
import type { DecoderRig } from "../../rig/rig.js";
import type { SimulatedConfig } from "./schema.js";
import type { Branch, Circuit, Panel } from "./circuit.js";
import { highPass } from "./stages/filters.js";
import { knobOfAspect, minimLayout, type MinimLayout, minimMatrix } from "./minim.js";
import { partsDrawer } from "./parts.js";

/** What every simulated decoder is built from. */
interface Recipe {
  /** [speaker][component] */
  matrix: Matrix;
  /** Per order. */
  lowGains: number[];
  highGains: number[];
  crossoverHz: number | null;
  speakers: { gain: number; delaySeconds: number; nfcCornerHz: number | null }[];
}

const USUAL_DISTANCE_M = 2;
const cornerHzAt = (rig: DecoderRig, distanceM: number): number =>
  rig.speedOfSoundMps / (2 * Math.PI * distanceM);

/** The layout when the unit is built on the Minim, and undefined when it is built on the rig's design. */
function analogLayout(rig: DecoderRig, config: SimulatedConfig): MinimLayout | undefined {
  const turned = config.knob !== undefined || config.aspect !== undefined;
  if (turned && (config.unit === "designed" || config.unit === "regular-polygon")) throw noKnobError();
  if (config.unit === "designed") return undefined;
  const layout = minimLayout(rig);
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

/** Where the knob stands at first; undefined when there is none. */
export function firstKnobPosition(rig: DecoderRig, config: SimulatedConfig): number | undefined {
  const layout = analogLayout(rig, config);
  if (!layout || config.unit === "regular-polygon") return undefined;
  return config.knob ?? knobOfAspect(config.aspect ?? clamp(layout.aspect, 0.5, 2));
}

/** The shelves keep the energy of the two bands equal (Heller et al., Section 4). */
function minimRecipe(rig: DecoderRig, matrix: Matrix): Recipe {
  const distanceM = mean(rig.speakers.map((speaker) => speaker.distanceM ?? USUAL_DISTANCE_M));
  return {
    matrix,
    lowGains: [1, 1],
    highGains: [Math.sqrt(3 / 2), Math.sqrt(3) / 2],
    crossoverHz: 380,
    speakers: matrix.map(() => ({ gain: 1, delaySeconds: 0, nfcCornerHz: cornerHzAt(rig, distanceM) })),
  };
}

function designedRecipe(rig: DecoderRig): Recipe {
  const { exact, low, high, crossoverHz, speakers } = designDecoder(rig);
  return { matrix: exact, lowGains: low.orderGains, highGains: high.orderGains, crossoverHz, speakers };
}

/** A virtual microphone aimed at each speaker: right for a regular layout only (Heller et al., Decoder 2). */
function regularMatrix({ speakers, components, format }: DecoderRig, exact: Matrix): Matrix {
  const acns = components.map(({ acn }) => acn);
  const used = acns.map((_, c) => exact.some((row) => row[c] !== 0));
  const flat = acns.every((acn, c) => !used[c] || Math.abs(degreeOf(acn)) === orderOf(acn));
  const meanSquare = (acn: number): number => {
    if (acn === 0 || !flat) return 1 / (2 * orderOf(acn) + 1);
    const cosineTerm = orderOf(acn) * (orderOf(acn) + 2);
    return encode("ambix", [cosineTerm], { azimuthDeg: 0, elevationDeg: 0 })[0] ** 2 / 2;
  };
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
  const { matrix, lowGains, highGains, crossoverHz, speakers } = recipe;
  return rig.components.flatMap(({ acn }, source) => {
    const order = orderOf(acn);
    const [low, high] = [lowGains[order] ?? 0, highGains[order] ?? 0];
    const prototype = shelfPrototype(1, (high / (low || 1)) * part(), config.unit !== "unmatched-shelves");
    const [shelfError, nfcError] = [part(), part()];
    const shelf =
      crossoverHz === null ? [] : [bilinearSection(prototype, crossoverHz * shelfError, rig.sampleRate)];
    const corners = speakers.map(({ nfcCornerHz }) => (order > 0 ? nfcCornerHz : null));
    return [...new Set(corners)].map((cornerHz) => ({
      source,
      sections: [
        ...shelf,
        ...(cornerHz === null ? [] : nfcSections(order, cornerHz * nfcError, rig.sampleRate)),
      ],
      gains: speakers.map(({ gain }, s) => (corners[s] === cornerHz ? gain * low * matrix[s][source] : 0)),
    }));
  });
}

export function decoderCircuit(rig: DecoderRig, config: SimulatedConfig, panel: Panel): Circuit {
  const layout = analogLayout(rig, config);
  const part = partsDrawer(config, layout ? config.tolerancePercent : 0);
  const recipe = layout ? minimRecipe(rig, minimMatrix(rig, layout, panel.knob, part)) : designedRecipe(rig);
  if (config.unit === "regular-polygon") recipe.matrix = regularMatrix(rig, recipe.matrix);
  if (config.unit === "single-band") recipe.crossoverHz = null;
  const builtForHz = config.nfcDistanceM === undefined ? undefined : cornerHzAt(rig, config.nfcDistanceM);
  recipe.speakers = recipe.speakers.map((speaker) => ({
    ...speaker,
    nfcCornerHz: panel.nfc ? (builtForHz ?? speaker.nfcCornerHz) : null,
  }));
  return {
    branches: branchesOf(rig, config, recipe, part),
    feeds: recipe.speakers.map(({ delaySeconds }) => ({
      sections: layout ? highPass(config.couplingHz * part(), rig.sampleRate) : [],
      delaySeconds,
    })),
    thdPercent: layout ? config.thdPercent : 0,
  };
}
