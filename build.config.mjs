// Builds dist/. Uses only Node's own modules until the dependencies are known to be installed.
import { execSync } from "node:child_process";
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";

const release = process.argv.includes("--release");

if (!release && !existsSync("node_modules/.package-lock.json")) {
  // `npm ci` runs this file again, as the prepare script.
  execSync("npm ci --include=dev", { stdio: ["ignore", 2, 2] });
}

const { build, transform } = await import("esbuild");

// Bytecode from an earlier build must not outlive its text.
rmSync(release ? "dist" : "dist/cli", { recursive: true, force: true });

const node = { format: "esm", platform: "node", target: "node20" };

const library = readdirSync("src", { recursive: true })
  .map((name) => `src/${name.replaceAll("\\", "/")}`)
  .filter((path) => /(?<!\.d)\.ts$/.test(path) && !/\/(browser|cli)\//.test(path));
await build({ ...node, entryPoints: library, outdir: "dist", outbase: "src" });

// The command is bundled, since loading its 500 modules one by one would take a fifth of a short run.
const bundled = { ...node, bundle: true, metafile: true };
const program = await build({
  ...bundled,
  entryPoints: { main: "src/cli/main.ts", execute: "src/cli/precompiled.ts" },
  outdir: "dist/cli",
  external: ["./execute.js", "./commands/*"],
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
});
chmodSync("dist/cli/main.js", 0o755);

// One function, as src/cli/precompiled.ts takes it. Node 20 keeps bytecode for scripts, but not for modules.
const commands = await build({
  ...bundled,
  entryPoints: ["src/cli/execute.ts"],
  outfile: "dist/cli/commands.cjs",
  format: "cjs",
  minifyWhitespace: true,
  external: ["serialport"],
  supported: { "dynamic-import": false },
  define: { "import.meta.url": "bundleUrl" },
  banner: { js: '(function (require, bundleUrl) { "use strict"; const module = {};' },
  footer: { js: "return module.exports; })" },
});
setFlagsFromString("--no-lazy");
const compiled = new Script(readFileSync("dist/cli/commands.cjs", "utf8"));
// The bytecode is good only under the flags that stand when it is taken.
setFlagsFromString("--lazy");
const { version, platform, arch } = process;
writeFileSync(`dist/cli/commands-${version}-${platform}-${arch}.bytecode`, compiled.createCachedData());

/** For a page to hold as it is. What is escaped can only occur in strings, patterns and comments. */
function writeInlinable(path, code) {
  const escape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  mkdirSync("dist/assets", { recursive: true });
  // Pure ASCII is read several times faster, and every report reads it.
  writeFileSync(path, code.replace(/[\u0080-\uffff]|<(?=\/script|!--)/gi, escape));
}

const page = await build({
  write: false,
  entryPoints: ["src/report/browser/main.ts"],
  bundle: true,
  minify: true,
  target: "es2020",
  alias: { "csv-stringify/sync": "csv-stringify/browser/esm/sync" },
  // The page's policy forbids it, so dsp takes its portable loops without trying.
  define: { WebAssembly: "undefined" },
});
writeInlinable("dist/assets/report.js", page.outputFiles[0].text);

if (!existsSync("dist/assets/plotly.min.js")) {
  const plotly = readFileSync("node_modules/plotly.js-dist/plotly.js", "utf8");
  const { code } = await transform(plotly, { minify: true, legalComments: "eof" });
  writeInlinable("dist/assets/plotly.min.js", code);
}

if (release) {
  execSync("tsc --emitDeclarationOnly", { stdio: ["ignore", 2, 2] });
  const packages = Object.keys({ ...program.metafile.inputs, ...commands.metafile.inputs }).flatMap(
    (path) => path.match(/.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? [],
  );
  const notices = [...new Set([...packages, "node_modules/plotly.js-dist"])].map((folder) => {
    const licence = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name)) ?? "README.md";
    return `# ${folder.replace(/.*node_modules\//, "")}\n\n${readFileSync(`${folder}/${licence}`, "utf8")}`;
  });
  writeFileSync("dist/BUNDLED-LICENSES.txt", notices.join("\n\n"));
}
