// What a binaural decoder must do on any head, and why it does not.
import { formatWeight } from "../../ambisonics/conventions.js";
import { combine } from "../../dsp/spectrum.js";
import { mean } from "../../dsp/statistics.js";
import { toDegrees } from "../../dsp/units.js";
import { caution, fault, type Finding } from "../../findings.js";
import type { Matrix } from "../../measure/model/measurement.js";
import type { BinauralRig } from "../../rig/binaural.js";
import { fixed } from "../../text/plain.js";
import { decide, type Estimate, worstStatus } from "../limits.js";
import { figure, uncertaintyFigure } from "../rounding.js";
import { bassOf } from "./bass.js";
import { frontBackLikeness } from "./figures.js";
import type { Horizon } from "./horizon.js";
import type { BinauralCriterion, BinauralResult } from "./result.js";
import { strengthFindings, TYPICAL_ORDERS } from "./strength.js";
import {
  axisFinding,
  backwardsFinding,
  exchangedFinding,
  heardOrder,
  LEAST_LIKENESS,
  matchFindings,
} from "./wiring.js";

type Seen = Pick<BinauralResult, "cues" | "figures" | "head" | "ideal">;

const MOST_AXIS_DEG = 20;
/** First-order max-rE weights leave 58 %, and a W that is 3 dB short makes 141 %. */
const ITD_PERCENT = [45, 125];
/** Below this share of a head's ITD, its direction says nothing. */
const LEAST_AXIS_SHARE = 0.15;
const LEAST_ILD = { shareOfIdeal: 0.3, db: 2 };
/** Beyond the asymmetry of the head or its ideal decoder. */
const MOST_ASYMMETRY = { itdUs: 150, ildDb: 6 };

function criterion(
  id: BinauralCriterion["id"],
  { value, uncertainty }: Estimate,
  unit: string,
  min = -Infinity,
  max = Infinity,
): BinauralCriterion {
  const [low, high] = [value - uncertainty, value + uncertainty];
  const status = worstStatus([{ status: decide(low, high, max) }, { status: decide(-high, -low, -min) }]);
  return {
    id,
    status,
    value: figure(value, 2),
    uncertainty: uncertaintyFigure(uncertainty, 2),
    unit,
    min: figure(min, 1),
    max: figure(max, 1),
  };
}

export const skipped = (id: BinauralCriterion["id"]): BinauralCriterion => ({
  id,
  status: "skipped",
  value: null,
  uncertainty: null,
  unit: "",
  min: null,
  max: null,
});

function isBackwards({ cues, head, ideal }: Seen): boolean {
  const likenesses = [head, ideal].map((other) => (other ? frontBackLikeness(cues, other.cues) : 0));
  return Math.min(...likenesses) < -0.6 && Math.max(...likenesses) <= 0;
}

function asymmetryFindings({ figures: { asymmetry }, head, ideal }: Seen): Finding[] {
  const beyond = (["itdUs", "ildDb"] as const).some(
    (key) =>
      (asymmetry[key] ?? 0) >
      MOST_ASYMMETRY[key] + Math.max(...[head, ideal].map((one) => one?.figures.asymmetry[key] ?? 0)),
  );
  const message =
    `Mirrored sources differ by ${fixed(asymmetry.itdUs, 0, "µs")} in ITD and ${fixed(asymmetry.ildDb, 1, "dB")} in ILD (RMS). ` +
    "Check the components' cables, and that the decoder's scene is not turned.";
  return beyond ? [caution("asymmetric", [], message)] : [];
}

export function judge(
  measurement: Matrix,
  rig: BinauralRig,
  horizon: Horizon,
  seen: Seen,
): Pick<BinauralResult, "criteria" | "findings"> {
  const z = measurement.linearity.linear ? rig.components.findIndex(({ acn }) => acn === 2) : -1;
  const { match, axisUs, orders } = bassOf(
    horizon,
    z < 0
      ? undefined
      : measurement.paths.map((row) => combine([row[z].response], [formatWeight(rig.format, 2)])),
  );
  const heard = heardOrder(measurement);
  const expected = rig.hrtf?.ideal.orders ?? TYPICAL_ORDERS;
  const shares = orders.map(({ value, uncertainty }, n) => ({
    value: value / expected[n],
    // What the ears do not share, as reverberation, has taken up to that share from these too.
    uncertainty: (uncertainty + Math.abs(value) * (1 / match.likeness - 1)) / Math.abs(expected[n]),
  }));
  const axis = axisUs.map(({ value }) => value);
  const hasAxis = !(shares[0].value + shares[0].uncertainty < LEAST_AXIS_SHARE);
  const sideIldDb = seen.figures.sideIldDb ?? NaN;
  const leastIldDb = Math.max(
    LEAST_ILD.db,
    LEAST_ILD.shareOfIdeal *
      Math.min(seen.ideal?.figures.sideIldDb ?? 0, seen.head?.figures.sideIldDb ?? Infinity),
  );

  const polarity = criterion(
    "polarity",
    {
      value: (match.inverted ? -1 : 1) * match.likeness,
      uncertainty: match.likeness >= LEAST_LIKENESS ? 0 : NaN,
    },
    "",
    0,
  );
  const axisDeg = {
    value: toDegrees(Math.acos(axis[1] / orders[0].value)),
    uncertainty: toDegrees(orders[0].uncertainty / orders[0].value),
  };
  const sides = hasAxis ? criterion("sides", axisDeg, "°", -Infinity, MOST_AXIS_DEG) : skipped("sides");
  const itd = criterion(
    "itd",
    { value: 100 * shares[0].value, uncertainty: 100 * shares[0].uncertainty },
    "%",
    ...ITD_PERCENT,
  );
  const misplaced = sides.status === "fail";
  const ildUncertainty = mean(seen.cues.map(({ ildUncertaintyDb }) => ildUncertaintyDb ?? NaN));
  const ild = misplaced
    ? skipped("ild")
    : criterion("ild", { value: sideIldDb, uncertainty: ildUncertainty }, "dB", leastIldDb);

  const backwards = isBackwards(seen);
  const findings = [...matchFindings(match), ...heard.findings];
  // Components in the wrong places have the wrong levels too.
  if (misplaced) findings.push(axisFinding(rig, axis, backwards));
  else
    findings.push(
      ...strengthFindings(rig, heard.order, shares, itd.status),
      ...(backwards ? [backwardsFinding(rig)] : []),
    );
  if (ild.status === "fail" && !hasAxis && sideIldDb < -leastIldDb) findings.push(exchangedFinding(rig));
  else if (ild.status === "fail") {
    const message =
      `The ILD at the side is ${fixed(sideIldDb, 1, "dB")}, where ` +
      (seen.ideal
        ? `the ideal decoder on this head gives ${fixed(seen.ideal.figures.sideIldDb, 1, "dB")}`
        : "a head gives 6 dB or more") +
      ". Switch off crossfeed and reverberation, and check the decoder's weights in the treble.";
    findings.push(fault("weak-cues", [], message));
  }
  if (findings.every(({ severity }) => severity === "info") && ild.status === "pass" && itd.status === "pass")
    findings.push(...asymmetryFindings(seen));
  return { criteria: [polarity, sides, itd, ild], findings };
}
