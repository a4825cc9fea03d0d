import { lstatSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError } from "../errors.js";
import { stageFolder, writeFileAtomic } from "./atomic.js";
import { withFileErrors } from "./file-error.js";

/** For checking all of a command's outputs before it writes the first. */
export function refuseExistingFiles(paths: (string | undefined)[]): void {
  const seen = new Set<string>();
  for (const path of paths.filter((candidate) => candidate !== undefined)) {
    if (seen.has(resolve(path))) {
      throw new InputError("file-exists", `${path} is named for two outputs. Give each its own name.`);
    }
    seen.add(resolve(path));
    if (withFileErrors(`write ${path}`, () => lstatSync(resolve(path), { throwIfNoEntry: false }))) {
      throw new InputError(
        "file-exists",
        `${resolve(path)} exists already. Choose another name, or move it away.`,
      );
    }
  }
}

/** Fills a new or empty folder, all at once, with the files that have a text. Returns their paths. */
export function writeNewFolder(target: string, texts: Record<string, string | undefined>): string[] {
  const present = Object.entries(texts).filter((entry): entry is [string, string] => entry[1] !== undefined);
  const staged = stageFolder(target);
  try {
    for (const [name, text] of present) writeFileAtomic(join(staged.path, name), text);
    const folder = staged.commit();
    return present.map(([name]) => join(folder, name));
  } finally {
    staged.discard();
  }
}
