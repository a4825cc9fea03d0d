import { wrapDegrees } from "../../../dsp/units.js";
import { columns, facts, folded, listing, numeric, type Section, section, table } from "../../kit/blocks.js";
import { fixed } from "../../../text/typeset.js";
import { provenanceBlock } from "../../kit/provenance.js";
import type { AnalysedDecoder } from "../../../analysis/decoder/result.js";

const FORMATS = { fuma: "FuMa", ambix: "AmbiX (ACN, SN3D)", n3d: "ACN, N3D", uhj: "UHJ", stereo: "Stereo" };

export function rigSection({ result, rig }: AnalysedDecoder): Section {
  const grouped = [...rig.speakers, ...rig.components].some(({ group }) => group !== rig.speakers[0].group);
  const port = (channel: number, group: number): string =>
    grouped ? `${channel} (group ${group})` : `${channel}`;
  const wiring = facts([
    ["Format", FORMATS[rig.encoding ?? rig.format]],
    [
      "Outputs",
      rig.components
        .map(({ name, output, group }) => `${name}\u00a0on\u00a0${port(output, group)}`)
        .join(", "),
    ],
    ["Loopback", rig.loopback ? `Output ${rig.loopback.output} to input ${rig.loopback.input}` : "None"],
    ["Speed of sound", `${rig.speedOfSoundMps} m/s`],
  ]);
  const speakers = table(
    ["Speaker", numeric("Azimuth"), numeric("Elevation"), numeric("Distance"), numeric("Input")],
    rig.speakers.map(({ name, azimuthDeg, elevationDeg, distanceM, input, group, role }) => [
      role ? `${name} (${role})` : name,
      fixed(wrapDegrees(azimuthDeg), 1, "°"),
      fixed(elevationDeg, 1, "°"),
      fixed(distanceM, 2, "m"),
      port(input, group),
    ]),
  );
  return section(
    "Rig",
    columns([provenanceBlock(result.provenance), wiring], speakers),
    folded("The rig file", listing(rig.source.text)),
  );
}
