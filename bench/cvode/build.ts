// Compiles driver.c for a model, and says what this machine lacks for that.
import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { OPTIMISATION, OPTIMISED_ARCHIVE } from "./optimised.js";

const HERE = fileURLToPath(new URL(".", import.meta.url));
const CACHE = join(HERE, "../../.cache/cvode");
const SOURCES = ["driver.c", "linear.h", "vector.h"];
const FLAGS = [...OPTIMISATION, "-fno-math-errno", "-fopenmp-simd", "-I/usr/include/suitesparse"];
const LIBRARIES = {
  installed: ["-lsundials_cvode", "-lsundials_sunlinsolklu", "-lm"],
  optimised: [OPTIMISED_ARCHIVE, "-lklu", "-lm"],
};

export interface CvodeLibrary {
  readonly build: keyof typeof LIBRARIES;
  readonly version: string;
}

/** The SUNDIALS that a driver built now is linked with. */
export function cvodeLibrary(): CvodeLibrary {
  const { stdout } = spawnSync("gcc", ["-E", "-P", "-xc", "-"], {
    input: "#include <sundials/sundials_config.h>\nSUNDIALS_VERSION",
    encoding: "utf8",
  });
  return {
    build: existsSync(OPTIMISED_ARCHIVE) ? "optimised" : "installed",
    version: /"(.*)"\s*$/.exec(stdout)?.[1] ?? "of unknown version",
  };
}

/** Advice on what to install for the driver to build; undefined if nothing is missing. */
export function missingForCvode(): string | undefined {
  const advice = (what: string, packages: string): string =>
    `The CVODE peer needs ${what}. On Debian 12: apt-get install ${packages}`;
  const compiles = (source: string): boolean =>
    spawnSync("gcc", [...FLAGS, "-fsyntax-only", "-xc", "-"], { input: source }).status === 0;
  if (!compiles("#include <stdio.h>"))
    return advice("gcc, SUNDIALS and KLU", "build-essential libsundials-dev libsuitesparse-dev");
  if (!compiles("#include <cvode/cvode.h>"))
    return advice("SUNDIALS and KLU", "libsundials-dev libsuitesparse-dev");
  if (!compiles("#include <klu.h>")) return advice("KLU", "libsuitesparse-dev");
  const supported = 'SUNDIALS_VERSION_MAJOR == 6 && SUNDIALS_VERSION_MINOR >= 2, ""';
  if (!compiles(`#include <cvode/cvode.h>\n_Static_assert(${supported});`))
    return advice("SUNDIALS 6, from 6.2 on", "libsundials-dev");
  return undefined;
}

/** The path of the driver for a model, which is compiled unless the cache has it. */
export function buildDriver(modelHeader: string): string {
  const libraries = LIBRARIES[cvodeLibrary().build];
  // The processor counts, because of -march=native.
  const inputs = [
    modelHeader,
    SOURCES.map((name) => readFileSync(join(HERE, name), "utf8")),
    FLAGS,
    libraries,
    cpus()[0]?.model,
  ];
  const hash = createHash("sha256").update(JSON.stringify(inputs)).digest("hex");
  const folder = join(CACHE, hash.slice(0, 16));
  const driver = join(folder, "driver");
  if (existsSync(driver)) return driver;

  const missing = missingForCvode();
  if (missing) throw new Error(missing);
  mkdirSync(folder, { recursive: true });
  // Files appear whole or not at all, so that an interrupted or a concurrent build cannot spoil
  // the cache.
  const draft = join(folder, `draft-${process.pid}`);
  writeFileSync(draft, modelHeader);
  renameSync(draft, join(folder, "model.h"));
  execFileSync(
    "gcc",
    [...FLAGS, `-I${folder}`, join(HERE, "driver.c"), "-o", draft, ...libraries],
    { stdio: "pipe", encoding: "utf8" },
  );
  renameSync(draft, driver);
  return driver;
}
