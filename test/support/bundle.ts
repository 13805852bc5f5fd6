import { build, type Plugin } from "esbuild";
import { root, servedPath } from "./paths.js";

/**
 * Leaves imports of the repository's own modules to the browser, which loads each once, so that
 * they all share one src/.
 */
const shareOwnModules: Plugin = {
  name: "share-own-modules",
  setup(bundler) {
    bundler.onResolve(
      { filter: /^\./ },
      async ({ path, importer, resolveDir, kind, pluginData }) => {
        if (pluginData === "resolving" || servedPath(importer).includes("/node_modules/"))
          return undefined;
        const found = await bundler.resolve(path, { resolveDir, kind, pluginData: "resolving" });
        return /\.[jt]s$/.test(found.path)
          ? { path: servedPath(found.path), external: true }
          : undefined;
      },
    );
  },
};

/** A module for the browser, with the packages and the data files that it imports. */
export async function bundleModule(file: string): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [file],
    absWorkingDir: root,
    bundle: true,
    write: false,
    format: "esm",
    target: "es2022",
    loader: { ".csv": "text", ".wgsl": "text" },
    logLevel: "silent",
    plugins: [shareOwnModules],
  });
  return outputFiles[0].text;
}
