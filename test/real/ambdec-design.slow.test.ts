import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { parseAmbdec } from "../../src/formats/ambdec/read.js";
import { design } from "../../src/workflows/design.js";
import { exportRun } from "../../src/workflows/export/export.js";
import { JACK_TOOLS } from "../support/jack.js";
import { digitalCrossover, measureAmbdec } from "../support/live-ambdec.js";
import { expectNear, worstDifference } from "../support/matrices.js";
import { delay, nearFieldFilter, times } from "../support/measurements.js";
import { rigFrom } from "../support/rigs.js";
import { scratchFolder } from "../support/scratch.js";
import { missing } from "../support/tools.js";

const DISTANCES_M = [2.4, 2.21, 1.5, 3, 2.777, 1.83];

describe.skipIf(missing(JACK_TOOLS))(
  "a second-order design for unequal distances, in the real AmbDec",
  () => {
    const folder = scratchFolder();
    let designed;
    let run;

    beforeAll(async () => {
      const rig = rigFrom({
        format: "n3d",
        outputs: { acn0: 1, acn1: 2, acn3: 3, acn4: 4, acn8: 5 },
        loopback: undefined,
        speedOfSound: 340,
        speakers: DISTANCES_M.map((distance, s) => ({
          name: `Speaker ${s + 1}`,
          azimuth: 30 - 60 * s,
          distance,
          input: s + 1,
        })),
        design: { crossoverHz: 520, balance: "energy" },
      });
      designed = design(rig, { ambdecPath: join(folder, "designed.ambdec") }).result;
      run = await measureAmbdec(join(folder, "designed.ambdec"), { speedOfSound: 340 });
    }, 600_000);

    it("comes back as designed, with its delays in whole samples", () => {
      const transfer = (s, c, hz) => {
        const { gain, delaySeconds, nfcCornerHz } = designed.speakers[s];
        return times(
          gain,
          delay(hz, Math.round(48000 * delaySeconds) / 48000),
          digitalCrossover(hz, 520, designed.low.matrix[s][c], designed.high.matrix[s][c]),
          nearFieldFilter(hz, [0, 1, 1, 2, 2][c], nfcCornerHz),
        );
      };
      expect(worstDifference(run.measurement, transfer)).toBeLessThan(0.001);
      const { bands, balance } = run.result.identity;
      expect([...bands.map(({ weighting }) => weighting), balance.rule]).toEqual([
        "basic",
        "max-re",
        "energy",
      ]);
    });

    it("has the fault in the bass that the design warned of", () => {
      const { message } = designed.findings.find(({ code }) => code === "unequal-distances");
      const { value } = run.result.criteria.find(({ id }) => id === "lf-velocity");
      expectNear(Number(/to ([\d.]+) instead/.exec(message)[1]), value, 0.01);
    });

    it("is exported from its run, and measures the same again", async () => {
      const path = join(folder, "exported.ambdec");
      const { ambdec } = exportRun(run.folder, { ambdecPath: path });
      expect(ambdec).toMatchObject({ nfc: "output", delayCompensation: true });
      expectNear(
        [parseAmbdec(readFileSync(path, "utf8"), path).crossoverHz, ambdec.errorPercent],
        [520, 0],
        0.5,
      );

      const again = await measureAmbdec(path);
      const first = (s, c, _, i) => ["re", "im"].map((part) => run.measurement.paths[s][c].response[part][i]);
      expect(worstDifference(again.measurement, first)).toBeLessThan(0.002);
    }, 600_000);
  },
);
