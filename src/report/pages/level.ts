import { driveText } from "../../analysis/level/analyse.js";
import { CLIP_PERCENT } from "../../analysis/level/ladder.js";
import type { LevelChannel, LevelResult, LevelStep, LimitedBy } from "../../analysis/level/result.js";
import { worstStatus } from "../../analysis/limits.js";
import * as typeset from "../../text/typeset.js";
import { badge, findingsList, note, numeric, section, table, verdictBanner } from "../kit/blocks.js";
import { figure } from "../kit/figure.js";
import { html, type Html } from "../kit/html.js";
import { renderPage } from "../kit/page.js";
import { COLOURS } from "../kit/palette.js";
import type { Axis, Guide, XyPlot } from "../kit/plot.js";
import { provenanceBlock } from "../kit/provenance.js";

const ENDS: Record<LimitedBy, string> = {
  unit: "clipping",
  level: "levelDbfs",
  "interface-output": "interface",
  "interface-input": "interface input",
  "other-feed": "another feed",
  compression: "limiter",
  distortion: "distortion",
  noise: "noise",
  unsteady: "unsteady tone",
  "no-signal": "no signal",
};

export const LEVEL_COLUMNS = [
  ["1 % THD", "dBFS"],
  ["Gain", "dB"],
  ["Noise", "dBFS"],
  ["Noise (A)", "dBFS"],
  ["Range", "dB"],
  ["Range (A)", "dB"],
];

/** One row for each channel and the loopback, with its figures under LEVEL_COLUMNS, in a page's or a terminal's style. */
export function levelRows({ channels, loopback }: LevelResult, { fixed }: Pick<typeof typeset, "fixed">) {
  return [...channels, ...(loopback ? [loopback] : [])].map((channel) => {
    const bound = (value: number | null): string =>
      `${channel.clipDbfs === null && value !== null ? ">" : ""}${fixed(value, 1)}`;
    return {
      name: channel.name,
      drive: channel.limitedBy === "no-signal" ? "" : driveText(channel),
      status: channel.checks.length > 0 ? worstStatus(channel.checks) : ("skipped" as const),
      end: ENDS[channel.limitedBy],
      cells: [
        bound(channel.cleanToDbfs),
        fixed(channel.gainDb, 2),
        fixed(channel.noiseDbfs, 1),
        fixed(channel.noiseADbfs, 1),
        bound(channel.dynamicRangeDb),
        bound(channel.dynamicRangeADb),
      ],
    };
  });
}

function curves(
  { channels, loopback }: LevelResult,
  y: Axis,
  valueOf: (step: LevelStep) => number,
  more: { guides?: Guide[]; faint?: (step: LevelStep) => boolean } = {},
): XyPlot {
  const curve = ({ name, steps }: LevelChannel) => ({
    name,
    x: steps.map(({ levelDbfs }) => levelDbfs),
    y: steps.map(valueOf),
    untrusted: more.faint && steps.map(more.faint),
  });
  return {
    kind: "xy",
    x: { label: "Played peak level", unit: "dBFS" },
    y,
    guides: more.guides,
    series: [
      ...channels.map((channel, index) => ({
        ...curve(channel),
        channel: index,
        detail: driveText(channel),
      })),
      ...(loopback ? [{ ...curve(loopback), style: "dashed" as const, colour: COLOURS.reference }] : []),
    ].filter(({ x }) => x.length > 0),
  };
}

function figures(result: LevelResult): Html[] {
  const percent = (label: string): Axis => ({ label, unit: "%", log: true });
  const guides: Guide[] = [{ axis: "y", at: CLIP_PERCENT, label: "1 %", role: "limit" }];
  const faint = ({ thdPercent, thdFloorPercent }: LevelStep): boolean => thdPercent < 2 * thdFloorPercent;
  return [
    figure({
      title: "Distortion against level",
      caption:
        "Total harmonic distortion (THD) is harmonics 2 to 5, drawn faint where it is only noise. THD+N is all but the tone, from 20 Hz to 20 kHz.",
      plots: [
        curves(result, percent("THD"), (step) => step.thdPercent, { guides, faint }),
        curves(result, percent("THD+N"), (step) => step.thdnPercent),
      ],
    }),
    figure({
      title: "Gain against level",
      caption:
        "The gain includes the interface's. A peak that flattens below 0 dBFS was clipped before the converter.",
      plots: [
        curves(result, { label: "Gain", unit: "dB", minSpan: 2 }, (step) => step.gainDb),
        curves(result, { label: "Captured peak", unit: "dBFS" }, (step) => step.capturedPeakDbfs, {
          guides: [{ axis: "y", at: 0, label: "Full scale", role: "limit" }],
        }),
      ],
    }),
  ];
}

export function levelHeadline({ passed, findings }: LevelResult): {
  status: "pass" | "fail" | "inconclusive";
  headline: string;
} {
  if (passed) return { status: "pass", headline: "Within the limits" };
  return findings.some(({ severity }) => severity === "error")
    ? { status: "fail", headline: "Not within the limits" }
    : { status: "inconclusive", headline: "Inconclusive" };
}

export function levelPage(result: LevelResult): string {
  const { provenance, findings, summary, channels } = result;
  const { status, headline } = levelHeadline(result);
  const limits = new Set(channels.flatMap(({ checks }) => checks.map(({ id, limit }) => `${id}: ${limit}`)));
  const rows = levelRows(result, typeset).map(({ name, drive, status, end, cells }) => [
    html`${name}<small>${drive}</small>`,
    ...cells,
    end,
    status !== "skipped" && badge(status),
  ]);
  return renderPage({
    kind: "Level and headroom",
    title: provenance.rigName,
    provenance: [provenance],
    summary: [
      verdictBanner(status, headline, summary),
      findingsList(findings),
      table(
        [
          "Channel",
          ...LEVEL_COLUMNS.map(([label, unit]) => numeric(`${label}, ${unit}`)),
          "Ended by",
          "Limits",
        ],
        rows,
      ),
      note(
        `Range is the dynamic range, from the loudest clean tone down to the noise; (A) is A-weighted. The rig's limits are ${[...limits].join(", ") || "not applied"}.`,
      ),
    ],
    sections: [
      channels.some(({ steps }) => steps.length > 0) && section("Curves", ...figures(result)),
      section(
        "Rig",
        note(
          `The sweeps below found the paths. The figures come from a ${typeset.hertz(result.frequencyHz)} tone, stepped up to at most ${typeset.fixed(result.levelDbfs, 1, "dBFS")}.`,
        ),
        provenanceBlock(provenance),
      ),
    ],
  });
}
