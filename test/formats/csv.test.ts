import { expect, it } from "vitest";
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
