import fc from "fast-check";
import { expect, it } from "vitest";
import { printable } from "../../src/text/quote.js";
import { safeFileName, uniqueFileNames } from "../../src/io/file-names.js";

it.each([
  ["LF", "LF"],
  ["Arrière gauche", "Arrière-gauche"],
  ["../../etc/passwd", "etc-passwd"],
  ['a<b>:"c|d?*\\', "a-b-c-d"],
  ["-rf", "rf"],
  ["name. ", "name"],
  ["CON", "CON_"],
  ["com1.left", "com1_.left"],
  ["..", "unnamed"],
])("makes %j the file name %j", (name, expected) => expect(safeFileName(name)).toBe(expected));

it("numbers names that collide, without taking another's", () => {
  expect(uniqueFileNames(["L/F", "l:f", "L-F-2", "RF"])).toEqual(["L-F", "l-f-3", "L-F-2", "RF"]);
});

it("gives any names distinct files that every system allows", () => {
  const name = fc.oneof(
    fc.fullUnicodeString({ size: "large" }),
    fc.stringOf(fc.constantFrom(..."aA/. -2"), { maxLength: 3 }),
  );
  fc.assert(
    fc.property(fc.array(name), (names) => {
      const files = uniqueFileNames(names);
      expect(new Set(files.map((file) => file.toLowerCase())).size).toBe(names.length);
      for (const file of files) {
        expect(file).not.toMatch(/^$|^[.-]|[. ]$|[<>:"/\\|?*\p{Cc}]/u);
        expect(Buffer.byteLength(file)).toBeLessThan(120);
      }
    }),
    { seed: 1 },
  );
});

it("strips what a terminal would act on", () => {
  expect(printable("\x1b[2Ja\rb\x07\x9b\u202ec\td\né")).toBe("[2Jabc d\né");
});
