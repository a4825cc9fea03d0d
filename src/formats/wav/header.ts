import { readSync } from "node:fs";
import { InputError } from "../../errors.js";
import { badHeaderError, notWavError, parseFormat, type WavFormat } from "./format.js";

export interface WavHeader extends WavFormat {
  dataOffset: number;
  frameCount: number;
  comment?: string;
}

interface OpenFile {
  path: string;
  descriptor: number;
  size: number;
}

interface Chunk {
  id: string;
  /** Of the content. */
  offset: number;
  size: number;
}

const MAX_FILE_BYTES = 64 * 2 ** 30;
const MAX_COMMENT_BYTES = 16 * 2 ** 20;
const MAX_CHUNKS = 10_000;
const UNKNOWN_SIZE = 0xffffffff;

/** What programs put for the length when they write to a pipe: ffmpeg, sox, arecord, GStreamer and others. */
const PLACEHOLDER_SIZES = [0, UNKNOWN_SIZE, 0x7ffff000, 0x80000000, 0x7fff0000, 0x7fffffff];

/**
 * Finds the format, samples and comment of a RIFF, RF64 (EBU Tech 3306) or BW64 (ITU-R BS.2088) file.
 * The chunks are walked here because wavefile needs the whole file in memory.
 */
export function readWavHeader(file: OpenFile): WavHeader {
  const start = bytesAt(file, 0, 64);
  if (!/^(RIFF|RF64|BW64).{4}WAVE/s.test(start.toString("latin1"))) throw notWavError(file.path, start);
  if (file.size > MAX_FILE_BYTES) {
    throw new InputError(
      "wav-beyond-limits",
      `${file.path} is larger than the limit of 64 GB. Cut out the part that holds the measurement.`,
    );
  }
  const leading = chunksBetween(file, 12, file.size, "data");
  const data = leading.at(-1);
  if (data?.id !== "data") throw missingDataError(file, data);
  const declared = declaredDataSize(file, data, leading);
  const trailing = chunksBetween(file, nextOffset(file, { ...data, size: declared }), file.size);
  const chunks = [...leading, ...trailing];
  const formatChunk = chunks.find(({ id }) => id === "fmt ");
  if (!formatChunk) throw badHeaderError(file.path, "it has no format chunk");
  const format = parseFormat(file.path, bytesAt(file, formatChunk.offset, Math.min(formatChunk.size, 40)));
  const dataSize = trueDataSize(file, { ...data, size: declared }, format);
  return {
    ...format,
    dataOffset: data.offset,
    frameCount: Math.floor(dataSize / format.bytesPerFrame),
    comment: commentAmong(file, chunks),
  };
}

function bytesAt(file: OpenFile, offset: number, length: number): Buffer {
  if (offset >= file.size) return Buffer.alloc(0);
  const bytes = Buffer.alloc(Math.min(length, file.size - offset));
  return bytes.subarray(0, readSync(file.descriptor, bytes, 0, bytes.length, offset));
}

function chunkAt(file: OpenFile, offset: number): Chunk | undefined {
  const header = bytesAt(file, offset, 8);
  const id = header.toString("latin1", 0, 4);
  if (header.length < 8 || !/^\w[ -~]{3}$/.test(id)) return undefined;
  return { id, offset: offset + 8, size: header.readUInt32LE(4) };
}

/** A chunk of odd size should be followed by a zero byte, which some writers leave out. */
function nextOffset(file: OpenFile, { offset, size }: Chunk): number {
  const end = offset + size;
  if (size % 2 === 0) return end;
  const unpadded = chunkAt(file, end);
  const fits = (chunk?: Chunk): boolean => chunk !== undefined && chunk.offset + chunk.size <= file.size;
  return unpadded && (unpadded.id === "data" || !fits(chunkAt(file, end + 1))) ? end : end + 1;
}

function chunksBetween(file: OpenFile, from: number, to: number, lastId?: string): Chunk[] {
  const chunks: Chunk[] = [];
  for (let offset = from; offset < to && chunks.length < MAX_CHUNKS;) {
    const chunk = chunkAt(file, offset);
    if (!chunk) break;
    chunks.push(chunk);
    if (chunk.id === lastId) break;
    offset = nextOffset(file, chunk);
  }
  return chunks;
}

