import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { parse, stringify } from "yaml";
import { loadRig } from "../src/index.js";
import { packagePath } from "../src/package.js";
import { blocksOf, PAGES, textOf, userFolder } from "./support/manual.js";

function leadsSomewhere(page, link) {
  const [file, anchor] = link.split("#");
  const target = file ? join(dirname(page), file) : page;
  if (!existsSync(packagePath(target))) return false;
  if (!anchor) return true;
  const headings = [...textOf(target).matchAll(/^#+ (.*)/gm)].map((match) => match[1].toLowerCase());
  return headings.some((heading) => heading.replace(/[^\w -]/g, "").replaceAll(" ", "-") === anchor);
}

describe.each(PAGES)("%s", (page) => {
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
