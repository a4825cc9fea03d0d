import { isUtf8 } from "node:buffer";
import { closeSync, openSync, readSync } from "node:fs";
import { createRequire } from "node:module";
import { InputError } from "../errors.js";
import { withFileErrors } from "./file-error.js";

const MEGABYTE = 2 ** 20;

/**
 * The text of a file as editors on any system save it, with LF line ends and no byte-order mark.
 * `what` names it in errors, as in `rig file`.
 */
export function readText(path: string, what: string, maxBytes = 16 * MEGABYTE): string {
  const bytes = withFileErrors(`read the ${what} ${path}`, () => readAtMost(path, maxBytes + 1));
  const text = decode(bytes);
  if (text.includes("\0")) {
    throw new InputError(
      "not-text",
      `The ${what} ${path} is not a text file. Check the path, or save it as plain text (UTF-8).`,
    );
  }
  if (bytes.length > maxBytes) {
    throw new InputError(
      "file-too-large",
      `The ${what} ${path} is larger than the limit of ${maxBytes / MEGABYTE} MB. Check that it is the right file.`,
    );
  }
  // DOS editors end a file with Ctrl-Z.
  return (text.endsWith("\x1a") ? text.slice(0, -1) : text)
    .replace(/^\uFEFF+/, "")
    .replace(/\r\r?\n|\r/g, "\n");
}

/** Does not ask for the size first, because a pipe has none. */
function readAtMost(path: string, byteCount: number): Buffer {
  const file = openSync(path, "r");
  try {
    const pieces: Buffer[] = [];
    for (let total = 0; total < byteCount;) {
      const piece = Buffer.allocUnsafe(Math.min(65536, byteCount - total));
      const length = readSync(file, piece);
      if (length === 0) break;
      pieces.push(piece.subarray(0, length));
      total += length;
    }
    return Buffer.concat(pieces);
  } finally {
    closeSync(file);
  }
}

function decode(bytes: Buffer): string {
  const wide = wideEncodingOf(bytes);
  if (wide) return decodeAs(bytes, wide);
  const text = bytes.toString("utf8");
  if (isUtf8(bytes) || text.startsWith("\uFEFF")) return text;
  // A stray byte does not make a UTF-8 file a legacy one.
  const broken = text.replace(/[^\uFFFD]+/g, "").length;
  const sound = text.replace(/[\p{ASCII}\uFFFD]+/gu, "").length;
  return sound > broken ? text : decodeAs(bytes, "windows-1252");
}

/** Without a mark, UTF-16 shows by the zero high bytes of its digits, spaces and Latin letters. */
function wideEncodingOf(bytes: Buffer): string | undefined {
  const start = bytes.toString("hex", 0, 4);
  if (start === "fffe0000") return "utf-32le";
  if (start === "0000feff") return "utf-32be";
  if (start.startsWith("fffe")) return "utf-16le";
  if (start.startsWith("feff")) return "utf-16be";
  const sample = bytes.subarray(0, 4096);
  const zeros = [0, 0];
  sample.forEach((byte, index) => (zeros[index % 2] += Number(byte === 0)));
  if (Math.max(...zeros) <= sample.length / 8) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

/** iconv-lite is loaded only for the rare file that needs it. Node 20 decodes Windows-1252 as Latin-1. */
function decodeAs(bytes: Buffer, encoding: string): string {
  const iconv = createRequire(import.meta.url)("iconv-lite") as {
    decode(bytes: Buffer, encoding: string): string;
  };
  return iconv.decode(bytes, encoding);
}
