import { orderOf } from "../../../../ambisonics/harmonics.js";
import type { DecoderRig } from "../../../../rig/rig.js";
import type { Band } from "../evidence/bands.js";
import type { Evidence } from "../evidence/evidence.js";
import { isDoubted, isRewiring, mayBeDesign, TIE } from "./fault.js";
import { bandsOf } from "./levels.js";
import { isModern, modernReferences, type Reference, referencesFor } from "./references.js";
import type { Explanation } from "./score.js";
import { explain } from "./search.js";
import { acnsOf } from "./wiring.js";

const FEW_SPEAKERS = 6;
const FAR_FETCHED_COST = 3;
/** Half a decibel between the axes, which parts explain. */
const UNSTRETCHED = 1.06;

const blamesWiring = ({ faults }: Explanation): boolean =>
  faults.some((fault) => isRewiring(fault) || fault.kind === "inverted" || fault.kind === "reflected");

/** Whether the decoder is made for something else than Gerzon's criteria, so that missing them is no fault. */
export function isOtherDesign({ trial, faults }: Explanation): boolean {
  const { close, reference, evidence, wiring } = trial;
  if (!close || isModern(reference)) return true;
  if (reference.kind === "sampling")
    return faults.some((fault) => fault.kind === "sampling" && mayBeDesign(fault));
  // The exact decoder has no use for an order that the layout cannot reproduce.
  const spare = acnsOf(wiring).some(
    (acn, c) => orderOf(acn) > 1 && evidence.liveComponents[c] && !reference.column(acn),
  );
  return spare && bandsOf(trial) !== "two";
}

const isBlameless = (explanation: Explanation): boolean =>
  !isOtherDesign(explanation) &&
  explanation.faults.every((fault) =>
    fault.kind === "stretched"
      ? fault.ratio < UNSTRETCHED
      : fault.kind === "convention" && mayBeDesign(fault),
  );

/** Two bands, usual weights or another format's exact levels mark a classic decoder, whatever else fits. */
function displaces(modern: Explanation, classic: Explanation): boolean {
  const bands = bandsOf(classic.trial);
  const exactly = modern.faults.every((fault) => fault.kind !== "stretched" || fault.ratio < UNSTRETCHED);
  const byTheBook = exactly && bandsOf(modern.trial) === "usual";
  if (modern.cost >= classic.cost + (byTheBook && bands === "unusual" ? TIE : 0)) return false;
  if (isOtherDesign(classic)) return true;
  const converted = classic.faults.some((fault) => fault.kind === "convention" && !isDoubted(fault));
  return bands !== "two" && (byTheBook || (bands === "unusual" && !converted));
}

export interface Stories {
  /** Best first; they fit about equally. */
  explanations: Explanation[];
  /** The reading as a classic decoder with faults, where a modern design without them fits as well. */
  displaced?: Explanation;
  explainHighBand(): Explanation[];
}

/** A known design, in either band, says more than a resemblance does, unless it takes a far-fetched story. */
export function likeliestStories(rig: DecoderRig, evidence: Evidence): Stories {
  const acns = rig.components.map(({ acn }) => acn);
  const live = acns.filter((_, c) => evidence.liveComponents[c]);
  const classic = referencesFor(rig.speakers, acns, live);
  const by = (references: Reference[], band: Band, close = true): Explanation[] =>
    references.length > 0 ? explain({ rig, evidence, band, references, close }) : [];
  const explainHighBand = (): Explanation[] => by(classic, evidence.high);

  const asClassic = by(classic, evidence.low);
  if (asClassic.length > 0 && isBlameless(asClassic[0])) return { explanations: asClassic, explainHighBand };
  const modern = modernReferences(rig.speakers, live);
  const asModern = by(modern, evidence.low);
  const isModernOne = asModern.length > 0 && (asClassic.length === 0 || displaces(asModern[0], asClassic[0]));
  const low = isModernOne ? asModern : asClassic;
  const known = low.length > 0 ? low : explainHighBand();
  const stories = {
    explanations: known,
    displaced: isModernOne ? asClassic.at(0) : undefined,
    explainHighBand,
  };
  // A few speakers give so few numbers that some such story fits almost any design.
  const farFetched =
    low.length === 0 || (rig.speakers.length <= FEW_SPEAKERS && known[0].cost > FAR_FETCHED_COST);
  if (known.length > 0 && !(farFetched && blamesWiring(known[0]))) return stories;
  const resembled = by([...classic, ...modern], evidence.low, false);
  const plainer = known.length === 0 || (resembled.length > 0 && !blamesWiring(resembled[0]));
  return plainer ? { explanations: resembled, explainHighBand } : stories;
}
