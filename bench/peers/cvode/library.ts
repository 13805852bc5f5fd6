// Which SUNDIALS the driver is linked with, and what this machine lacks for that.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { compiles } from "../build.js";
import { OPTIMISED_ARCHIVE } from "./optimised.js";

export const LIBRARIES = {
  installed: ["-lsundials_cvode", "-lsundials_sunlinsolklu"],
  optimised: [OPTIMISED_ARCHIVE, "-lklu"],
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
  if (!compiles("#include <stdio.h>"))
    return advice("gcc, SUNDIALS and KLU", "build-essential libsundials-dev libsuitesparse-dev");
  if (!compiles("#include <cvode/cvode.h>"))
    return advice("SUNDIALS and KLU", "libsundials-dev libsuitesparse-dev");
  if (!compiles("#include <suitesparse/klu.h>")) return advice("KLU", "libsuitesparse-dev");
  const supported = 'SUNDIALS_VERSION_MAJOR == 6 && SUNDIALS_VERSION_MINOR >= 2, ""';
  if (!compiles(`#include <cvode/cvode.h>\n_Static_assert(${supported});`))
    return advice("SUNDIALS 6, from 6.2 on", "libsundials-dev");
  return undefined;
}
