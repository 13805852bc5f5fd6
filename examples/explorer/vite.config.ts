import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  base: "./",
  // An app that has installed the package needs no alias. This one runs from the sources, so that
  // it needs no build.
  resolve: {
    alias: {
      "blendode/problems": here("../../src/problems/index.ts"),
      "blendode/sbml": here("../../src/model/sbml/index.ts"),
      blendode: here("../../src/index.ts"),
    },
  },
  build: { rolldownOptions: { input: [here("index.html"), here("minimal.html")] } },
});
