import wavefile from "wavefile";
import { InputError } from "../../errors.js";

export type SampleEncoding = "int16" | "int24" | "int32" | "float32" | "float64";

export interface WavFormat {
  sampleRate: number;
  channelCount: number;
  encoding: SampleEncoding;
  bytesPerFrame: number;
}

/** What wavefile makes of a `fmt ` chunk. */
interface FormatFields {
  audioFormat: number;
  numChannels: number;
  sampleRate: number;
  blockAlign: number;
  bitsPerSample: number;
  /** The GUID, as four little-endian words. */
  subformat: number[];
}

export const MAX_WAV_CHANNELS = 1024;
const MIN_SAMPLE_RATE = 8000;
const MAX_SAMPLE_RATE = 768000;

const PCM = 1;
const IEEE_FLOAT = 3;
const EXTENSIBLE = 0xfffe;

/** The last three words of the standard sub-format GUID, and of the Ambisonic one in .amb files. */
const KNOWN_GUID_TAILS = [
  [0x00100000, 0xaa000080, 0x719b3800],
  [0x11d30721, 0xc1c84486, 0x000000ca],
].map(String);

const CODECS: Record<number, string | undefined> = {
  0x02: "ADPCM",
  0x06: "A-law",
  0x07: "µ-law",
  0x11: "IMA ADPCM",
  0x31: "GSM",
  0x50: "MPEG",
  0x55: "MP3",
};

/** Each pattern is matched against the first bytes of a file, read as Latin-1. */
const OTHER_AUDIO: [RegExp, string][] = [
  [/^fLaC/, "FLAC"],
  [/^FORM.{4}AIF[FC]/s, "AIFF"],
  [/^caff/, "CAF"],
  [/^riff\.\x91/, "Sony Wave64 (W64)"],
  [/^RIFX/, "big-endian RIFX"],
  [/^wvpk/, "WavPack"],
  [/^\.snd/, "Sun AU"],
];
const LOSSY_AUDIO: [RegExp, string][] = [
  [/^OggS/, "Ogg"],
  [/^.{4}ftyp/s, "MP4 or M4A"],
  [/^(ID3|\xff[\xe2-\xfb])/, "MP3 or AAC"],
];

const CONVERSION = "ffmpeg -i INPUT -c:a pcm_f32le -rf64 auto OUTPUT.wav";

/** For a file that begins with `start`, which is no WAV header. */
export function notWavError(path: string, start: Buffer): InputError {
  const kindAmong = (kinds: [RegExp, string][]): string | undefined =>
    kinds.find(([pattern]) => pattern.test(start.toString("latin1")))?.[1];
  const [other, lossy] = [kindAmong(OTHER_AUDIO), kindAmong(LOSSY_AUDIO)];
  const isText = start.every((byte) => (byte >= 9 && byte <= 13) || (byte >= 32 && byte < 127));
  const guess =
    start.length === 0 ? "it is empty" : isText ? "it looks like text" : "it has no RIFF/WAVE header";
  const detail = other
    ? `it looks like ${other}. Convert it with: ${CONVERSION}`
    : lossy
      ? `it looks like ${lossy}. Lossy coding spoils a measurement, so record as WAV; if it is lossless, convert it with: ${CONVERSION}`
      : `${guess}. Check the path, or export the recording as WAV.`;
  return new InputError("not-wav", `${path} is not a WAV file: ${detail}`);
}

export function badHeaderError(path: string, found: string): InputError {
  return new InputError(
    "bad-wav-header",
    `${path} has a damaged WAV header: ${found}. Export or copy it again.`,
  );
}

/** `body` is the content of the `fmt ` chunk. */
export function parseFormat(path: string, body: Buffer): WavFormat {
  if (body.length < 16)
    throw badHeaderError(path, `its format chunk has ${body.length} bytes, not 16 or more`);
  const fields = formatFields(body);
  const { numChannels: channelCount, sampleRate, blockAlign, bitsPerSample } = fields;
  if (channelCount === 0 || sampleRate === 0) {
    throw badHeaderError(path, `it declares ${channelCount} channels at ${sampleRate} Hz`);
  }
  if (channelCount > MAX_WAV_CHANNELS || sampleRate < MIN_SAMPLE_RATE || sampleRate > MAX_SAMPLE_RATE) {
    throw new InputError(
      "wav-beyond-limits",
      `${path} declares ${channelCount} channels at ${sampleRate} Hz; the limits are ${MAX_WAV_CHANNELS} channels ` +
        `and ${MIN_SAMPLE_RATE} to ${MAX_SAMPLE_RATE} Hz. Export it again within them.`,
    );
  }
  const encoding = encodingOf(path, fields);
  const bytesPerFrame = channelCount * Math.ceil(bitsPerSample / 8);
  if (blockAlign !== bytesPerFrame) {
    throw badHeaderError(
      path,
      `it declares ${blockAlign} bytes a frame, but ${channelCount} channels of ${bitsPerSample} bits take ${bytesPerFrame}`,
    );
  }
  return { sampleRate, channelCount, encoding, bytesPerFrame };
}

export function chunkHeader(id: string, size: number): Buffer {
  const header = Buffer.alloc(8);
  header.write(id, "latin1");
  header.writeUInt32LE(size, 4);
  return header;
}

/** wavefile parses only whole files, so it gets one with this format and no samples. */
function formatFields(body: Buffer): FormatFields {
  const format = Buffer.concat([body], 40);
  const form = Buffer.concat([Buffer.from("WAVE"), chunkHeader("fmt ", 40), format, chunkHeader("data", 0)]);
  const wav = new wavefile.WaveFile();
  wav.fromBuffer(Buffer.concat([chunkHeader("RIFF", form.length), form]), false);
  return wav.fmt as FormatFields;
}

function encodingOf(path: string, { audioFormat, subformat, bitsPerSample }: FormatFields): SampleEncoding {
  // wavefile's own `bitDepth` ignores the GUID, and so takes EXTENSIBLE float for integer.
  const isKnownGuid = KNOWN_GUID_TAILS.includes(String(subformat.slice(1)));
  const code = audioFormat === EXTENSIBLE && isKnownGuid ? subformat[0] : audioFormat;
  // Samples of 20 bits, say, fill the top of a container of whole bytes.
  const bits = 8 * Math.ceil(bitsPerSample / 8);
  if (code === PCM && (bits === 16 || bits === 24 || bits === 32)) return `int${bits}`;
  if (code === IEEE_FLOAT && (bitsPerSample === 32 || bitsPerSample === 64)) return `float${bitsPerSample}`;
  const found =
    code === PCM || code === IEEE_FLOAT
      ? `${bitsPerSample}-bit ${code === PCM ? "PCM" : "float"} samples`
      : `${CODECS[code] ?? `an unknown format (0x${code.toString(16)})`}`;
  throw new InputError(
    "unsupported-wav",
    `${path} holds ${found}; a measurement needs PCM of 16, 24 or 32 bits, or float of 32 or 64. Record it in one of those.`,
  );
}
