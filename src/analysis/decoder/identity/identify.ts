import { orderOf } from "../../../ambisonics/harmonics.js";
import {
  BALANCE_RULES,
  balanceGain,
  type Dimensions,
  orderWeights,
  WEIGHTINGS,
} from "../../../ambisonics/weights.js";
import { peak } from "../../../dsp/statistics.js";
import { round, toDb, toDegrees } from "../../../dsp/units.js";
import type { DecoderMeasurement } from "../../../measure/model/measurement.js";
import type { DecoderRig } from "../../../rig/rig.js";
import { WEIGHTING_NAMES } from "../../../text/names.js";
import { figure } from "../../rounding.js";
import { validIndices } from "../../uncertainty.js";
import { type Modes, modesOf } from "../filters/modes.js";
import { nfcFigures } from "../filters/nfc-fit.js";
import { fitOrder, type OrderFit } from "../filters/order-fit.js";
import { pressureOf } from "../filters/order-ratio.js";
import { type Level, plateaus, USUAL_TRANSITION_HZ } from "../filters/shelf-fit.js";
import { bandMatrix, matchingErrorPercent, microphonesOf } from "./band-matrix.js";
import type { BandIdentity, Identity } from "./identity.js";
import { ignoredComponents } from "./ignored.js";

/** How far a weight may be from a formula's, and a level from a balance rule's. 1 % parts stay within both. */
const WEIGHT_TOLERANCE = 0.025;
const BALANCE_TOLERANCE_DB = 0.25;
/** Where each band's matrix is read. */
const READ_AT_HZ = { low: [40, 70], high: [4000, 8000], all: [700, 4000] } as const;

type Kind = Pick<BandIdentity, "order" | "weighting" | "weightingDimensions">;

/** The nearest formula of any order, or else `other` with the highest order that is heard. */
function kindOf(levels: Level[], dimensions: Dimensions): Kind {
  let best: Kind = {
    order: levels.findLastIndex(({ value, sigma }) => value > Math.max(0.01, 4 * sigma)),
    weighting: "other",
    weightingDimensions: null,
  };
  let least = WEIGHT_TOLERANCE;
  for (let order = 1; order < levels.length; order++) {
    for (const weighting of WEIGHTINGS) {
      for (const formula of dimensions === 2 ? ([2, 3] as const) : ([3, 2] as const)) {
        const weights = orderWeights(weighting, order, formula);
        const distance = peak(levels.map(({ value }, n) => value - (weights[n] ?? 0)));
        if (distance >= least) continue;
        least = distance;
        best = { order, weighting, weightingDimensions: weighting === "basic" ? null : formula };
      }
    }
  }
  return best;
}

function bandOf(
  measurement: DecoderMeasurement,
  modes: Modes,
  fits: OrderFit[],
  band: BandIdentity["band"],
): BandIdentity {
  const levels = [
    { value: 1, sigma: 0 },
    ...fits.map(({ shelf }) => (band === "low" ? shelf.low : shelf.high)),
  ];
  const weights = levels.map(({ value }) => value || 0);
  const [lowHz, highHz] = READ_AT_HZ[band];
  const fromHz = Math.max(lowHz, measurement.validBandHz.lowHz);
  const indices = validIndices(measurement, fromHz, (fromHz * highHz) / lowHz);
  const matrix = bandMatrix(modes, fits, weights, indices);
  return {
    band,
    ...kindOf(levels, modes.dimensions),
    weights: weights.map((weight) => round(weight, 4)),
    matchingErrorPercent: figure(matchingErrorPercent(modes, matrix, []), 2),
    weightedMatchingErrorPercent: figure(matchingErrorPercent(modes, matrix, weights), 2),
    virtualMicrophones: microphonesOf(modes, matrix, measurement.speakers),
  };
}

function balanceOf(modes: Modes, [low, high]: BandIdentity[], gainDb: number): Identity["balance"] {
  if (!Number.isFinite(gainDb)) return null;
  const acns = modes.modes.map(({ acn }) => acn);
  const bands = { low: low.weights, high: high.weights };
  const [nearest] = BALANCE_RULES.map((rule) => ({
    rule,
    offDb: round(Math.abs(gainDb - toDb(balanceGain(rule, bands, acns, modes.modes[0].feeds.length))), 2),
  })).sort((a, b) => a.offDb - b.offDb);
  return { rule: nearest.offDb < BALANCE_TOLERANCE_DB ? nearest.rule : "other", gainDb: round(gainDb, 2) };
}

function describe({ dimensions, bands, balance, nfc }: Omit<Identity, "message" | "findings">): string {
  if (bands.length === 0)
    return "The decoder gives no pressure that stands out of the noise, so it has no type.";
  const names = { ...WEIGHTING_NAMES, other: "unusual weights" };
  const [first, second] = bands.map(({ order, weighting }) =>
    order > 0 ? `order ${order}, ${names[weighting]}` : "pressure only",
  );
  const kind = second ? `dual-band: ${first} in the bass; ${second} in the treble` : `single-band: ${first}`;
  const level = balance?.rule === "other" ? `${balance.gainDb} dB` : `the ${balance?.rule} rule`;
  const distanceM = nfc[0]?.distanceM;
  const compensation = distanceM ? `NFC for ${round(distanceM, 2)} m` : "No NFC was found";
  return `${dimensions}-D, ${kind}${balance ? `; balanced by ${level}` : ""}. ${compensation}.`;
}

/** What kind of decoder this is: its order, weights, balance and NFC, from its re-encoded feeds. */
export function identifyDecoder(measurement: DecoderMeasurement, rig: DecoderRig): Identity {
  const modes = modesOf(measurement, rig);
  const layoutOrder = Math.max(...modes.modes.map(({ acn }) => orderOf(acn)));
  const fits = Array.from({ length: Math.max(1, layoutOrder) }, (_, n) =>
    fitOrder(measurement, modes, n + 1),
  );
  const shelf = fits.find((fit) => fit.shelf.present)?.shelf;
  const names: BandIdentity["band"][] = shelf
    ? ["low", "high"]
    : Number.isNaN(fits[0].shelf.low.value)
      ? []
      : ["all"];
  const bands = names.map((band) => bandOf(measurement, modes, fits.slice(0, layoutOrder), band));
  const pressure = plateaus(measurement, pressureOf(modes), shelf?.transitionHz ?? USUAL_TRANSITION_HZ);
  const identity = {
    dimensions: modes.dimensions,
    layoutOrder,
    bands,
    balance: shelf ? balanceOf(modes, bands, toDb(pressure.high.value / pressure.low.value)) : null,
    nfc: fits.slice(0, layoutOrder).map(({ nfc }, n) => ({
      order: n + 1,
      ...nfcFigures(nfc, rig.speedOfSoundMps),
      residualDeg: figure(toDegrees(nfc.residualRad), 2),
    })),
  };
  const doubt = !shelf && bands.length > 0 && fits[0].shelf.hidden ? " Noise could hide a second band." : "";
  const inPhase = bands.find(({ weighting }) => weighting === "in-phase");
  const expected = inPhase ? orderWeights("in-phase", inPhase.order, inPhase.weightingDimensions ?? 3) : [];
  return {
    ...identity,
    findings: ignoredComponents(measurement, rig, expected),
    message: describe(identity) + doubt,
  };
}
