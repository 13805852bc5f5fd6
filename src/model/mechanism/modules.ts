// The Fortran files of a mechanism: those that its model lists, and those that its code USEs.
import { readCode } from "./code/read-code.js";
import { allOf, type Code, type Statement } from "./code/syntax.js";
import type { FileFinder } from "./files.js";
import type { Mechanism } from "./mechanism.js";

export interface Module extends Code {
  readonly file: string;
  /** Whether the mechanism or its model names it, and not only another module. */
  readonly isNamed: boolean;
}

function statementsIn({ statements, routines }: Code): Statement[] {
  return [...statements, ...routines.flatMap(({ body }) => body)];
}

/** Those that only other modules use come first. */
export function modulesOf(
  { atStart, withRates, routines }: Mechanism,
  listed: readonly Module[],
  finder: FileFinder,
): Module[] {
  const modules = new Map(listed.map((module) => [module.file, module]));
  const sought = new Set<string>();
  function addUsedBy(statements: readonly Statement[], isNamed: boolean): void {
    for (const statement of allOf(statements)) {
      if (statement.kind !== "use" || sought.has(statement.name)) continue;
      const { name } = statement;
      sought.add(name);
      const stems = [name, name.toLowerCase()];
      const names = stems.flatMap((stem) => [`${stem}.f90`, `${stem}.F90`]);
      const source = finder.find(names, statement);
      if (!source || modules.has(source.file)) continue;
      modules.set(source.file, { ...readCode(source, "F90", finder), file: source.file, isNamed });
    }
  }
  addUsedBy([...atStart, ...withRates], true);
  addUsedBy(statementsIn({ statements: [], routines }), false);
  // The map grows while it is walked.
  for (const module of modules.values()) addUsedBy(statementsIn(module), false);
  return [...modules.values()].sort((a, b) => Number(a.isNamed) - Number(b.isNamed));
}
