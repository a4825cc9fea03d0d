import { followedPhase, midbandDelaySeconds } from "../../dsp/delay.js";
import { analysisGridHz, indicesInBand, nearestIndex } from "../../dsp/grid.js";
import { delayed, divide, magnitudeDbAt, multiply } from "../../dsp/spectrum.js";
import { TakeError } from "../../errors.js";
import { fixed } from "../../text/plain.js";
import type { TakeResponses } from "../model/responses.js";
import { describePatch, ringAmong } from "./patches.js";
import type { MeasuredCable } from "./record.js";
import { predictedPair } from "./solve.js";

/** Against the loopback; anything weaker is crosstalk. */
const WEAKEST_CABLE_DB = -30;
/** Without a loopback the strongest path stands for it, unless that is below this. */
const WEAKEST_INTERFACE_DB = -20;
/** From 100 Hz to 10 kHz, against the loopback. */
const MOST_RIPPLE_DB = 3;

/** The cables that were in during a pass. Refuses a pass in which anything but plain cables was. */
export function findCables({ outputs, inputs, paths, loopback }: TakeResponses): MeasuredCable[] {
  const gridHz = analysisGridHz();
  const at1k = nearestIndex(gridHz, 1000);
  const band = indicesInBand(gridHz, 100, 10_000);
  const levels = paths.flat().map(({ response }) => magnitudeDbAt(response, at1k));
  const weakestDb = WEAKEST_CABLE_DB + (loopback ? 0 : Math.max(WEAKEST_INTERFACE_DB, ...levels));

  const cables = inputs.flatMap(({ channel: input }, c) => {
    const heard = outputs
      .map(({ channel: output }, o) => ({ output, input, response: loopback ? divide(paths[o][c].response, loopback) : paths[o][c].response }))
      .filter(
        ({ response }, o) =>
          paths[o][c].arrivalFrames !== null && magnitudeDbAt(response, at1k) > weakestDb,
      );
    if (heard.length > 1) {
      throw notCables(
        `Input ${input} hears outputs ${heard.map(({ output }) => output).join(" and ")} at once`,
      );
    }
    return heard;
  });
  for (const cable of cables) {
    const levelsDb = band.map((i) => magnitudeDbAt(cable.response, i));
    const rippleDb = Math.max(...levelsDb) - Math.min(...levelsDb);
    if (rippleDb > MOST_RIPPLE_DB) {
      throw notCables(
        `The path ${describePatch([cable])} varies by ${fixed(rippleDb, 1, "dB")} from 100 Hz to 10 kHz`,
      );
    }
  }
  if (cables.length > 0) return cables;
  throw new TakeError(
    "no-signal",
    "No cable joins any of the rig's outputs to any of its inputs. Patch them in place of the decoder, and check the input gains.",
  );
}

/**
 * Without a loopback, the cables of one pass still share a latency. This takes it out, so that they fit the
 * earlier ones. Undefined when nothing in the pass shows it.
 */
export function withoutLatency(found: MeasuredCable[], earlier: MeasuredCable[]): MeasuredCable[] | undefined {
  const gridHz = analysisGridHz();
  const ring = earlier.length === 0 ? found.slice(0, 1) : ringAmong(found, earlier);
  if (!ring) return undefined;
  const excess = ring.map(({ input, response }, k) => {
    const { output } = ring[(k + 1) % ring.length];
    return earlier.length === 0 ? response : divide(response, predictedPair(earlier, { output, input }));
  });
  const seconds = midbandDelaySeconds(followedPhase(excess.reduce(multiply), gridHz), gridHz) / ring.length;
  return found.map((cable) => ({ ...cable, response: delayed(cable.response, gridHz, -seconds) }));
}

function notCables(found: string): TakeError {
  return new TakeError(
    "not-a-cable",
    `${found}, which no plain cable does. Take the decoder out, patch outputs straight to inputs, and turn off direct monitoring.`,
  );
}
