import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { parseAmbdec } from "../../../src/formats/ambdec/read.js";
import { parseLayoutFile } from "../../../src/formats/layout-file.js";
import { AMBDEC, presetFolder } from "../../support/ambdec-presets.js";
import { expectNear } from "../../support/matrices.js";
import { rigFrom } from "../../support/rigs.js";
import { missing } from "../../support/tools.js";

describe.skipIf(missing(AMBDEC))("the presets that AmbDec installs", () => {
  const read = (name) => readFileSync(join(presetFolder(), name), "utf8");

  it("are all imported, as decoders and as a rig's layout", () => {
    const folder = presetFolder();
    const names = readdirSync(folder).filter((name) => name.endsWith(".ambdec"));
    const versions = new Set();
    for (const name of names) {
      const text = readFileSync(join(folder, name), "utf8");
      versions.add(/^\/version\s+(\d)/m.exec(text)[1]);
      const rows = [...text.matchAll(/^add_spkr\s+(\S+)\s+(\S+)\s+\S+\s+(\S+)/gm)];
      const expected = rows.map(([, id, distance, elevation], s) => [
        id,
        Number(distance),
        Number(elevation) + 0,
        s + 1,
      ]);
      const speakers = parseLayoutFile(text, name);
      expect(
        speakers.map((at) => [at.name, at.distanceM, at.elevationDeg, at.channel]),
        name,
      ).toEqual(expected);
      const rig = rigFrom({ layout: name, loopback: undefined }, { attachments: { [name]: text } });
      expect(rig.speakers, name).toHaveLength(rows.length);
    }
    expect(names.length).toBeGreaterThanOrEqual(60);
    expect([...versions].sort()).toEqual(["1", "2", "3"]);
  });

  it("have the same exact cube in version 2 and FuMa as in version 3 and SN3D", () => {
    const [old, recent] = ["cube-ip.ambdec", "cube.ambdec"].map((name) => parseAmbdec(read(name), name));
    expectNear(
      old.bands[0].matrix.map(([w, ...rest]) => [w * Math.SQRT1_2, ...rest]),
      recent.bands[0].matrix,
      2e-5,
    );
  });
});
