// The rule that keeps src/ flowing one way. Imports of types count like any other.
import { readdirSync, readFileSync } from "node:fs";
import { posix, relative, sep } from "node:path";
import ts from "typescript";

/** Each may import only from those before it. */
const LAYERS = (
  "findings.ts errors.ts package.ts text dsp ambisonics io formats rig devices measure analysis store " +
  "report kinds workflows cli index.ts"
).split(" ");
const PURE = ["text", "dsp", "ambisonics", "measure", "analysis"];
const IMPURE = ["io", "devices", "store"];
const MOST_FILES = 20;

const layerOf = (file) => file.split("/")[0];
/** The files at the top are layers of their own. */
const folderOf = (file) => (file.includes("/") ? posix.dirname(file) : file);
const targetOf = (file, path) => posix.join(posix.dirname(file), path).replace(/\.js$/, ".ts");
const importsOf = (text) =>
  ts.preProcessFile(text).importedFiles.filter(({ fileName }) => fileName[0] === ".");

const root = posix.join(import.meta.dirname.replaceAll(sep, "/"), "src");
const files = readdirSync(root, { recursive: true })
  .map((name) => name.replaceAll(sep, "/"))
  .filter((name) => name.endsWith(".ts"));
const edges = files.flatMap((file) =>
  importsOf(readFileSync(`${root}/${file}`, "utf8")).map(({ fileName }) => [file, targetOf(file, fileName)]),
);

/** The shortest way back from `to` to `from`, among files or among folders. */
function circleOf(from, to, nodeOf) {
  if (nodeOf(from) === nodeOf(to)) return undefined;
  const ways = new Map([[nodeOf(to), [nodeOf(from), nodeOf(to)]]]);
  for (const [node, way] of ways) {
    if (node === nodeOf(from)) return way.join(" → ");
    for (const next of nextOf(nodeOf).get(node) ?? []) if (!ways.has(next)) ways.set(next, [...way, next]);
  }
  return undefined;
}

const graphs = new Map();
function nextOf(nodeOf) {
  if (!graphs.has(nodeOf)) {
    const graph = new Map();
    for (const [a, b] of edges) graph.set(nodeOf(a), (graph.get(nodeOf(a)) ?? new Set()).add(nodeOf(b)));
    graphs.set(nodeOf, graph);
  }
  return graphs.get(nodeOf);
}

const itself = (file) => file;

function problemOf(file, target) {
  const [own, other] = [file, target].map(layerOf);
  if (LAYERS.indexOf(other) > LAYERS.indexOf(own)) return `${own} comes before ${other}, and may not use it.`;
  if (PURE.includes(own) && IMPURE.includes(other)) return `${own} does no I/O, and may not use ${other}.`;
  const circle = own === other && (circleOf(file, target, itself) ?? circleOf(file, target, folderOf));
  return circle && `This closes a circle: ${circle}.`;
}

export const oneWay = {
  create: ({ filename, sourceCode, report }) => ({
    Program() {
      const file = relative(root, filename).replaceAll(sep, "/");
      const at = (index, message) => report({ loc: sourceCode.getLocFromIndex(index), message });
      if (!LAYERS.includes(layerOf(file))) at(0, `Give ${layerOf(file)} its place in eslint.layers.js.`);
      if (files.filter((other) => folderOf(other) === folderOf(file)).indexOf(file) >= MOST_FILES)
        at(0, `${folderOf(file)} has more than ${MOST_FILES} files. Group them by stage or by question.`);
      for (const { fileName, pos } of importsOf(sourceCode.text)) {
        const problem = problemOf(file, targetOf(file, fileName));
        if (problem) at(pos, problem);
      }
    },
  }),
};
