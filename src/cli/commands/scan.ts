import { describeRectangle } from "../../analysis/decoder/layout/room.js";
import type { ScannedSetting } from "../../analysis/scan/scan-result.js";
import { loadRig } from "../../kinds/load.js";
import { colours } from "../../report/terminal/colours.js";
import { findingLines } from "../../report/terminal/findings.js";
import { fixed } from "../../text/plain.js";
import { printable } from "../../text/quote.js";
import { scan } from "../../workflows/scan.js";
import type { CommonFlags, Context, Outcome } from "../shell/context.js";

export async function run([rigPath]: string[], _flags: CommonFlags, { options }: Context): Promise<Outcome> {
  const rig = loadRig(rigPath);
  const { result, reportPath, resumed } = await scan(rig, options);
  const { settings, summary, findings } = result;
  const width = Math.max(...settings.map(({ name }) => name.length));
  const text = [
    `${colours.bold("Scan")}: ${printable(rig.name)}${settings[0].provenance.simulated ? " (simulated)" : ""}`,
    ...settings.map((setting) => settingLine(setting, width, resumed.includes(setting.name))),
    printable(summary),
    ...findingLines(findings),
    `Report: ${printable(reportPath)}`,
  ].join("\n");
  return { json: result, text };
}

function settingLine(
  { name, layout, nfc, verdict, inputStage }: ScannedSetting,
  width: number,
  earlier: boolean,
): string {
  const { aspectRatio, frontAngleDeg } = layout;
  const rectangle =
    aspectRatio === null || frontAngleDeg === null
      ? "no rectangle"
      : describeRectangle({ aspectRatio, frontAngleDeg });
  const compensation = nfc.present ? "NFC   " : "no NFC";
  const columns = [
    printable(name).padEnd(width),
    ...(inputStage?.format === "stereo"
      ? [`width ${fixed(inputStage.width, 3)}`, compensation.trim()]
      : [rectangle.padEnd(27), compensation, verdict]),
  ];
  return `  ${columns.join("  ")}${earlier ? " (measured earlier)" : ""}`;
}
