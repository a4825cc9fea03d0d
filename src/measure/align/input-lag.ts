import type { AudioSource } from "../../dsp/audio.js";
import { fractionalDelay } from "../../dsp/delay.js";
import { TakeError } from "../../errors.js";
import type { Port } from "../../rig/wiring.js";
import { DROPOUT_ADVICE, describeInput, type Take } from "../model/take.js";
import { STEP_FRAMES } from "./clock.js";
import { markerSearch, type MarkerSearch } from "./locate.js";
import { MARKER_BAND, outputMarker } from "../stimulus/marker.js";

/**
 * How long after the loopback the earliest input responds; a digital unit can take a good part of a second.
 * Refuses a take in which that changes, which the loopback alone would not show.
 */
export function inputLagFrames(take: Take, aligned: AudioSource): number {
  const { plan } = take;
  if (plan.outputMarkerFrames.length === 0) return 0;
  const [first] = plan.outputMarkerFrames;
  const search = markerSearch(aligned, outputMarker(plan));
  const matches = take.inputs.flatMap((port) => {
    const match = search(port, first - (plan.sampleRate >> 2), first + plan.sampleRate);
    return match ? [{ ...match, port }] : [];
  });
  const strongest = Math.max(...matches.map(({ gain }) => Math.abs(gain)));
  const heard = matches.filter(({ gain }) => Math.abs(gain) > 0.01 * strongest);
  // In a room all speakers play the marker into one microphone, which gives it no one arrival.
  if (take.subject !== "room")
    for (const { port, frame } of heard) refuseSlip(take, aligned, search, port, frame);

  const lagFrames = heard.length ? Math.min(...heard.map(({ frame }) => frame)) - first : 0;
  // The guard absorbs a small one, and one read of all channels is quicker than two.
  return Math.abs(lagFrames) < plan.guardFrames / 8 ? 0 : lagFrames;
}

function refuseSlip(
  { plan }: Take,
  aligned: AudioSource,
  search: MarkerSearch,
  port: Port,
  openingFrame: number,
): void {
  const expected = openingFrame + plan.outputMarkerFrames.at(-1)! - plan.outputMarkerFrames[0];
  const reach = plan.sampleRate >> 2;
  const closing = search(port, expected - reach, expected + reach);
  // The capture may end before it, or a steering decoder may have muted this feed.
  if (!closing) return;
  const { length } = outputMarker(plan).samples;
  const cut = (frame: number): Float32Array =>
    aligned.read([port.channel - 1], frame - (length >> 2), length + (length >> 1))[0];
  const slip =
    closing.frame -
    expected +
    fractionalDelay(cut(openingFrame), plan.sampleRate, MARKER_BAND)(cut(closing.frame));
  if (Math.abs(slip) <= STEP_FRAMES) return;
  throw new TakeError(
    "dropout",
    `${describeInput(port)} ends the take ${Math.abs(slip).toFixed(1)} frames ${slip < 0 ? "earlier" : "later"} against ` +
      `the loopback than it began: its path dropped frames, or runs on another clock. ${DROPOUT_ADVICE}`,
    [port.name],
  );
}
