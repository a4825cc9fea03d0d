import { describe, expect, it } from "vitest";
import { CSOUND, csoundDecoder } from "../../../support/csound-layouts.js";
import { scratchFolder } from "../../../support/scratch.js";
import { missing } from "../../../support/tools.js";
import { measured } from "./measured.js";

describe.skipIf(missing(CSOUND))("on Csound's third-order octagon", () => {
  const keys = () => csoundDecoder(scratchFolder(), { opcode: "bformdec1", setup: 4, order: 3 }).rigKeys;

  it("a true rig file raises no error", async () => expect((await measured(keys())).errors).toEqual([]));

  it("azimuths counted clockwise read as a mirrored field", async () => {
    const { speakers, ...rest } = keys();
    const { errors } = await measured({
      ...rest,
      speakers: speakers.map((s) => ({ ...s, azimuth: -s.azimuth })),
    });
    expect(errors).toEqual(["field-mirrored"]);
  });

  it("AmbiX sent to it reads as the wrong convention", async () => {
    expect((await measured({ ...keys(), format: "ambix" })).errors).toEqual(["convention-mismatch"]);
  });
});
