import { analysisGridHz, indicesInBand, nearestIndex } from "../../dsp/grid.js";
import { divide, magnitudeDbAt } from "../../dsp/spectrum.js";
import { TakeError } from "../../errors.js";
import { fixed } from "../../text/plain.js";
import type { TakeResponses } from "../model/responses.js";
import { describePatch } from "./patches.js";
import type { MeasuredCable } from "./record.js";

/** Against the loopback; anything weaker is crosstalk. */
const WEAKEST_CABLE_DB = -30;
/** From 100 Hz to 10 kHz, against the loopback. */
const MOST_RIPPLE_DB = 3;

/** The cables that were in during a pass. Refuses a pass in which anything but plain cables was. */
export function findCables({ outputs, inputs, paths, loopback }: TakeResponses): MeasuredCable[] {
  const gridHz = analysisGridHz();
  const at1k = nearestIndex(gridHz, 1000);
  const band = indicesInBand(gridHz, 100, 10_000);

  const cables = inputs.flatMap(({ channel: input }, c) => {
    const heard = outputs
      .map(({ channel: output }, o) => ({ output, input, response: divide(paths[o][c].response, loopback!) }))
      .filter(
        ({ response }, o) =>
          paths[o][c].arrivalFrames !== null && magnitudeDbAt(response, at1k) > WEAKEST_CABLE_DB,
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

function notCables(found: string): TakeError {
  return new TakeError(
    "not-a-cable",
    `${found}, which no plain cable does. Take the decoder out, patch outputs straight to inputs, and turn off direct monitoring.`,
  );
}
