import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { blocksOf, linesOf, PAGES, shell, userFolder } from "./support/manual.js";
import { missing } from "./support/tools.js";

for (const page of PAGES) {
  // install.slow.test.ts runs the npm lines, CI runs `npm test`, and real/manual.slow.test.ts the `console` blocks.
  const commands = linesOf(blocksOf(page, "sh")).filter((line) => !/^np[mx] /.test(line));
  const scripts = blocksOf(page, "js");
  if (commands.length + scripts.length > 0) {
    it.skipIf(missing({ sox: "sox", csound: "csound" }))(
      `${page} has commands and scripts that run`,
      async () => {
        const cwd = userFolder();
        scripts.forEach((script, k) => writeFileSync(join(cwd, `example-${k}.mjs`), script));
        for (const line of [
          ...commands,
          ...scripts.map((_, k) => `"${process.execPath}" example-${k}.mjs`),
        ]) {
          const { status, stderr } = await shell(line, cwd);
          expect(status, `${line}\n${stderr}`).toBe(Number(/# exits (\d+)/.exec(line)?.[1] ?? 0));
        }
      },
    );
  }
}
