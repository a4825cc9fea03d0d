import { writeFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { describe, expect, it } from "vitest";
import { packagePath } from "../../src/package.js";
import { scratchFolder } from "../support/scratch.js";
import { typeBreaks } from "./type-breaks.js";

const { options } = ts.parseJsonConfigFileContent(
  ts.readConfigFile(packagePath("tsconfig.json"), ts.sys.readFile).config,
  ts.sys,
  packagePath(),
);

describe("the library's types", () => {
  const [released, present, user] = [
    "test/fixtures/release-0.1.0/index.d.ts",
    "src/index.ts",
    "test/compatibility/user-program.ts",
  ].map((path) => packagePath(path));
  const program = ts.createProgram([released, present, user], { ...options, rootDir: undefined });

  it("hold all that version 0.1.0 exported, and ask for no more", () => {
    expect(typeBreaks(program, released, present)).toEqual([]);
  });

  it("still compile a user's program, with its own AudioInterface", () => {
    const errors = program.getSemanticDiagnostics(program.getSourceFile(user));
    expect(errors.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"))).toEqual([]);
  });
});

describe("the comparison of types", () => {
  const call = (argument, result) => `function f(x: ${argument}): Promise<${result}>`;
  const CASES = [
    [call("{ a: 1 }", "{ k: 'x' }"), call("{ a: 1 | 2; b?: 1 }", "{ k: 'x' | 'y'; n: 1 } | { z: 1 }"), []],
    [call("{ a: 1 }", "1"), call("{ a: 1; b: 1 }", "1"), ["f(x).b is new, so it must be optional"]],
    [call("{ a?: 1 }", "1"), call("{ a: 1 }", "1"), ["f(x).a can no longer be undefined"]],
    [call("1", "{ a: 1 }[]"), call("1", "{ b: 1 }[]"), ["f()[][].a is gone"]],
    [call("1", "{ a: number }"), call("1", "{ a: number | null }"), ["f()[].a can now be null"]],
    [call("1", "'x' | 'y'"), call("1", "'x'"), ['f()[] can no longer be "y"']],
    [call("readonly 1[]", "1"), call("1[]", "1"), ["f(x) is now 1[]"]],
    [call("1", "1"), call("1, y: 1", "1"), ["f needs more arguments"]],
    [call("(o: { a: 1 }) => void", "1"), call("(o: {}) => void", "1"), ["f(x)(o).a is gone"]],
    ["type A = 1", "type B = 1", ["A is gone"]],
  ];
  const folder = scratchFolder();
  const paths = CASES.map(([before, after], i) =>
    [before, after].map((text, side) => {
      const path = join(folder, `${i}-${side}.d.ts`);
      writeFileSync(path, `export ${text};`);
      return path;
    }),
  );
  const program = ts.createProgram(paths.flat(), { strict: true, types: [], lib: ["lib.es5.d.ts"] });

  it.each(CASES.map((row, i) => [...row, i]))("from %s to %s", (_before, _after, expected, i) => {
    expect(typeBreaks(program, ...paths[i])).toEqual(expected);
  });
});
