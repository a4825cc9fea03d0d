import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { packagePath } from "../../src/package.js";
import { missDeg, ring, ringDecoder, SEAT_KEYS, speakersAt } from "../support/b-format.js";
import { BROWSER, openReport, PHONE } from "../support/browser.js";
import { faultsOf } from "../support/chains.js";
import { runCli } from "../support/cli.js";
import { writeRig } from "../support/rigs.js";
import { scratchFolder } from "../support/scratch.js";
import { missing } from "../support/tools.js";

const ROOM = [packagePath("test/support/b-format-room.mjs"), "room.json"];
const SQUARE = ring(4);

/** A folder with this room and this rig, and a way to run commands in it. */
function bench(room, keys) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "room.json"), JSON.stringify({ loopback: 5, ...room }));
  writeRig(cwd, {
    interface: { backend: "command", command: [process.execPath, ...ROOM, "{in}", "{out}"] },
    loopback: { output: 5, input: 5 },
    bFormatMicrophone: { format: room.format ?? "ambix", inputs: [1, 2, 3, 4] },
    excitation: { seconds: 0.5, tailSeconds: 0.2 },
    ...keys,
  });
  const run = (line) => runCli(line.split(" "), { cwd });
  async function offline() {
    await run("excite rig.yaml --out played.wav");
    execFileSync(process.execPath, [...ROOM, "played.wav", "heard.wav"], { cwd });
    return run("analyze rig.yaml heard.wav --out offline --json");
  }
  return { cwd, run, offline };
}

async function expectPage(path, title) {
  if (missing(BROWSER)) return;
  const report = await openReport(path, { viewport: PHONE });
  expect((await report.traces(title)).length).toBe(2);
  expect([await report.overflowPx(), report.errors]).toEqual([0, []]);
  await report.close();
}

describe("a B-format microphone in an image-source room", () => {
  it("finds the speakers live and offline, and gives a layout that `design` and `verify` take", async () => {
    const sources = [SQUARE[1], SQUARE[0], [-120, 12, 2], SQUARE[3]];
    const speakers = speakersAt(SQUARE).map((speaker, s) => ({ ...speaker, output: s + 1 }));
    const { cwd, run, offline } = bench({ sources, format: "fuma" }, { kind: "chain", speakers });
    const live = await run("verify rig.yaml --out live --json");
    expect(live.status, live.stderr).toBe(1);
    for (const result of [live.json(), (await offline()).json()]) {
      expect(faultsOf(result)).toEqual(["channels-swapped A B", "speaker-misplaced C"]);
      result.channels.forEach((channel, s) => expect(missDeg(channel, sources[s])).toBeLessThan(0.1));
    }
    await expectPage(join(cwd, "live/report.html"), "The room as it is, over the room in the rig");

    writeRig(cwd, { layout: "live/layout.csv", loopback: undefined }, "decoder.yaml");
    const designed = (await run("design decoder.yaml --json")).json();
    designed.speakers.forEach((speaker, s) => expect(missDeg(speaker, sources[s])).toBeLessThan(0.1));
    const layout = join(cwd, "live/layout.csv");
    const again = await bench(
      { sources, loopback: undefined },
      { kind: "chain", layout, loopback: undefined },
    ).run("verify rig.yaml --out again");
    expect([again.status, again.stdout]).toEqual([
      0,
      expect.stringMatching(/C +-120\.0 +-120\.0 +12\.0 +12\.0/),
    ]);
  });

  it("hears a decoder at the seat live and offline, and compares the two", async () => {
    const { cwd, run, offline } = bench(
      { sources: SQUARE, matrix: ringDecoder(SQUARE) },
      { ...SEAT_KEYS, speakers: speakersAt(SQUARE) },
    );
    const live = await run("measure rig.yaml --out live --strict");
    expect([live.status, live.stdout]).toEqual([
      0,
      expect.stringMatching(/Below 33\d Hz the figures hold the room/),
    ]);
    const stored = JSON.parse(readFileSync(join(cwd, "live/result.json"), "utf8"));
    for (const { band } of [stored, (await offline()).json()]) {
      for (const { azimuthDeg, rV, rVAzimuthDeg, rVElevationDeg } of band.points) {
        expect(
          missDeg({ azimuthDeg: rVAzimuthDeg, elevationDeg: rVElevationDeg }, [azimuthDeg, 0]),
        ).toBeLessThan(0.3);
        expect(Math.abs(rV - 1)).toBeLessThan(0.01);
      }
    }
    await expectPage(join(cwd, "live/report.html"), "What arrives for each source");
    expect((await run("compare live offline --out both --json")).json()).toMatchObject({
      runKind: "seat",
      differs: false,
    });
  });
});
