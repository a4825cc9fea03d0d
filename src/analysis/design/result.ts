import { bandSplitSections } from "../../ambisonics/band-split.js";
import { encode } from "../../ambisonics/conventions.js";
import { reproducibleAcns } from "../../ambisonics/decoder.js";
import {
  type DecoderDesign,
  type DesignBand,
  designDecoder,
  type DesignedSpeaker,
} from "../../ambisonics/design/design.js";
import {
  type Grade,
  gradeOf,
  type Grades,
  horizonSources,
  roundedGrade,
  type Source,
  sourcesOver,
} from "../../ambisonics/grade.js";
import { conditionNumber, type Evenness, evennessOf } from "../../ambisonics/layout-quality.js";
import { nfcSections } from "../../ambisonics/near-field.js";
import { regionOf } from "../../ambisonics/region.js";
import { atTerminals, hear } from "../../ambisonics/vectors.js";
import { type VirtualMicrophone, virtualMicrophone } from "../../ambisonics/virtual-microphone.js";
import type { FilterSection } from "../../dsp/bilinear.js";
import { type Matrix, singularValues } from "../../dsp/linalg.js";
import { round } from "../../dsp/units.js";
import type { Finding } from "../../findings.js";
import { type DecoderRig, fullRangeOf } from "../../rig/rig.js";
import { designFindings } from "./findings.js";

/** design.json, and what `design --json` prints. */
export interface DesignResult extends DecoderDesign, Evenness {
  schemaVersion: 1;
  kind: "design";
  rigName: string;
  /** Of the speakers' components in the rig's format, largest first (Heller et al., A.1.1). */
  singularValues: number[];
  /** Over the components that the pseudo-inverse reproduces: 1 for a regular layout. */
  conditionNumber: number;
  /** Of the high band. */
  quality: Grades;
  speakers: ResultSpeaker[];
  low: ResultBand;
  high: ResultBand;
  /** At `sampleRate`. The output of `high` is subtracted from that of `low`. */
  bandSplit: { low: FilterSection; high: FilterSection } | null;
  findings: Finding[];
}

export interface ResultSpeaker extends DesignedSpeaker {
  /** By order, from 0: sections in series, at `sampleRate`. Empty without NFC. */
  nfcSections: FilterSection[][];
}

export interface ResultBand extends DesignBand {
  /** One per speaker: the first-order part of its feed. */
  virtualMicrophones: VirtualMicrophone[];
}

/** Removes rounding noise such as 1e-17, which would also turn a virtual microphone from 180° to -180°. */
const tidy = (matrix: Matrix): Matrix => matrix.map((row) => row.map((gain) => round(gain, 10)));

export function designResult(rig: DecoderRig): DesignResult {
  const design = designDecoder(rig);
  const { format, sampleRate, components, crossoverHz, dimensions } = design;
  const acns = components.map(({ acn }) => acn);
  const main = fullRangeOf(rig);
  const { speakers } = main;
  const [lowBand, highBand] = [design.low, design.high].map(({ matrix }) => ({
    format,
    acns,
    rows: matrix.filter((_, s) => !rig.speakers[s].role),
  }));
  const [low, high] = [lowBand, highBand].map((decoder) => evennessOf(speakers, decoder, dimensions));
  const gradeOver = (sources: Source[]): Grade =>
    roundedGrade(gradeOf(hear(highBand, sources, atTerminals(speakers)), sources));
  const band = (of: DesignBand): ResultBand => {
    const matrix = tidy(of.matrix);
    return { ...of, matrix, virtualMicrophones: matrix.map((row) => virtualMicrophone(row, acns, format)) };
  };
  const sectionsOf = (cornerHz: number | null): FilterSection[][] =>
    cornerHz === null
      ? []
      : design.low.orderGains.map((_, order) => nfcSections(order, cornerHz, sampleRate));
  const figures = {
    conditionNumber: round(conditionNumber(speakers, reproducibleAcns(speakers, acns)), 4),
    directionErrorDeg: round(
      Math.max(design.method === "allrad" ? 0 : low.directionErrorDeg, high.directionErrorDeg),
      2,
    ),
    loudnessRangeDb: round(high.loudnessRangeDb, 2),
    quality: {
      horizontal: gradeOver(horizonSources()),
      covered: gradeOver(sourcesOver(regionOf(speakers, dimensions === 3), design.order)),
    },
  };
  return {
    schemaVersion: 1,
    kind: "design",
    rigName: rig.name,
    findings: designFindings(main, designDecoder(main), figures),
    ...figures,
    singularValues: singularValues(speakers.map((speaker) => encode(format, acns, speaker))).map((value) =>
      round(value, 5),
    ),
    ...design,
    speakers: design.speakers.map((speaker) => ({
      ...speaker,
      nfcSections: sectionsOf(speaker.nfcCornerHz),
    })),
    exact: tidy(design.exact),
    low: band(design.low),
    high: band(design.high),
    bandSplit: crossoverHz === null ? null : bandSplitSections(crossoverHz, sampleRate),
  };
}
