import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { InputError } from "../errors.js";
import { writeFileAtomic } from "../io/atomic.js";
import { withFileErrors } from "../io/file-error.js";
import { safeFileName } from "../io/file-names.js";
import { RUN_FILES } from "./run-folder.js";
import { parseStored, writeJson } from "../io/json.js";
import { readText } from "../io/text.js";

const STATE_FILE = "scan.json";
const VERSION = 1;

const stateSchema = z.object({
  ambirigScan: z.literal(VERSION),
  /** Each folder is a run folder beside the state file, and holds the rig that it was measured with. */
  finished: z.array(z.object({ name: z.string(), folder: z.string().regex(/^[^./\\][^/\\]*$/) })),
});

export type FinishedSetting = z.infer<typeof stateSchema>["finished"][number];

/** None for a new or empty folder. A setting whose run folder was deleted is no longer finished. */
export function readFinishedSettings(folder: string): FinishedSetting[] {
  const path = join(folder, STATE_FILE);
  if (!existsSync(path)) {
    const isFree = (): boolean => statSync(folder).isDirectory() && readdirSync(folder).length === 0;
    if (!existsSync(folder) || withFileErrors(`read ${folder}`, isFree)) return [];
    throw new InputError(
      "folder-not-empty",
      `${folder} is neither empty nor a scan, and earlier results are never overwritten. Name a new or empty folder.`,
    );
  }
  const { finished } = parseStored(readText(path, "scan record"), path, {
    what: "scan record",
    versionKey: "ambirigScan",
    version: VERSION,
    schema: stateSchema,
    fix: "Restore it, or scan into a new folder.",
  });
  return finished.filter((setting) => existsSync(join(folder, setting.folder, RUN_FILES.manifest)));
}

export function writeFinishedSettings(folder: string, finished: FinishedSetting[]): void {
  writeJson(join(folder, STATE_FILE), { ambirigScan: VERSION, finished });
}

/** A free name such as `03-NFC-off`. An earlier, refused try keeps its own folder. */
export function settingFolderName(scanFolder: string, index: number, name: string): string {
  const base = `${String(index + 1).padStart(2, "0")}-${safeFileName(name)}`;
  let free = base;
  for (let n = 2; existsSync(join(scanFolder, free)); n++) free = `${base}-${n}`;
  return free;
}

/** After the lines of earlier tries. Without lines, it writes nothing. */
export function appendSerialLog(folder: string, lines: string[]): void {
  if (lines.length === 0) return;
  const path = join(folder, RUN_FILES.serialLog);
  writeFileAtomic(path, `${existsSync(path) ? readText(path, "serial log") : ""}${lines.join("\n")}\n`);
}
