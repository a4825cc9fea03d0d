import js from "@eslint/js";
import globals from "globals";
import tseslint from "typescript-eslint";
import { oneWay } from "./eslint.layers.js";

export default tseslint.config(
  { ignores: ["dist", "reports"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ["src/**/*.ts"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { layers: { rules: { "one-way": oneWay } } },
    rules: {
      "layers/one-way": "error",
      "no-restricted-syntax": [
        "error",
        {
          selector: "ImportDeclaration[source.value='zod'][importKind='value'] > ImportSpecifier",
          message: "Use `import * as z`, or the command loads all of zod's translations.",
        },
      ],
    },
  },
);
