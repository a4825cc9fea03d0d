import { InputError } from "../errors.js";

const NO_PERMISSION = [
  "no-permission",
  "permission is denied. Change its permissions or choose another place.",
];
const DISK_FULL = ["disk-full", "the disk is full. Free some space or choose another place."];

/** By Node's error code: ours, then the cause with its fix. */
const CAUSES: Record<string, string[] | undefined> = {
  ENOENT: ["file-not-found", "there is no such file or folder. Check the path."],
  ENOTDIR: ["bad-path", "a part of the path is a file, not a folder. Check the path."],
  EISDIR: ["bad-path", "it is a folder. Give the name of a file."],
  ELOOP: ["bad-path", "its symbolic links form a loop. Check the path."],
  ENAMETOOLONG: ["bad-path", "the name is too long. Choose a shorter one."],
  ERR_INVALID_ARG_VALUE: ["bad-path", "the name holds a character that no path may have. Check the path."],
  EEXIST: ["file-exists", "it exists already. Choose another name, or move it away."],
  EACCES: NO_PERMISSION,
  EPERM: NO_PERMISSION,
  EROFS: ["no-permission", "the disk is read-only. Choose another place."],
  ENOSPC: DISK_FULL,
  EDQUOT: DISK_FULL,
  EFBIG: ["disk-full", "it is larger than a file may be there (4 GB on FAT32). Choose another disk."],
  EBUSY: ["file-busy", "another program is using it. Close it there and try again."],
  EMFILE: ["too-many-files", "too many files are open. Raise the limit with `ulimit -n`."],
  EIO: ["disk-fault", "the disk reported a fault. Check that it is still connected."],
};

export const errorCodeOf = (error: unknown): string | undefined =>
  error instanceof Error ? (error as NodeJS.ErrnoException).code : undefined;

/**
 * A file system failure as an InputError; anything else comes back as it is.
 * `action` completes "Cannot …", as in `write report.html`.
 */
export function fileError(error: unknown, action: string): unknown {
  if (!(error instanceof Error)) return error;
  const cause = CAUSES[errorCodeOf(error) ?? ""];
  if (cause) return new InputError(cause[0], `Cannot ${action}: ${cause[1]}`);
  return "syscall" in error ? new InputError("file-error", `Cannot ${action}: ${error.message}`) : error;
}

/** Runs `work`, and throws its file system failures as `fileError` does. */
export function withFileErrors<T>(action: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw fileError(error, action);
  }
}
