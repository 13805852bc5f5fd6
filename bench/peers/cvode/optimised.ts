// An optimised CVODE, built from the source of the installed Debian package:
//
//   npx tsx bench/peers/cvode/optimised.ts
import { execFileSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { pathsIn } from "../../../src/node/browsers.js";
import { OPTIMISATION } from "../build.js";

export const OPTIMISED_ARCHIVE = fileURLToPath(
  new URL("../../../.cache/sundials/libcvode.a", import.meta.url),
);

/** The parts of SUNDIALS that the driver calls, directly or not. */
const PARTS = [
  "cvode",
  "sundials",
  "nvector/serial",
  "sunmatrix/dense",
  "sunmatrix/band",
  "sunmatrix/sparse",
  "sunlinsol/dense",
  "sunlinsol/klu",
  "sunnonlinsol/newton",
];
/** Interfaces to Fortran and to other libraries. */
const NOT_NEEDED = /^f|hypamg|xbraid|profiler/;
const TIMEOUT_MILLISECONDS = 180_000;

function run(folder: string, command: string, ...args: string[]): string {
  return execFileSync(command, args, {
    cwd: folder,
    encoding: "utf8",
    stdio: "pipe",
    timeout: TIMEOUT_MILLISECONDS,
  });
}

/** Copies the machine's lists of repositories, turned into lists of their source packages. */
function writeSourceLists(folder: string): void {
  const candidates = ["/etc/apt/sources.list", ...pathsIn("/etc/apt/sources.list.d")];
  const lists = candidates.filter((path) => /\.(list|sources)$/.test(path) && existsSync(path));
  for (const file of lists) {
    const text = readFileSync(file, "utf8")
      .replace(/^deb-src\s.*/gm, "")
      .replace(/^deb\s/gm, "deb-src ")
      .replace(/^Types:.*/gm, "Types: deb-src");
    writeFileSync(join(folder, basename(file)), text);
  }
}

/**
 * Fetches from the machine's own repositories. apt gets lists of its own, so this needs no root
 * and changes nothing outside the folder.
 */
function fetchSource(folder: string): string {
  for (const name of ["sources", "lists/partial", "archives/partial"])
    mkdirSync(join(folder, name), { recursive: true });
  writeSourceLists(join(folder, "sources"));
  const settings = {
    "Dir::Etc::SourceList": "/dev/null",
    "Dir::Etc::SourceParts": join(folder, "sources"),
    "Dir::State::Lists": join(folder, "lists"),
    "Dir::Cache": folder,
  };
  const apt = Object.entries(settings).flatMap(([name, value]) => ["-o", `${name}=${value}`]);
  // The same version, because the installed headers are compiled against.
  const installed = run(
    folder,
    "dpkg-query",
    "--show",
    "--showformat=${source:Package}=${source:Version}",
    "libsundials-dev",
  );
  run(folder, "apt-get", ...apt, "update");
  run(folder, "apt-get", ...apt, "source", installed);
  const source = pathsIn(folder)
    .map((path) => join(path, "src"))
    .find((path) => existsSync(path));
  if (!source) throw new Error("apt-get unpacked no source.");
  return source;
}

/** Builds the archive unless it is there. If that cannot be done, says why. */
export function buildOptimised(): string | undefined {
  if (existsSync(OPTIMISED_ARCHIVE)) return undefined;
  console.error("Fetching the source of SUNDIALS with apt-get, to compile it with optimisation...");
  mkdirSync(dirname(OPTIMISED_ARCHIVE), { recursive: true });
  const folder = mkdtempSync(`${OPTIMISED_ARCHIVE}-`);
  try {
    const source = fetchSource(folder);
    const files = PARTS.flatMap((part) => pathsIn(join(source, part))).filter(
      (path) => path.endsWith(".c") && !NOT_NEEDED.test(basename(path)),
    );
    const includes = [
      "/usr/include/suitesparse",
      join(source, "sundials"),
      join(source, "../include"),
    ].map((path) => `-I${path}`);
    run(folder, "gcc", ...OPTIMISATION, "-DNDEBUG", "-fno-math-errno", ...includes, "-c", ...files);
    run(folder, "ar", "rcs", "draft.a", ...files.map((path) => `${basename(path, ".c")}.o`));
    renameSync(join(folder, "draft.a"), OPTIMISED_ARCHIVE);
    return undefined;
  } catch (error) {
    const { stderr, message } = error as Error & { stderr?: string };
    return `SUNDIALS could not be rebuilt: ${stderr?.trim() || message}`;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const failure = buildOptimised();
  console.error(failure ?? "The CVODE peer now uses the optimised library.");
  process.exitCode = failure ? 1 : 0;
}
