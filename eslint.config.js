import js from "@eslint/js";
import globals from "globals";
import ts from "typescript-eslint";

/** Forbids, in one folder of src/, imports from the folders that lie outside it. */
function layer(files, forbidden) {
  const patterns = [
    { group: ["node:*"], message: "The core must bundle for a browser." },
    {
      regex: `^(\\.\\./)+(${[...forbidden, "io", "cli", "node"].join("|")})/`,
      message: "Imports point one way.",
    },
  ];
  return { files, rules: { "no-restricted-imports": ["error", { patterns }] } };
}

export default [
  { ignores: ["dist", "results", ".cache", "**/*.generated.ts"] },
  js.configs.recommended,
  ...ts.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: { "no-eval": "error", "no-new-func": "error", eqeqeq: "error" },
  },
  {
    files: ["src/**"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  layer(["src/method/**"], ["model", "backends", "ensemble", "problems", "uq", "report"]),
  layer(["src/model/**"], ["method", "backends", "ensemble", "problems", "uq", "report"]),
  layer(["src/backends/**"], ["ensemble", "problems", "uq", "report"]),
  layer(["src/ensemble/**"], ["problems", "uq", "report"]),
  layer(["src/uq/**"], ["problems", "report"]),
  layer(["src/report/**"], ["problems"]),
  layer(["src/problems/**"], []),
];
