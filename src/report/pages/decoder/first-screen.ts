import { isTwoChannelUhj } from "../../../ambisonics/uhj.js";
import { nextSteps } from "../../../analysis/decoder/advice.js";
import { hasFaults, hasUnreadFilters } from "../../../analysis/decoder/caveats.js";
import { CRITERIA, isWithheld, rulesFor } from "../../../analysis/decoder/criteria/criteria.js";
import type { Criterion, CriterionStatus } from "../../../analysis/decoder/criteria/criterion.js";
import { describeRectangle } from "../../../analysis/decoder/layout/room.js";
import { type AnalysedDecoder } from "../../../analysis/decoder/result.js";
import { listOf } from "../../../text/lists.js";
import { counted } from "../../../text/numbers.js";
import {
  badge,
  columns,
  folded,
  note,
  numeric,
  paragraph,
  prose,
  readouts,
  steps,
  subheading,
  table,
  verdictBanner,
} from "../../kit/blocks.js";
import { type Content, html, type Html } from "../../kit/html.js";
import { gradeSummary } from "./grade.js";
import { bandText, panFigure, stageText } from "./input-stage.js";
import { decoderFigure, directionsTag } from "./run.js";
import { limitText, nfcText, shelfText, subwooferText, valueText } from "./wording.js";

/** More than these would push the rest off the first screen. */
const STEPS_SHOWN = 4;

function banner(run: AnalysedDecoder): Html {
  const { result } = run;
  const named = (wanted: CriterionStatus): string[] =>
    result.criteria.flatMap(({ id, status }) => (status === wanted ? [CRITERIA[id].name] : []));
  const also = (status: CriterionStatus, label: string): string =>
    named(status).length > 0 ? ` ${label}: ${listOf(named(status))}.` : "";
  const skipped = also("skipped", "Not judged");
  const faults = result.findings.filter(({ severity }) => severity === "error").length;

  if (result.verdict === "ambisonic") {
    const count = skipped ? `the ${named("pass").length} criteria that apply` : "all five criteria";
    const but = faults > 0 ? ` But see the ${counted(faults, "fault")} named below.` : "";
    return verdictBanner(
      "pass",
      "This decoder is Ambisonic",
      `It meets ${count} on this layout${isTwoChannelUhj(run.rig) ? ", against the ideal two-channel UHJ decoder" : ""}.${skipped}${but}`,
    );
  }
  if (result.verdict === "not-ambisonic") {
    const cause = faults > 0 ? ` The ${faults > 1 ? "faults" : "fault"} named below may be the cause.` : "";
    const detail = `It fails on ${listOf(named("fail"))}.${also("inconclusive", "Undecided")}${skipped}${cause}`;
    return verdictBanner("fail", "As measured, this decoder is not Ambisonic", detail);
  }
  if (isWithheld(run.measurement)) {
    const detail = "Its response to a source is not the sum of its responses to the components.";
    return verdictBanner("inconclusive", "No verdict: this decoder is not linear", detail);
  }
  const detail = `Nothing fails for certain.${also("inconclusive", "Undecided")}${skipped}`;
  return verdictBanner(
    "inconclusive",
    "This measurement cannot tell whether the decoder is Ambisonic",
    detail,
  );
}

function criteriaTable(run: AnalysedDecoder): Html {
  const { result, rig } = run;
  const row = (criterion: Criterion): Content[] => [
    html`${CRITERIA[criterion.id].name}<small>${rulesFor(rig)[criterion.id].measure}</small>`,
    valueText(criterion, run),
    limitText(criterion, rig.criteria),
    badge(criterion.status, criterion.status === "inconclusive" ? "undecided" : criterion.status),
  ];
  return table(["Criterion", numeric("Measured"), numeric("Limit"), "Result"], result.criteria.map(row));
}

function smallPrint({ result, measurement, rig }: AnalysedDecoder): Html {
  const own = result.criteria.flatMap(({ id, limitSource }) =>
    limitSource === "rig" ? [CRITERIA[id].name] : [],
  );
  const limits =
    own.length === 0
      ? "Gerzon gives no tolerances: the limits are ambirig's defaults."
      : `The rig file sets the limits for ${listOf(own)}; any others are ambirig's defaults.`;
  const { retries } = measurement.timing;
  const retried = retries > 0 && ` ${counted(retries, "take")} had to be played again after a dropout.`;
  const partial =
    result.findings.some(({ code }) => code === "partial-coverage") && `${result.scope.message} `;
  const against = isTwoChannelUhj(rig) ? " and against the ideal two-channel UHJ decoder" : "";
  return note([
    partial,
    `Values are at the listener${against}, with 95\u00a0% intervals. ${limits}`,
    retried,
  ]);
}

function whatToDo(run: AnalysedDecoder): Content {
  const all = nextSteps(run).map(prose);
  const rest = all.slice(STEPS_SHOWN);
  return [
    subheading("What to do next"),
    all.length === 0 ? paragraph("Nothing needs changing.") : steps(all.slice(0, STEPS_SHOWN)),
    rest.length > 0 && folded(`${rest.length} more`, steps(rest, STEPS_SHOWN + 1)),
  ];
}

function settings(run: AnalysedDecoder): Content {
  if (!run.measurement.linearity.linear || hasFaults(run) || hasUnreadFilters(run.result)) return false;
  const { layout, identity, nfc, shelf, subwoofers = [], inputStage } = run.result;
  const { aspectRatio, frontAngleDeg } = layout;
  const order = Math.max(0, ...identity.bands.map((band) => band.order));
  const hasKnob = order <= 1 && aspectRatio !== null && frontAngleDeg !== null;
  return readouts([
    hasKnob && ["Layout set for", describeRectangle({ aspectRatio, frontAngleDeg })],
    !hasKnob && order > 0 && ["Decodes", `Order ${order}, ${identity.dimensions}-D`],
    ["Near-field compensation", nfcText(nfc)],
    ["Shelf", shelfText(shelf)],
    ...(inputStage?.networks ?? [])
      .slice(0, 1)
      .map(({ within5Deg }): [string, string] => ["90° shift within 5°", bandText(within5Deg)]),
    ...subwoofers.map((subwoofer): [string, string] => [
      `Subwoofer ${subwoofer.name}`,
      subwooferText(subwoofer),
    ]),
  ]);
}

function stereoSummary(run: AnalysedDecoder): Content {
  const { inputStage, listenerPolars } = run.result;
  const stage = `Left to right spans ${stageText(listenerPolars, "rV")} in the bass and ${stageText(listenerPolars, "rE")} in the treble.`;
  return [
    verdictBanner(
      hasFaults(run) ? "warning" : "info",
      inputStage!.summary.replace(/\.$/, ""),
      `${stage} Stereo has no criteria.`,
    ),
    whatToDo(run),
    panFigure(run),
    settings(run),
  ];
}

/** The first screen. */
export function summary(run: AnalysedDecoder): Content {
  if (run.rig.encoding === "stereo") return stereoSummary(run);
  // A synthesised polar of a steering decoder can look perfect, which is no thing to put beside the verdict.
  const glance =
    !isWithheld(run.measurement) &&
    decoderFigure("glance", {
      title: "Localisation at the listener",
      caption: `Each curve should follow the dashed ideal, and each dot, the direction heard, should lie ${isTwoChannelUhj(run.rig) ? "near" : "on"} its spoke.`,
      tag: directionsTag(run),
    });
  return [
    banner(run),
    columns([criteriaTable(run), smallPrint(run), whatToDo(run), gradeSummary(run)], [glance, settings(run)]),
  ];
}
