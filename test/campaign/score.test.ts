import { describe, expect, it } from "vitest";
import { room } from "../support/flaws/bench.js";
import { draw } from "./draw.js";
import { score } from "./score.js";

const truth = room({ speakers: [{}, {}, { gainDb: -4 }] }).truth(48_000);
const finding = (code, ...channels) => ({ code, severity: "warning", channels, message: "" });
const BLAME = finding("gain-mismatch", "S3");

/** A perfect reading of the room, but for `changes`; `first` changes its first channel. */
const answer = (changes = {}, first = {}) => ({
  result: {
    verdict: "not-ready",
    findings: [BLAME],
    limits: { gainDb: 1, delayUs: 100 },
    channels: truth.channels.map((channel, i) => ({ ...channel, checks: [], ...(i === 0 && first) })),
    ...changes,
  },
});
const refusal = (code) => ({ error: { code, message: "" } });
const leak = { db: -50 };

describe("the campaign", () => {
  it.each([
    ["right", {}, answer()],
    ["silent", {}, answer({ verdict: "ready" })],
    ["silent", {}, answer({}, { delayUs: truth.channels[0].delayUs + 11 })],
    ["silent", {}, answer({}, { polarity: -1 })],
    ["silent", { hum: {} }, answer({ verdict: "ready", findings: [finding("hum")] })],
    ["silent", {}, answer({ findings: [{ ...BLAME, message: "65 dB below. Turn it up by that much." }] })],
    ["warned", { leak }, answer({ verdict: "ready", findings: [finding("leak")] })],
    ["misnamed", {}, answer({ findings: [BLAME, finding("dead-channel", "S1")] })],
    ["misnamed", {}, answer({ findings: [BLAME, finding("leak")] })],
    ["misnamed", { agc: {} }, answer()],
    ["right", { agc: {} }, refusal("unsteady-gain")],
    ["refused", { leak }, refusal("leak")],
    ["refused", { leak }, answer({ verdict: "inconclusive", findings: [finding("leak")] })],
    ["misrefused", { leak }, refusal("no-signal")],
    ["misrefused", { compressor: {}, idle: true }, refusal("unsteady-gain")],
  ])("scores %s with %o (%#)", (outcome, flaws, given) => {
    expect(score({ flaws }, truth, given).outcome).toBe(outcome);
  });

  it("draws the same bench from the same seed", () => {
    expect(draw(7)).toEqual(draw(7));
    expect(draw(8)).not.toEqual(draw(7));
  });
});
