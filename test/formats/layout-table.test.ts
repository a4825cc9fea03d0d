import { expect, it } from "vitest";
import { parseLayoutFile } from "../../src/formats/layout-file.js";
import { csvText } from "../../src/formats/csv.js";
import { parseLayoutTable } from "../../src/formats/layout-table.js";
import { expectReadOrRefused } from "../support/garble.js";
import { rigFrom } from "../support/rigs.js";

const parse = (text) => parseLayoutFile(text, "room.csv");
const near = (value) => expect.closeTo(value, 2);

// Right triangles of 3, 4 and 5: atan(3 / 4) is 36.87°.
const ROOM = [
  ["Left front", 36.87, 0],
  ["R", -36.87, 0],
  ["Top", 180, 53.13],
].map(([name, azimuth, elevation], i) => ({
  name,
  azimuthDeg: near(azimuth),
  elevationDeg: near(elevation),
  distanceM: near(2.5),
  channel: i + 1,
}));

it.each([
  ["a CSV", "name,azimuth,elevation,distance\nLeft front,36.87,0,2.5\nR,-36.87,0,2.5\nTop,180,53.13,2.5\n"],
  ["a paste", "Left front\t36,87°\t\t2,5 m\nR\t−36,87°\t\t2,5 m\nTop\t180°\t53,13°\t2,5 m\n"],
  ["a list", '# Studio 2\n"Left front" 36.87 0 2.5\nR  -36.87 0 2.5 # moved\nTop 180 53.13 2.5\n'],
  [
    "a sheet with a title, a margin and notes",
    ";Studio 2;;;;\n\n;Dist (cm);Elev;Azimuth (°);Speaker;Note\n;250;;36,87;Left front;new, 2024\n;250;0;-36,87;R;\n;;;;;\n;250;53,13;180;Top;\n",
  ],
  [
    "clockwise angles",
    "name;angle (clockwise);el;r\nLeft front;-36.87;0;2.5\nR;36.87;0;2.5\nTop;-180;53.13;2.5",
  ],
  [
    "a name on two lines",
    'name,az,el,r\n,-,-,-\n"Left\nfront",36.87,0,2.5\nR,-36.87,0,2.5\nTop,180,53.13,2.5',
  ],
  ["coordinates", "label,x,y,z\nLeft front,2,1.5,0\nR,2,-1.5,0\nTop,-1.5,0,2\n"],
  [
    "rows by channel",
    "Channel,Name,Y (mm),X (mm),Z (mm)\n3,Top,0,-1500,2000\n1,Left front,1500,2000,\n2,R,-1500,2000,",
  ],
])("reads %s", (_, text) => expect(parse(text)).toEqual(ROOM));

it("needs no more than azimuths, and serves as a rig's layout", () => {
  const attachments = { "room.csv": "name,az\nA,45\nB,315\nC,225\nD,135\n" };
  const { speakers } = rigFrom({ layout: "room.csv", speakers: undefined }, { attachments });
  expect(speakers.map(({ name, azimuthDeg, input }) => [name, azimuthDeg, input])).toEqual([
    ["A", 45, 1],
    ["B", -45, 2],
    ["C", -135, 3],
    ["D", 135, 4],
  ]);
});

it.each([
  ["L,2,1.5,1\nR,2,-1.5,1", /line 1: .* may hold metres or degrees/],
  ["L,30,2\nR,-30,2", /an elevation or a distance/],
  ["30,0,2\n-30,0,2", /does not show what its numbers are/],
  ["L,3O,0,2\nR,-30,0,2\nC,0,0,2", /line 1: column 2 .* holds "3O"/],
  ["L,left\nR,-30\nC,0", /header "L, left" above names no positions/],
  ["name,az\nL,30\nR,right\nC,0", /line 3: column "az"/],
  ["name,az,dist\nL,30,\nR,-30,2\nC,0,2", /line 2: column "dist" .* is empty/],
  ["name,az,el\nL,30,5,0\nR,-30,5,0", /more columns than the header's 3/],
  ["name,x,y\nL,200,150", /250 m from the listener.*"x \(cm\)"/],
  ["name,az,el\nL,0,110", /elevation from -90° to 90°/],
  ["name,az\nL,30\nl,-30", /line 3: .* repeats a name/],
  ["name,az\n#1,30\nR,-30", /"#1" may start a speaker or a comment/],
  ["name,az\n**L**,400\nR,-30", /line 2: .* out of range/],
  ["name,az\nL,30\nR,-30\nTotal,0", /line 4: .* is no speaker/],
  ["name,az\n", /no rows of speakers/],
])("refuses %j", (text, message) => expect(() => parse(text)).toThrow(message));

it("reads or refuses a damaged file", () => {
  expectReadOrRefused(
    parseLayoutTable,
    "name,azimuth,elevation,distance\nL,30,0,2\nR,-30,0,2.5\nT,180,45,2\n",
  );
});

it("reads back the names that were written safe for a spreadsheet", () => {
  const names = ["-L", "+R", "=C", "a;@b", "'tis"];
  const text = csvText([["name", "azimuth", "distance"], ...names.map((name, k) => [name, 60 * k, 2])]);
  expect(parseLayoutTable(text, "layout.csv").map(({ name }) => name)).toEqual(names);
});
