import fc from "fast-check";
import { expect, it } from "vitest";
import { CsvBytes } from "../../src/formats/csv-bytes.js";
import { csvText } from "../../src/formats/csv.js";

it("writes numbers as numbers, and leaves unknown values empty", () => {
  const rows = [
    ["hz", "db"],
    [10.5, -3.25, "-3.20", 1e-7, true],
    [NaN, -Infinity, null, undefined],
  ];
  expect(csvText(rows)).toBe("hz,db\n10.5,-3.25,-3.20,1e-7,true\n,,,\n");
});

it.each([
  ["a,b", '"a,b"'],
  ['12" sub', '"12"" sub"'],
  ["two\nlines", '"two\nlines"'],
  ["=1+1", "'=1+1"],
  ["+30", "'+30"],
  ["-2+3", "'-2+3"],
  ["@SUM(A1)", "'@SUM(A1)"],
  [" =1", "' =1"],
  ["a;=1", `"a;'=1"`],
])("keeps %j as text", (text, cell) => expect(csvText([[text, 1]])).toBe(`${cell},1\n`));

it("writes as bytes what toFixed and csvText write", () => {
  const value = fc.oneof(
    fc.double(),
    fc.double({ min: -200, max: 200 }),
    fc.integer({ min: -1e5, max: 1e5 }).map((n) => n / 2000),
  );
  const lines = new CsvBytes();
  const property = fc.property(fc.array(value, { minLength: 1 }), fc.nat(6), (values, decimals) => {
    lines.quoted(Buffer.from('"a,é"'));
    for (const each of values) lines.number(each, decimals);
    lines.endRow();
    const expected = csvText([["a,é", ...values.map((each) => Number(each.toFixed(decimals)))]]);
    expect(Buffer.from(lines.take()).toString()).toBe(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
