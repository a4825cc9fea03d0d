import type { z } from "zod";
import { InputError, messageOf } from "../errors.js";
import { strictJson } from "../text/json.js";
import { writeFileAtomic } from "./atomic.js";

/** One of ambirig's own JSON formats, each of which names itself and its version in one key. */
export interface StoredFormat<T> {
  what: string;
  versionKey: string;
  version: number;
  schema: z.ZodType<T>;
  /** What to do about a damaged one. */
  fix: string;
}

export function parseStored<T>(text: string, label: string, format: StoredFormat<T>): T {
  const refuse = (problem: string, fix = format.fix): never => {
    throw new InputError("bad-file", `The ${format.what} ${label} ${problem}. ${fix}`);
  };
  let data: unknown;
  try {
    data = JSON.parse(strictJson(text));
  } catch (error) {
    refuse(`is not valid JSON (${messageOf(error)})`);
  }
  const version = (data as Record<string, unknown> | null)?.[format.versionKey];
  if (typeof version !== "number") refuse(`is not an ambirig ${format.what}`);
  if (Number(version) > format.version) {
    refuse(
      `has format version ${Number(version)}, and this ambirig reads up to ${format.version}`,
      "Upgrade ambirig.",
    );
  }
  const parsed = format.schema.safeParse(data);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  return refuse(`is damaged${path.length ? ` at ${path.join(".")}` : ""} (${message})`);
}

export function writeJson(path: string, data: unknown, options?: { derived: boolean }): void {
  writeFileAtomic(path, `${jsonText(data)}\n`, options);
}

/** Indented, but with each list of numbers on one line. */
export const jsonText = (data: unknown): string =>
  JSON.stringify(data, null, 2).replace(/\[\n\s+(?:-?\d|null)[-\d.e+nul,\s]*\]/g, (list) =>
    list.replace(/\s+/g, ""),
  );
