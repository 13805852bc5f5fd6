// Installs the dependencies of a fresh clone. It imports none of them, and it never removes an
// installation.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

const STANDARD_ERROR = 2;

/** Runs npm in the repository, with its output on standard error. A failure ends the process. */
export function npm(...args) {
  // On Windows npm is a batch file, which only a shell can start.
  const { status, error } = spawnSync("npm", args, {
    cwd: root,
    stdio: ["inherit", STANDARD_ERROR, STANDARD_ERROR],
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
  // `npm ci` starts by emptying node_modules, so it is only for a clone that has none.
  const install = existsSync(modules) ? ["install", "--no-save"] : ["ci"];
  // Without --include, NODE_ENV=production would leave out the compiler.
  npm(...install, "--include=dev", "--loglevel=error");
}
