// Inline code, or a Fortran file, as statements and routines. Nothing is executed.
import type { Excerpt } from "../excerpt.js";
import type { FileFinder } from "../files.js";
import { readC } from "./c.js";
import { readFortran } from "./fortran.js";
import { INCLUDE, statementsOf, type Language } from "./lines.js";
import { readMatlab } from "./matlab.js";
import type { Code } from "./syntax.js";

/** Fortran's statements, with those of each included file that is there in its place. */
function withIncludes(source: Excerpt, language: Language, finder: FileFinder): Excerpt[] {
  return statementsOf(source, language).flatMap((statement) => {
    const name = INCLUDE.exec(statement.text)?.[1];
    const included = name === undefined ? undefined : finder.find([name], statement);
    return included ? withIncludes(included, language, finder) : [statement];
  });
}

export function readCode(source: Excerpt, language: Language, finder: FileFinder): Code {
  if (language === "C") return readC(statementsOf(source, language));
  if (language === "MATLAB") return readMatlab(statementsOf(source, language));
  return readFortran(withIncludes(source, language, finder));
}

/** The form of Fortran that a file's name stands for, if any. */
export function fortranFormOf(path: string): Language | undefined {
  if (/\.f(90|95|03|08)$/i.test(path)) return "F90";
  return /\.f(or|77)?$/i.test(path) ? "F77" : undefined;
}
