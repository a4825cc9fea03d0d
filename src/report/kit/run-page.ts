import type { Finding } from "../../findings.js";
import type { Provenance } from "../../measure/model/provenance.js";
import type { RigBase } from "../../rig/rig.js";
import { findingsList, folded, listing, section, verdictBanner } from "./blocks.js";
import type { Content } from "./html.js";
import { type Page, renderPage } from "./page.js";
import { provenanceBlock } from "./provenance.js";
import { verdictStatus } from "./verdict.js";

/** The page of one run: its verdict and findings, then what the kind shows, then the rig. */
export const runPage = (
  { verdict, findings, provenance }: { verdict: string; findings: Finding[]; provenance: Provenance },
  rig: RigBase,
  own: Pick<Page, "kind" | "summary" | "sections"> & { headline: string; detail: Content; facts?: Content },
): string =>
  renderPage({
    kind: own.kind,
    title: rig.name,
    provenance: [provenance],
    summary: [
      verdictBanner(verdictStatus(verdict), own.headline, own.detail),
      findingsList(findings),
      own.summary,
    ],
    sections: [
      ...own.sections,
      section(
        "Rig",
        provenanceBlock(provenance),
        own.facts,
        folded("The rig file", listing(rig.source.text)),
      ),
    ],
  });