function missingDataError(file: OpenFile, last?: Chunk): InputError {
  if ((last ? last.offset + last.size : 12) + 8 <= file.size)
    return badHeaderError(file.path, "it has no data chunk");
  return new InputError(
    "truncated-wav",
    `${file.path} is truncated, or its header is damaged: it ends after ${file.size} bytes, before any samples. Export or copy it again.`,
  );
}

function declaredDataSize(file: OpenFile, data: Chunk, leading: Chunk[]): number {
  const ds64 = leading.find(({ id, size }) => id === "ds64" && size >= 16);
  if (!ds64 || data.size !== UNKNOWN_SIZE) return data.size;
  const size = bytesAt(file, ds64.offset, 16).readBigInt64LE(8);
  return size === -1n ? UNKNOWN_SIZE : Number(BigInt.asUintN(64, size));
}

/** Whether all that follows `data` is chunks, tags or padding, rather than more samples. */
function endsCleanly(file: OpenFile, data: Chunk): boolean {
  if (data.offset + data.size > file.size) return false;
  const end = nextOffset(file, data);
  const rest = file.size - end;
  const next = chunkAt(file, end);
  if (rest < 8 || (next && next.offset + next.size <= file.size)) return true;
  const tail = bytesAt(file, end, 4096);
  // The samples are whole even where a copy was cut off within the tags after them.
  if (/^(ID3|id3 |TAG|APET|LIST|iXML|bext|cue )/.test(tail.toString("latin1", 0, 4))) return true;
  return data.size > 0 && rest < 4096 && tail.every((byte) => byte === 0);
}

function trueDataSize(file: OpenFile, data: Chunk, { bytesPerFrame, sampleRate }: WavFormat): number {
  const available = file.size - data.offset;
  const seconds = (bytes: number): string => `${(bytes / bytesPerFrame / sampleRate).toFixed(3)} s`;
  // Some programs let the 32-bit length of a file over 4 GB wrap round.
  for (let size = data.size; size <= available; size += 2 ** 32) {
    if (size % bytesPerFrame === 0 && endsCleanly(file, { ...data, size })) return size;
  }
  // sox rounds its placeholder down to whole frames.
  if (PLACEHOLDER_SIZES.some((size) => data.size === size || data.size === size - (size % bytesPerFrame))) {
    return available;
  }
  if (data.size > available) {
    throw new InputError(
      "truncated-wav",
      `${file.path} is truncated: its header promises ${seconds(data.size)}, but it holds ${seconds(available)}. Copy or record it again.`,
    );
  }
  if (endsCleanly(file, data)) {
    // A writer may count the byte that pads an odd length.
    if (data.size % bytesPerFrame === 1 && data.size % 2 === 0) return data.size - 1;
    throw badHeaderError(
      file.path,
      `its ${data.size} bytes of samples are no whole number of ${bytesPerFrame}-byte frames`,
    );
  }
  throw new InputError(
    "bad-wav-header",
    `${file.path} has a damaged WAV header: it declares ${seconds(data.size)}, but the file goes on to ${seconds(available)}. ` +
      "If the recorder was cut off, repair it with: sox --ignore-length INPUT.wav OUTPUT.wav",
  );
}

function commentAmong(file: OpenFile, chunks: Chunk[]): string | undefined {
  for (const list of chunks) {
    if (list.id !== "LIST" || bytesAt(file, list.offset, 4).toString("latin1") !== "INFO") continue;
    const tag = chunksBetween(file, list.offset + 4, list.offset + list.size, "ICMT").at(-1);
    if (tag?.id !== "ICMT") return undefined;
    if (tag.size > MAX_COMMENT_BYTES || tag.offset + tag.size > file.size) return undefined;
    return bytesAt(file, tag.offset, tag.size).toString("utf8").split("\0", 1)[0];
  }
  return undefined;
}
