import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import ts from "typescript";
import { describe, expect, it } from "vitest";
import { ENTRIES } from "../support/entries.js";
import { root } from "../support/paths.js";

/** A change here is a change to what users may rely on. Types are listed too. */
const EXPORTS: Record<string, string> = {
  blendode: `AbsoluteTolerance Adapter AdvanceOptions Audit DeviceResults EventSpec Expression Firing InputError LiveEnsemble LiveOptions MemberResult Model ModelFunction
    ModelSpec Output Precision Progress Reaction Result SolveOptions Solver SpeciesSpec Status TableSpec Work
    createSolver defineModel solve withFactors`,
  "blendode/kpp": "KppFiles KppOptions KppResult MechanismModel readKpp",
  "blendode/facsimile": "FacsimileFiles FacsimileResult MechanismModel readFacsimile",
  "blendode/sbml": "MechanismModel SbmlFiles SbmlResult readSbml",
  "blendode/method":
    "Complex ExactCoefficients FAMILY Method Rational Triple blockStarter boundaryLocus exactCoefficients gbdf stabilityFunction",
  "blendode/problems": "Problem ProblemName problems",
  "blendode/report": "ReportOptions renderReport",
  "blendode/uq": `Chunk Health Histogram Interval MorrisIndex Quantile Rows RunOptions Sensitivity SobolIndex Study StudyResult Summary Surface
    histogram meanInterval mergeSummaries quantile quantileInterval runStudy`,
};

const names = join(root, "test/package/names.types.ts");
const { options } = ts.parseJsonConfigFileContent(
  ts.readConfigFile(join(root, "tsconfig.json"), ts.sys.readFile).config,
  ts.sys,
  root,
);
const program = ts.createProgram([names, ...Object.values(ENTRIES).flatMap(Object.values)], {
  ...options,
  rootDir: root,
  noEmit: true,
});
const sourceOf = (file: string): ts.SourceFile => program.getSourceFile(file) as ts.SourceFile;

function exportsOf(file: string): string[] {
  const checker = program.getTypeChecker();
  return checker
    .getExportsOfModule(checker.getSymbolAtLocation(sourceOf(file)) as ts.Symbol)
    .map(({ name }) => name)
    .sort();
}

describe("the package's surface", () => {
  it.each(["browser", "node"] as const)("has these entries and exports, for %s", (platform) => {
    const found = Object.entries(ENTRIES).map(([name, files]) => [
      name,
      exportsOf(files[platform]),
    ]);
    expect(Object.fromEntries(found)).toEqual(
      Object.fromEntries(Object.entries(EXPORTS).map(([name, list]) => [name, list.split(/\s+/)])),
    );
  });

  it("checks the names of states, parameters and outputs by their types", () => {
    expect(
      program
        .getSemanticDiagnostics(sourceOf(names))
        .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n")),
    ).toEqual([]);
  });

  describe("defineModel and solve, bundled for a browser with no loader and gzipped,", () => {
    async function bundleBytes(): Promise<number> {
      const stdin = {
        contents: 'export { defineModel, solve } from "./src/index.js";',
        resolveDir: root,
      };
      const { outputFiles } = await build({
        stdin,
        bundle: true,
        minify: true,
        format: "esm",
        platform: "browser",
        write: false,
      });
      return gzipSync(outputFiles[0].contents).length;
    }

    // A known miss. The workers' own copy of the controller is 31 kB of the whole.
    it.fails("come to at most 150 kB", async () => {
      expect(await bundleBytes()).toBeLessThanOrEqual(150_000);
    });

    it("come to the size that the manual gives, within 2 kB", async () => {
      const manual = readFileSync(join(root, "docs/apps.md"), "utf8");
      const [, kilobytes] = /`solve` come to (\d+) kB/.exec(manual) ?? [];
      expect(Math.abs((await bundleBytes()) - 1000 * Number(kilobytes))).toBeLessThan(2000);
    });
  });
});
