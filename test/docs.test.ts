import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { parse, stringify } from "yaml";
import { loadRig } from "../src/index.js";
import { packagePath } from "../src/package.js";
import { blocksOf, linesOf, PAGES, shell, textOf, userFolder } from "./support/manual.js";
import { missing } from "./support/tools.js";

function leadsSomewhere(page, link) {
  const [file, anchor] = link.split("#");
  const target = file ? join(dirname(page), file) : page;
  if (!existsSync(packagePath(target))) return false;
  if (!anchor) return true;
  const headings = [...textOf(target).matchAll(/^#+ (.*)/gm)].map((match) => match[1].toLowerCase());
  return headings.some((heading) => heading.replace(/[^\w -]/g, "").replaceAll(" ", "-") === anchor);
}

describe.each(PAGES)("%s", (page) => {
  // install.test.ts runs the npm lines, CI runs `npm test`, and real/manual.test.ts the `console` blocks.
  const commands = linesOf(blocksOf(page, "sh")).filter((line) => !/^np[mx] /.test(line));
  const scripts = blocksOf(page, "js");
  if (commands.length + scripts.length > 0) {
    it.skipIf(missing({ sox: "sox", csound: "csound" }))("has commands and scripts that run", async () => {
      const cwd = userFolder();
      scripts.forEach((script, k) => writeFileSync(join(cwd, `example-${k}.mjs`), script));
      for (const line of [...commands, ...scripts.map((_, k) => `"${process.execPath}" example-${k}.mjs`)]) {
        const { status, stderr } = await shell(line, cwd);
        expect(status, `${line}\n${stderr}`).toBe(Number(/# exits (\d+)/.exec(line)?.[1] ?? 0));
      }
    });
  }

  it("has rigs that load, and links that lead somewhere", () => {
    const rigs = join(userFolder(), "rigs");
    for (const block of blocksOf(page, "yaml")) {
      const base = { "# decoder rig": "simulated.yaml", "# chain rig": "simulated-chain.yaml" }[
        block.split("\n")[0].trim()
      ];
      const keys = parse(block);
      const replaced = {
        ...(keys.layout && { speakers: undefined }),
        ...(keys.order && { outputs: undefined }),
      };
      const text = base
        ? stringify({ ...parse(readFileSync(join(rigs, base), "utf8")), ...replaced, ...keys })
        : block;
      writeFileSync(join(rigs, "example.yaml"), text);
      expect(() => loadRig(join(rigs, "example.yaml")), block).not.toThrow();
    }
    const links = [...textOf(page).matchAll(/\]\((?!https?:)([^)]+)/g)].map((match) => match[1]);
    expect(links.filter((link) => !leadsSomewhere(page, link))).toEqual([]);
  });
});

it("the README lists every page", () => {
  expect(PAGES.slice(1).filter((page) => !textOf("README.md").includes(`(${page})`))).toEqual([]);
});
