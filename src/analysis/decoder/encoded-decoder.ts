import { isTwoChannelUhj, SHELVES, shelvesFor } from "../../ambisonics/uhj.js";
import { fault, type Finding, worstFirst } from "../../findings.js";
import { fixed } from "../../text/plain.js";
import { validIndices } from "../uncertainty.js";
import { coreRows, stretchOf, velocityOf } from "./encoded/core.js";
import { type Reading, readInputs } from "./encoded/diagnose.js";
import { asBFormat, idealRun, withResponses } from "./encoded/equivalent.js";
import { inputStageOf } from "./encoded/input-stage.js";
import { TREBLE_HZ } from "./encoded/match.js";
import { networkFindings } from "./encoded/networks.js";
import type { Shelf } from "./filters/shelf-fit.js";
import { judgeDecoder } from "./judge.js";
import { layoutTarget } from "./layout/applies.js";
import { estimateLayout } from "./layout/estimate.js";
import { type LayoutEstimate, noLayout } from "./layout/setting.js";
import type { DecoderResult, Judgement } from "./result.js";
import { fullRange, type MeasuredRig } from "./scene/subset.js";

/** How far, as a ratio, both levels of a shelf may be from a published one's for it to be that one. */
const SAME_SHELF = 1.25;

function shelfFindings({ rig }: MeasuredRig, { present, kLow, kHigh }: Shelf): Finding[] {
  const wanted = shelvesFor(rig);
  const [own, other] = ([wanted, wanted === "b-format" ? "two-channel" : "b-format"] as const).map((name) =>
    Object.values(SHELVES[name]).map(([pressure, velocity]) => velocity / pressure),
  );
  if (
    !present ||
    ![kLow, kHigh].every((k, band) => Math.abs(Math.log((k ?? NaN) / other[band])) < Math.log(SAME_SHELF))
  )
    return [];
  const [found, needs] =
    wanted === "b-format" ? ["two-channel UHJ", "UHJ with T"] : ["B-format", "two-channel UHJ"];
  const message =
    `The shelves are those for ${found}: k runs from ${fixed(kLow, 2)} to ${fixed(kHigh, 2)}, and ${needs} takes ` +
    `${fixed(own[0], 2)} to ${fixed(own[1], 2)}. Switch the shelves, or set the decoder's order gains for those values.`;
  return [fault("wrong-shelves", [], message)];
}

function layoutOf({ measurement, rig }: MeasuredRig, { layout, stage, match }: Reading): LayoutEstimate {
  const { room, obstacle } = layoutTarget(rig);
  if (obstacle !== null) return noLayout(obstacle, room);
  if (match?.mode !== "uhj") return noLayout("the feeds are not those of a published UHJ decoder", room);
  const rows = coreRows(layout, stage, match.set).map(({ w, x, y }) => [w, x, y]);
  return { ...estimateLayout(withResponses(measurement, rows), rig), imbalance: null };
}

/** What sets the analysis of a UHJ or stereo input apart. `bass` are the findings on the subwoofers. */
export function analyseEncoded(
  whole: MeasuredRig,
  bass: Finding[],
): Judgement & Pick<DecoderResult, "layout" | "identity" | "inputStage" | "quality"> {
  const run = fullRange(whole);
  const { measurement, rig } = run;
  const reading = readInputs(run);
  const { stage, match } = reading;
  const inputStage = inputStageOf(measurement, rig.encoding!, reading);
  const set = match && match.mode !== "b-format" ? match.set : inputStage.idealSet;
  const stretch = match?.mode === "uhj" ? stretchOf(stage, set, validIndices(measurement, ...TREBLE_HZ)) : 1;
  // In feeds of any other decoder W and X are mixed, and their ratio would pass for another NFC and shelf.
  const isForeign = match ? match.mode === "b-format" : reading.findings.length > 0;
  const velocity = velocityOf(measurement, stage, set, stretch, isForeign);
  const ideal = isTwoChannelUhj(rig) ? idealRun(run, inputStage.idealSet, velocity.nfc) : undefined;
  const judgement = judgeDecoder(asBFormat(run), rig, { velocity, ideal });
  return {
    ...judgement,
    findings: worstFirst([
      ...measurement.findings,
      ...reading.findings,
      ...bass,
      ...(match?.mode === "uhj" && rig.encoding === "uhj" ? shelfFindings(run, judgement.shelf) : []),
      ...networkFindings(inputStage.networks),
      ...judgement.findings.filter(({ code }) => !isForeign || !code.endsWith("-unknown")),
    ]),
    inputStage,
    quality: null,
    layout: layoutOf(run, reading),
    identity: {
      dimensions: reading.layout.encoder.length > 3 ? 3 : 2,
      layoutOrder: 1,
      bands: [],
      balance: null,
      nfc: [],
      message: inputStage.summary,
    },
  };
}
