import { defineConfig } from "vitest/config";

const SLOW = "test/**/*.slow.test.ts";

/**
 * Vitest reads an imported name through a getter at every use, which keeps V8 from inlining it in loops over
 * samples. This reads each once. That is sound while no export is reassigned and no imports form a circle.
 */
const importsAsConstants = {
  name: "imports-as-constants",
  enforce: "post",
  transform(code) {
    let count = 0;
    const bound = code.replace(/^import \{([^}]*)\} from ("\.[^"]*");/gm, (_, names, path) => {
      const module = `__module${count++}`;
      return `import * as ${module} from ${path}; const {${names.replaceAll(" as ", ": ")}} = ${module};`;
    });
    // Lines stay where they were.
    return { code: bound, map: null };
  },
};

export default defineConfig({
  plugins: [importsAsConstants],
  // For scripts under vite-node: as Node and vitest do, ignore a package's "module" build.
  resolve: { mainFields: [] },
  ssr: { resolve: { mainFields: [] } },
  test: {
    setupFiles: ["test/support/setup.ts"],
    // Files share a worker's modules, loaded and compiled once, so a test must undo what it changes globally.
    isolate: false,
    // test:slow takes three, since its tests often wait. To ask for more than the cores, raise minWorkers too:
    // the pool fails as it retires a second idle worker.
    maxWorkers: "100%",
    // Live takes run in real time; these bound a hang and assert nothing about speed.
    testTimeout: 600_000,
    hookTimeout: 600_000,
    projects: [
      { extends: true, test: { name: "quick", include: ["test/**/*.test.ts"], exclude: [SLOW] } },
      { extends: true, test: { name: "slow", include: [SLOW] } },
    ],
  },
});
