import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fsyncSync,
  linkSync,
  mkdirSync,
  openSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "../errors.js";
import { errorCodeOf, withFileErrors } from "./file-error.js";

/** Pieces are written as they come, so a large file need not be in memory. */
type FileData = string | Uint8Array | Iterable<Uint8Array>;

export interface StagedFolder {
  /** Where to write until `commit`. */
  path: string;
  /** Returns where the folder now is: the target, or `target-2` and so on if another run took it meanwhile. */
  commit(): string;
  /** Does nothing after `commit`. */
  discard(): void;
}

/**
 * Afterwards `path` holds either all of `data` or what it held before. Makes missing parent folders.
 * With `overwrite: false`, an existing file is refused. A `derived` one can be made again, so the disk is not awaited.
 */
export function writeFileAtomic(
  path: string,
  data: FileData,
  { overwrite = true, derived = false } = {},
): void {
  if (/(^|[\\/])$/.test(path)) {
    throw new InputError("bad-path", `Cannot write "${path}": the path has no file name. Add one.`);
  }
  withFileErrors(`write ${path}`, () => {
    const existing = statSync(path, { throwIfNoEntry: false });
    // A rename would replace a pipe or a device such as /dev/null.
    if (existing && !existing.isFile()) return writePieces(path, data, "w", false);
    const target = followLinks(path);
    mkdirSync(dirname(target), { recursive: true });
    const partial = partialName(target);
    try {
      writePieces(partial, data, "wx", !derived, existing?.mode);
      if (overwrite) renameSync(partial, target);
      else publishNew(partial, target);
    } finally {
      rmSync(partial, { force: true });
    }
  });
}

/** A folder that appears at `target`, which must be new or empty, only once it is whole. */
export function stageFolder(target: string): StagedFolder {
  return withFileErrors(`create the folder ${target}`, () => {
    const destination = followLinks(target);
    refuseOccupied(target);
    const inside = existsSync(destination) && !isReplaceable(destination);
    const path = inside ? join(destination, ".partial") : partialName(destination);
    mkdirSync(dirname(path), { recursive: true });
    mkdirSync(path);
    const discard = (): void => rmSync(path, { recursive: true, force: true });
    const commit = (): string =>
      withFileErrors(`move the finished folder ${path} to ${target}`, () => {
        const final = inside ? moveUp(path) : renameToFreeName(path, destination);
        return final === destination ? resolve(target) : final;
      });
    return { path, commit, discard };
  });
}

const followLinks = (path: string): string => (existsSync(path) ? realpathSync(path) : resolve(path));

function partialName(target: string): string {
  const unique = `${process.pid.toString(36)}${Math.random().toString(36).slice(2, 8)}`;
  // The cut leaves room for the suffix within the 255 bytes of a name.
  return join(dirname(target), `${[...basename(target)].slice(0, 56).join("")}.${unique}.partial`);
}

function writePieces(path: string, data: FileData, flags: "w" | "wx", sync: boolean, mode?: number): void {
  const file = openSync(path, flags, mode);
  try {
    const pieces = typeof data === "string" || data instanceof Uint8Array ? [data] : data;
    for (const piece of pieces) writeFileSync(file, piece);
    if (sync) fsyncSync(file);
  } finally {
    closeSync(file);
  }
}

/** Unlike a rename, a link fails when the target exists. */
function publishNew(partial: string, target: string): void {
  try {
    linkSync(partial, target);
  } catch (error) {
    if (errorCodeOf(error) === "EEXIST") throw error;
    // FAT and some network disks have no links: claim the name, then fill it.
    closeSync(openSync(target, "wx"));
    renameSync(partial, target);
  }
}

function refuseOccupied(target: string): void {
  const existing = statSync(target, { throwIfNoEntry: false });
  if (!existing || (existing.isDirectory() && readdirSync(target).length === 0)) return;
  const found = existing.isDirectory() ? "is not empty" : "is a file";
  throw new InputError(
    "folder-not-empty",
    `${target} ${found}, and earlier results are never overwritten. Name a new or empty folder.`,
  );
}

/** False for the working directory, a mount point, and a folder whose parent is read-only. */
function isReplaceable(folder: string): boolean {
  if (folder === realpathSync(".") || statSync(folder).dev !== statSync(dirname(folder)).dev) return false;
  try {
    accessSync(dirname(folder), constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

function moveUp(staging: string): string {
  const folder = dirname(staging);
  if (readdirSync(folder).length > 1) return renameToFreeName(staging, join(folder, "run"));
  for (const name of readdirSync(staging)) renameSync(join(staging, name), join(folder, name));
  rmdirSync(staging);
  return folder;
}

/** Neither rmdir nor the rename of a folder can touch a folder that has something in it. */
function renameToFreeName(staging: string, destination: string): string {
  for (let attempt = 1; ; attempt++) {
    const candidate = attempt === 1 ? destination : `${destination}-${attempt}`;
    try {
      // Windows does not rename onto an empty folder.
      if (attempt === 1 && process.platform === "win32" && existsSync(candidate)) rmdirSync(candidate);
      renameSync(staging, candidate);
      return candidate;
    } catch (error) {
      if (!existsSync(candidate) || !existsSync(staging)) throw error;
    }
  }
}

/** Throws as writing `path` would, but now: before a measurement is spent on it. */
export function checkWritable(path: string): void {
  withFileErrors(`write ${path}`, () => {
    const existing = statSync(resolve(path), { throwIfNoEntry: false });
    let nearest = existing?.isFile() ? dirname(resolve(path)) : resolve(path);
    while (!existsSync(nearest)) nearest = dirname(nearest);
    // Below a file, this fails as writing would.
    accessSync(existing ? nearest : `${nearest}/.`, constants.W_OK);
  });
}
