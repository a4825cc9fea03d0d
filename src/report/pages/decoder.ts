import { designDecoder } from "../../ambisonics/design/design.js";
import { idealCore } from "../../analysis/decoder/encoded/equivalent.js";
import { renderPage } from "../kit/page.js";
import { calibrationSection } from "./decoder/calibration.js";
import { criteriaSection } from "./decoder/criteria.js";
import { filtersSection } from "./decoder/filters.js";
import { identitySection } from "./decoder/identity.js";
import { inputSection } from "./decoder/input-stage.js";
import { layoutSection } from "./decoder/layout.js";
import { decoderData } from "./decoder/pack.js";
import { distortionSection, qualitySection } from "./decoder/noise-and-distortion.js";
import { impulsesSection, responsesSection } from "./decoder/responses.js";
import { rigSection } from "./decoder/rig.js";
import { type AnalysedDecoder } from "../../analysis/decoder/result.js";
import { listenerSpeakers } from "../../analysis/decoder/caveats.js";
import { soundFieldSection } from "./decoder/sound-field.js";
import { summary } from "./decoder/first-screen.js";
import { vectorsSection } from "./decoder/vectors.js";
import { gradeSection, referenceSection } from "./decoder/grade.js";
import { fullRange } from "../../analysis/decoder/scene/subset.js";

/** The report of a measured decoder: one HTML file that works offline. */
export function renderDecoderReport(run: AnalysedDecoder): string {
  const { provenance } = run.result;
  const main = fullRange(run);
  const { encoding } = run.rig;
  const steers = encoding !== "stereo";
  const speakers = listenerSpeakers(main);
  const ideal = encoding ? idealCore(main.rig, speakers) : designDecoder({ ...main.rig, speakers });
  return renderPage({
    kind: "Decoder measurement",
    title: run.rig.name,
    provenance: [provenance],
    summary: summary(run),
    sections: [
      referenceSection(run),
      steers && vectorsSection(main, ideal),
      inputSection(run),
      gradeSection(run),
      criteriaSection(run),
      responsesSection(run),
      filtersSection(run),
      steers && layoutSection(main),
      !encoding && identitySection(main, ideal),
      steers && soundFieldSection(run),
      impulsesSection(),
      distortionSection(run),
      qualitySection(run),
      calibrationSection(provenance.calibration),
      rigSection(run),
    ],
    data: decoderData(run, ideal),
  });
}
