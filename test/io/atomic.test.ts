import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { stageFolder, writeFileAtomic } from "../../src/io/atomic.js";
import { fileError } from "../../src/io/file-error.js";
import { refusal } from "../support/refusal.js";
import { scratchFolder } from "../support/scratch.js";

const systemError = (code) => Object.assign(new Error(code), { code, syscall: "write" });

describe("writeFileAtomic", () => {
  it("makes folders, and replaces a file unless told not to", () => {
    const path = join(scratchFolder(), "new/a.json");
    writeFileAtomic(path, "one", { overwrite: false });
    writeFileAtomic(path, Buffer.from("two"));
    expect(refusal(() => writeFileAtomic(path, "three", { overwrite: false })).code).toBe("file-exists");
    expect(readFileSync(path, "utf8")).toBe("two");
    expect(readdirSync(dirname(path))).toEqual(["a.json"]);
  });

  it("keeps the old file, during a write and when the disk fills up", () => {
    const path = join(scratchFolder(), "a.json");
    writeFileSync(path, "old");
    function* pieces() {
      yield Buffer.from("half");
      expect(readFileSync(path, "utf8")).toBe("old");
      throw systemError("ENOSPC");
    }
    expect(refusal(() => writeFileAtomic(path, pieces())).message).toMatch(/a\.json: the disk is full/);
    expect(readFileSync(path, "utf8")).toBe("old");
    expect(readdirSync(dirname(path))).toEqual(["a.json"]);
  });

  it("writes through a link", () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, "real"), "old");
    symlinkSync("real", join(folder, "link"));
    writeFileAtomic(join(folder, "link"), "new");
    expect(lstatSync(join(folder, "link")).isSymbolicLink()).toBe(true);
    expect(readFileSync(join(folder, "real"), "utf8")).toBe("new");
  });

  it("names a path that cannot be a file", () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, "file"), "");
    expect(refusal(() => writeFileAtomic(folder, "")).message).toMatch(/is a folder/);
    expect(refusal(() => writeFileAtomic(join(folder, "new/"), "")).message).toMatch(/no file name/);
    expect(refusal(() => writeFileAtomic(join(folder, "file/a"), "")).message).toMatch(
      /is a file, not a folder/,
    );
  });
});

describe("stageFolder", () => {
  function staged(target, text) {
    const stage = stageFolder(target);
    writeFileSync(join(stage.path, "result"), text);
    return stage;
  }
  const resultIn = (folder) => readFileSync(join(folder, "result"), "utf8");

  it("shows nothing at the target until commit, after which discard is harmless", () => {
    const target = join(scratchFolder(), "reports/run");
    const stage = staged(target, "a");
    expect(stage.path).toMatch(/reports.run\.\w+\.partial$/);
    expect(existsSync(target)).toBe(false);
    expect(stage.commit()).toBe(target);
    stage.discard();
    expect(resultIn(target)).toBe("a");
    expect(readdirSync(dirname(target))).toEqual(["run"]);
  });

  it("leaves nothing when discarded", () => {
    const folder = scratchFolder();
    staged(join(folder, "run"), "a").discard();
    expect(readdirSync(folder)).toEqual([]);
  });

  it("takes an empty folder, but not an earlier run or a file", () => {
    const target = join(scratchFolder(), "run");
    mkdirSync(target);
    expect(staged(target, "a").commit()).toBe(target);
    expect(refusal(() => stageFolder(target)).message).toMatch(/run is not empty/);
    expect(refusal(() => stageFolder(join(target, "result"))).message).toMatch(/is a file/);
  });

  it("keeps every run of several that race for one target", () => {
    const target = join(scratchFolder(), "run");
    const folders = ["a", "b", "c"].map((text) => staged(target, text)).map((stage) => stage.commit());
    expect(folders).toEqual([target, `${target}-2`, `${target}-3`]);
    expect(folders.map(resultIn)).toEqual(["a", "b", "c"]);
  });

  it("fills the working directory instead of replacing it", () => {
    const before = process.cwd();
    process.chdir(scratchFolder());
    try {
      staged(".", "a").commit();
      expect(readdirSync(".")).toEqual(["result"]);
    } finally {
      process.chdir(before);
    }
  });
});

it("explains file system failures, and lets bugs through", () => {
  expect(fileError(systemError("EACCES"), "write a").message).toMatch(
    /^Cannot write a: permission is denied/,
  );
  expect(fileError(systemError("ESTALE"), "write a")).toMatchObject({ exitStatus: 2 });
  const bug = new TypeError("bug");
  expect(fileError(bug, "write a")).toBe(bug);
});
