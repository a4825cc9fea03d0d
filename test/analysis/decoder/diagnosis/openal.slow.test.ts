import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { exactMatrix, horizontalAcns, sn3d, speakersAt } from "../../../support/measurements.js";
import { missing } from "../../../support/tools.js";
import { check, csvOf, FAULTS, missOf, rigFor } from "../../reference/bench.js";
import { accusations, diagnosed } from "./modern.js";

const SCRIPT = join(import.meta.dirname, "../../../support/openal.py");
const dot = (a, b) => a.reduce((total, value, i) => total + value * b[i], 0);

/** Debian ships no file of these decoders, and the library cuts off negative gains: so fit the rest. */
function matrixOf(layout, acns) {
  const gains = JSON.parse(execFileSync("python3", [SCRIPT, layout], { encoding: "utf8", stdio: "pipe" }));
  return gains[0].map((_, s) => {
    const points = gains
      .map((row, d) => ({ azimuthDeg: 5 * d, gain: row[s] }))
      .filter(({ gain }) => gain > 0 && gain < 0.999);
    if (points.length === 0) return acns.map(() => 0);
    const inverse = exactMatrix(points, acns);
    const row = acns.map((_, c) =>
      dot(
        points.map(({ gain }) => gain),
        inverse.map((weights) => weights[c]),
      ),
    );
    for (const point of points)
      expect(
        dot(
          row,
          acns.map((acn) => sn3d(acn, point)),
        ),
      ).toBeCloseTo(point.gain, 4);
    return row;
  });
}

/** ffmpeg brings the library with it. */
const LIBRARY = { python3: "python3", ffmpeg: "ffmpeg libopenal1" };

describe.skipIf(missing(LIBRARY))("OpenAL Soft's own decoders", () => {
  it.each([
    ["quad", 1, [45, -45, 135, -135], []],
    ["5.1", 2, [30, -30, 0, 0, 110, -110], ["S3", "S4"]],
    ["6.1", 2, [30, -30, 0, 0, 180, 90, -90], ["S3", "S4"]],
    ["7.1", 3, [30, -30, 0, 0, 150, -150, 90, -90], ["S3", "S4"]],
  ])(
    "%s is not falsely accused, a silent output points to `role`, and its own file names each fault",
    (layout, order, azimuths, silent) => {
      const acns = horizontalAcns(order);
      const matrix = matrixOf(layout, acns);
      const unit = { speakers: speakersAt(azimuths, 2), acns, matrix };
      const findings = diagnosed(unit);
      // Version 1.19.1 really gives the front left of 6.1 nothing.
      expect(accusations(findings)).toEqual(matrix[0][0] === 0 ? ["dead-channel S1"] : []);
      expect(findings.find(({ code }) => code === "silent-speaker")?.channels ?? []).toEqual(silent);

      const rig = rigFor(unit, csvOf(unit));
      expect(check(rig, unit)).toMatchObject({ matches: true, named: [] });
      expect(Object.keys(FAULTS).flatMap((fault, seed) => missOf(rig, unit, fault, seed) ?? [])).toEqual([]);
    },
  );
});
