import { statSync } from "node:fs";
import type { AudioSource } from "../../dsp/audio.js";
import { InputError } from "../../errors.js";
import { MAX_WAV_CHANNELS } from "./format.js";
import { openWav, type WavSource } from "./read.js";

export interface Recording extends AudioSource {
  /** In the order used: with mono files, input n is `paths[n - 1]`. */
  paths: string[];
  close(): void;
}

/** One multichannel WAV file, or one mono file per input. */
export function openRecording(givenPaths: readonly string[]): Recording {
  if (givenPaths.length === 0 || givenPaths.length > MAX_WAV_CHANNELS) {
    throw refusal(`A recording is 1 to ${MAX_WAV_CHANNELS} files, not ${givenPaths.length}. ${FORMS}`);
  }
  const paths = inTrackOrder(givenPaths);
  if (paths.length === 1) return { ...openWav(paths[0]), paths };
  const tracks: WavSource[] = [];
  const close = (): void => tracks.forEach((track) => track.close());
  try {
    for (const path of paths) tracks.push(openWav(path));
    checkDistinct(paths);
    checkAlike(paths, tracks);
  } catch (error) {
    close();
    throw error;
  }
  return {
    paths,
    sampleRate: tracks[0].sampleRate,
    channelCount: tracks.length,
    // Past the end of the shortest track, its silence would pass for a measurement.
    frameCount: Math.min(...tracks.map((track) => track.frameCount)),
    read: (channelIndices, startFrame, frameCount, spare) =>
      channelIndices.map((index, i) => tracks[index].read([0], startFrame, frameCount, spare?.slice(i))[0]),
    close,
  };
}

const FORMS = "Give one multichannel WAV file, or one mono file per input.";

const refusal = (message: string): InputError => new InputError("bad-recording", message);

/** A shell lists Tr10 before Tr2, so paths that differ in one number only are put in its order. */
function inTrackOrder(paths: readonly string[]): string[] {
  // Odd places hold the numbers.
  const parts = paths.map((path) => path.toLowerCase().split(/(\d+)/));
  const differing = parts[0].flatMap((part, place) =>
    parts.some((other) => other[place] !== part) ? [place] : [],
  );
  const [place] = differing;
  if (differing.length !== 1 || place % 2 === 0 || parts.some(({ length }) => length !== parts[0].length))
    return [...paths];
  return paths
    .map((path, i) => ({ path, track: Number(parts[i][place]) }))
    .sort((a, b) => a.track - b.track)
    .map(({ path }) => path);
}

function checkDistinct(paths: string[]): void {
  const seen = new Map<string, string>();
  for (const path of paths) {
    const { dev, ino } = statSync(path, { bigint: true });
    // Some network disks number every file 0.
    const identity = ino === 0n ? path : `${dev}:${ino}`;
    const earlier = seen.get(identity);
    if (earlier) throw refusal(`${earlier} and ${path} are the same file. Give each input's file once.`);
    seen.set(identity, path);
  }
}

function checkAlike(paths: string[], tracks: WavSource[]): void {
  tracks.forEach(({ channelCount, sampleRate }, i) => {
    if (channelCount !== 1) {
      throw refusal(
        `${paths[i]} has ${channelCount} channels, but is one of ${paths.length} files. ${FORMS}`,
      );
    }
    if (sampleRate !== tracks[0].sampleRate) {
      throw refusal(
        `${paths[i]} is at ${sampleRate} Hz, but ${paths[0]} is at ${tracks[0].sampleRate} Hz. Give the tracks of one recording.`,
      );
    }
  });
}
