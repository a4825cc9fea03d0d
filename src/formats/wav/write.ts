import wavefile from "wavefile";
import { type Audio, type AudioSource, sourceOf } from "../../dsp/audio.js";
import { writeFileAtomic } from "../../io/atomic.js";
import { chunkHeader, MAX_WAV_CHANNELS } from "./format.js";

const BYTES_PER_SAMPLE = 4;
const MAX_RIFF_SIZE = 0xffffffff;
/** Small enough to stay in the cache while its channels are put in one by one. */
const BLOCK_SAMPLES = 2 ** 17;

/** The RIFF header of wavefile's empty file: `RIFF`, its size, `WAVE`. */
const RIFF_HEADER_BYTES = 12;

/**
 * Writes 32-bit float, atomically and a piece at a time; as RF64 past 4 GB. An existing file is replaced
 * unless `overwrite` is false.
 */
export function writeWav(
  path: string,
  audio: Audio | AudioSource,
  { comment, ...writing }: { comment?: string; overwrite?: boolean; derived?: boolean } = {},
): void {
  const source = "read" in audio ? audio : sourceOf(audio);
  if (source.channelCount < 1 || source.channelCount > MAX_WAV_CHANNELS) {
    throw new RangeError(`A WAV file has 1 to ${MAX_WAV_CHANNELS} channels, not ${source.channelCount}.`);
  }
  writeFileAtomic(path, wavPieces(source, comment), writing);
}

function* wavPieces(source: AudioSource, comment?: string): Generator<Uint8Array> {
  const tags = comment ? commentChunk(comment) : Buffer.alloc(0);
  yield wavHeader(source, tags.length);
  // Samples bypass wavefile, which needs them all in memory and packs them one by one.
  const { channelCount, frameCount } = source;
  const everyChannel = Array.from({ length: channelCount }, (_, index) => index);
  const blockFrames = Math.floor(BLOCK_SAMPLES / channelCount);
  const block = new Float32Array(Math.min(blockFrames, frameCount) * channelCount);
  let channels: Float32Array[] = [];
  for (let frame = 0; frame < frameCount; frame += blockFrames) {
    const count = Math.min(blockFrames, frameCount - frame);
    channels = source.read(everyChannel, frame, count, channels);
    interleave(channels, block);
    yield new Uint8Array(block.buffer, 0, count * channelCount * BYTES_PER_SAMPLE);
  }
  yield tags;
}

/** Four channels at a time, since each pass touches every cache line of the block. */
function interleave(channels: Float32Array[], block: Float32Array): void {
  const stride = channels.length;
  let c = 0;
  for (; c + 4 <= stride; c += 4) {
    const [first, second, third, fourth] = channels.slice(c);
    for (let i = 0, at = c; i < first.length; i++, at += stride) {
      block[at] = first[i];
      block[at + 1] = second[i];
      block[at + 2] = third[i];
      block[at + 3] = fourth[i];
    }
  }
  for (; c < stride; c++) {
    const samples = channels[c];
    for (let i = 0; i < samples.length; i++) block[c + i * stride] = samples[i];
  }
}

/** All that comes before the samples, in a file with `trailingBytes` after them. */
export function wavHeader(source: Omit<AudioSource, "read">, trailingBytes: number): Buffer {
  const dataSize = source.frameCount * source.channelCount * BYTES_PER_SAMPLE;
  const chunks = formatChunks(source);
  const riffSize = 4 + chunks.length + 8 + dataSize + trailingBytes;
  const wave = Buffer.from("WAVE");
  if (riffSize < MAX_RIFF_SIZE) {
    return Buffer.concat([chunkHeader("RIFF", riffSize), wave, chunks, chunkHeader("data", dataSize)]);
  }
  // EBU Tech 3306. wavefile writes only the low halves of these sizes.
  const sizes = Buffer.alloc(28);
  [riffSize + 8 + sizes.length, dataSize, source.frameCount].forEach((size, i) =>
    sizes.writeBigUInt64LE(BigInt(size), 8 * i),
  );
  const ds64 = Buffer.concat([chunkHeader("ds64", sizes.length), sizes]);
  return Buffer.concat([
    chunkHeader("RF64", MAX_RIFF_SIZE),
    wave,
    ds64,
    chunks,
    chunkHeader("data", MAX_RIFF_SIZE),
  ]);
}

/** The `fmt ` and `fact` chunks of plain IEEE float. */
function formatChunks({ sampleRate, channelCount, frameCount }: Omit<AudioSource, "read">): Buffer {
  const wav = new wavefile.WaveFile();
  // Asked for more than two channels, wavefile writes EXTENSIBLE, with a speaker mask and the PCM GUID.
  wav.fromScratch(1, sampleRate, "32f", []);
  const blockAlign = channelCount * BYTES_PER_SAMPLE;
  Object.assign(wav.fmt, {
    chunkSize: 18,
    numChannels: channelCount,
    blockAlign,
    byteRate: sampleRate * blockAlign,
  });
  Object.assign(wav.fact, {
    chunkId: "fact",
    chunkSize: 4,
    dwSampleLength: Math.min(frameCount, MAX_RIFF_SIZE),
  });
  const empty = Buffer.from(wav.toBuffer());
  return empty.subarray(RIFF_HEADER_BYTES, empty.lastIndexOf("data"));
}

function commentChunk(comment: string): Buffer {
  const wav = new wavefile.WaveFile();
  wav.fromScratch(1, 48000, "32f", []);
  const emptyLength = wav.toBuffer().length;
  wav.setTag("ICMT", comment);
  return Buffer.from(wav.toBuffer().subarray(emptyLength));
}
