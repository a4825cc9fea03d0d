// Builds dist/. Uses only Node's own modules until the dependencies are known to be installed.
import { execSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";

const release = process.argv.includes("--release");

if (!release && !existsSync("node_modules/.package-lock.json")) {
  // `npm ci` runs this file again, as the prepare script.
  execSync("npm ci --include=dev", { stdio: ["ignore", 2, 2] });
}

const { build, transform } = await import("esbuild");

if (release) rmSync("dist", { recursive: true, force: true });

const node = { format: "esm", platform: "node", target: "node20" };

const library = readdirSync("src", { recursive: true })
  .map((name) => `src/${name.replaceAll("\\", "/")}`)
  .filter((path) => /(?<!\.d)\.ts$/.test(path) && !/\/(browser|cli)\//.test(path));
await build({ ...node, entryPoints: library, outdir: "dist", outbase: "src" });

// The command is bundled, since loading its 500 modules one by one would take a fifth of a short run.
const { metafile } = await build({
  ...node,
  entryPoints: ["src/cli/main.ts"],
  outdir: "dist/cli",
  bundle: true,
  splitting: true,
  metafile: true,
  external: ["serialport"],
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
});
chmodSync("dist/cli/main.js", 0o755);

await build({
  entryPoints: ["src/report/browser/main.ts"],
  outfile: "dist/assets/report.js",
  bundle: true,
  minify: true,
  target: "es2020",
  alias: { "csv-stringify/sync": "csv-stringify/browser/esm/sync" },
  // The page's policy forbids it, so dsp takes its portable loops without trying.
  define: { WebAssembly: "undefined" },
});

if (!existsSync("dist/assets/plotly.min.js")) {
  const plotly = readFileSync("node_modules/plotly.js-dist/plotly.js", "utf8");
  const { code } = await transform(plotly, { minify: true, legalComments: "eof" });
  // Pure ASCII is read and written several times faster, and every report does both.
  const escape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  writeFileSync("dist/assets/plotly.min.js", code.replace(/[\u0080-\uffff]/g, escape));
}

if (release) {
  execSync("tsc --emitDeclarationOnly", { stdio: ["ignore", 2, 2] });
  const bundled = Object.keys(metafile.inputs).flatMap(
    (path) => path.match(/.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? [],
  );
  const notices = [...new Set([...bundled, "node_modules/plotly.js-dist"])].map((folder) => {
    const licence = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name)) ?? "README.md";
    return `# ${folder.replace(/.*node_modules\//, "")}\n\n${readFileSync(`${folder}/${licence}`, "utf8")}`;
  });
  writeFileSync("dist/BUNDLED-LICENSES.txt", notices.join("\n\n"));
}
