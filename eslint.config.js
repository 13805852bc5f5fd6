import js from "@eslint/js";
import globals from "globals";
import ts from "typescript-eslint";
import { noImportCycles } from "./scripts/lint/no-import-cycles.js";

/** The folders of src/. Each may import only from those before it. */
const FOR_ANY_PLATFORM = [
  "tuning",
  "method",
  "model",
  "backends",
  "job",
  "member",
  "timeline",
  "watch",
  "step",
  "output",
  "schedule",
  "accuracy",
  "api",
  "problems",
  "uq",
  "report",
];
const FOR_NODE = ["node", "bench", "io", "checkpoint", "cli"];
const LAYERS = [...FOR_ANY_PLATFORM, ...FOR_NODE];

function layerRules(folder) {
  const later = LAYERS.slice(LAYERS.indexOf(folder) + 1);
  const patterns = [];
  if (later.length > 0) {
    const regex = `^(\\.\\./)+(${later.join("|")})/`;
    patterns.push({ regex, message: "Imports point one way: see docs/design.md." });
  }
  if (FOR_ANY_PLATFORM.includes(folder)) {
    patterns.push({ group: ["node:*"], message: "This folder must bundle for a browser." });
  }
  return {
    files: [`src/${folder}/**`],
    rules: { "no-restricted-imports": ["error", { patterns }] },
  };
}

export default [
  { ignores: ["dist", "results", ".cache", "**/*.generated.ts"] },
  js.configs.recommended,
  ...ts.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    plugins: { blendode: { rules: { "no-import-cycles": noImportCycles } } },
    rules: {
      "blendode/no-import-cycles": "error",
      "no-eval": "error",
      "no-new-func": "error",
      eqeqeq: "error",
    },
  },
  {
    files: ["src/**"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      // One thing a line.
      "no-multi-assign": "error",
      "no-nested-ternary": "error",
      "no-sequences": ["error", { allowInParentheses: false }],
    },
  },
  ...LAYERS.map(layerRules),
];
