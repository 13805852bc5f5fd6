// An ESLint rule. The usual plugins pass over `import type`, but a reader has to follow those too.
import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import ts from "typescript";

/** By file: when it was last changed, and what it imported then. */
const known = new Map();

/** The file that a relative import names. TypeScript's are written with the ending .js. */
function fileFor(specifier, importer) {
  if (!specifier.startsWith(".")) return undefined;
  const named = resolve(dirname(importer), specifier);
  return [named.replace(/\.js$/, ".ts"), named].find(existsSync);
}

function importsIn(text, file) {
  const { importedFiles } = ts.preProcessFile(text);
  const imports = importedFiles.map(({ fileName, pos }) => ({
    file: fileFor(fileName, file),
    pos,
  }));
  return imports.filter(({ file }) => file !== undefined);
}

function filesImportedBy(file) {
  const changed = statSync(file).mtimeMs;
  if (known.get(file)?.changed !== changed) {
    const imports = importsIn(readFileSync(file, "utf8"), file);
    known.set(file, { changed, files: imports.map(({ file }) => file) });
  }
  return known.get(file).files;
}

/** A chain of imports from one file to another, if there is one. */
function chainOf(from, to, seen) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of filesImportedBy(from)) {
    const rest = chainOf(next, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

export const noImportCycles = {
  meta: { type: "problem", messages: { cycle: "This import leads back here: {{chain}}." } },
  create: (context) => ({
    Program() {
      const { filename, sourceCode, cwd } = context;
      for (const { file, pos } of importsIn(sourceCode.text, filename)) {
        const files = chainOf(file, filename, new Set());
        if (!files) continue;
        const chain = files.map((link) => relative(cwd, link)).join(" → ");
        context.report({
          loc: sourceCode.getLocFromIndex(pos),
          messageId: "cycle",
          data: { chain },
        });
      }
    },
  }),
};
