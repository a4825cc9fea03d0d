import type { Grade, Grades } from "../../../ambisonics/grade.js";
import type { AnalysedDecoder } from "../../../analysis/decoder/result.js";
import type { Quality } from "../../../analysis/quality/quality.js";
import type { ReferenceComparison } from "../../../analysis/reference/compare.js";
import { fixed, signed } from "../../../text/typeset.js";
import {
  badge,
  facts,
  note,
  numeric,
  paragraph,
  prose,
  type Section,
  section,
  type Status,
  subheading,
  table,
} from "../../kit/blocks.js";
import { figure } from "../../kit/figure.js";
import type { Content } from "../../kit/html.js";

const FIGURES: Record<keyof Grade, [label: string, decimals: number, unit: string]> = {
  meanDirectionErrorDeg: ["Direction error, mean", 1, "°"],
  worstDirectionErrorDeg: ["Direction error, worst", 1, "°"],
  meanRE: ["rE, mean", 3, ""],
  worstRE: ["rE, worst", 3, ""],
  meanWidthDeg: ["Source width, mean", 0, "°"],
  worstWidthDeg: ["Source width, worst", 0, "°"],
  energySpreadDb: ["Loudness spread", 1, "dB"],
};
const KEYS = Object.keys(FIGURES) as (keyof Grade)[];
const STATUS: Record<Quality["standing"], Status> = {
  good: "pass",
  poor: "warning",
  faulty: "fail",
  unknown: "inconclusive",
};

const cell = (grade: Grade, key: keyof Grade, format = fixed): string =>
  format(grade[key], FIGURES[key][1], FIGURES[key][2]);

export const gradeRow = (label: string, { covered }: Grades, format = fixed): string[] => [
  label,
  cell(covered, "meanDirectionErrorDeg", format),
  `${cell(covered, "meanRE", format)} (${cell(covered, "worstRE", format)})`,
  cell(covered, "meanWidthDeg", format),
  cell(covered, "energySpreadDb", format),
];

function matchLine({ matches, summary }: ReferenceComparison): Content {
  const status = matches === null ? "inconclusive" : matches ? "pass" : "fail";
  return paragraph([badge(status, "own file"), " ", summary]);
}

/** For the first screen. */
export function gradeSummary({ result: { quality, reference } }: AnalysedDecoder): Content {
  return [
    reference && matchLine(reference),
    quality && [
      paragraph([badge(STATUS[quality.standing], quality.standing), " ", quality.summary]),
      table(
        ["At 3\u00a0kHz", ...["Direction error", "rE (worst)", "Width", "Loudness spread"].map(numeric)],
        [gradeRow("This decoder", quality.listener ?? quality), gradeRow("Our best design", quality.best)],
      ),
    ],
  ];
}

export function gradeSection({ result: { quality } }: AnalysedDecoder): Section {
  if (!quality) return section("Grade");
  const { best, listener, advice } = quality;
  const columns: [string, Grades][] = [
    ["This decoder", quality],
    ["Our best design", best],
  ];
  if (listener) columns.splice(1, 0, ["At the listener", listener]);
  const tableOf = (over: keyof Grades): Content =>
    table(
      ["At 3\u00a0kHz", ...columns.map(([heading]) => numeric(heading))],
      KEYS.map((key) => [FIGURES[key][0], ...columns.map(([, grades]) => cell(grades[over], key))]),
    );
  const differ = KEYS.some((key) => quality.covered[key] !== quality.horizontal[key]);
  return section(
    "Grade",
    paragraph([quality.summary, advice && [" ", prose(advice)]]),
    differ && [subheading("Over the directions that the layout covers"), tableOf("covered")],
    subheading("On the horizon"),
    tableOf("horizontal"),
    note(
      `At the terminals. Our design is ${best.method === "allrad" ? "refined AllRAD" : "the pseudo-inverse"}. The direction error is the angle in ` +
        "space between rE and the source, and the width is 2\u00a0acos\u00a0rE. " +
        "Gerzon's criteria ask for more than most irregular layouts can give, so a good decoder may fail them.",
    ),
  );
}

export function referenceSection({ result: { reference }, rig }: AnalysedDecoder): Section {
  if (!reference) return section("Against its own file");
  const { differencePercent, speakers } = reference;
  const largest = Math.max(...differencePercent.flat().map((percent) => percent ?? 0));
  return section(
    "Against its own file",
    matchLine(reference),
    facts([
      ["Noise alone", fixed(reference.noisePercent, 3, "%")],
      ["Common gain", signed(reference.gainDb, 2, "dB")],
    ]),
    figure({
      title: "Difference by speaker and component",
      caption:
        "From 50 Hz to 4 kHz, against the file's largest gain: a row stands for a speaker's fault, a column for a component's.",
      plots: [
        {
          kind: "heatmap",
          x: { label: "Component", values: rig.components.map(({ name }) => name) },
          y: { label: "Speaker", values: speakers },
          z: {
            label: "Difference",
            unit: "%",
            values: differencePercent,
            decimals: 1,
            range: [0, Math.max(5, largest)],
          },
          scale: "error",
        },
      ],
    }),
  );
}
