// Installs the dependencies of a fresh clone. It imports none of them, and it never removes an installation.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

/** Runs npm in the repository with its output on standard error, and ends the process if it fails. */
export function npm(...args) {
  // On Windows npm is a batch file, which only a shell can start.
  const { status, error } = spawnSync("npm", args, {
    cwd: root,
    stdio: ["inherit", 2, 2],
    shell: process.platform === "win32",
  });
  if (status === 0) return;
  console.error(`npm ${args.join(" ")} failed${error ? `: ${error.message}` : "."}`);
  process.exit(status ?? 1);
}

const { dependencies, devDependencies } = JSON.parse(
  readFileSync(join(root, "package.json"), "utf8"),
);
const modules = join(root, "node_modules");
const missing = Object.keys({ ...dependencies, ...devDependencies }).some(
  (name) => !existsSync(join(modules, name, "package.json")),
);

if (missing) {
  console.error("Installing the dependencies...");
  // `npm ci` starts by emptying node_modules. NODE_ENV=production would leave out the compiler.
  npm(
    ...(existsSync(modules) ? ["install", "--no-save"] : ["ci"]),
    "--include=dev",
    "--loglevel=error",
  );
}
