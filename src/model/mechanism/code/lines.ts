// Cuts Fortran, C or Matlab code into statements, without comments and with continued lines joined.
import { blank, cutAt, outsideBrackets, type Excerpt } from "../excerpt.js";

export type Language = "F90" | "F77" | "C" | "MATLAB";

/** A line without its comment, and how it joins its neighbours. */
interface Line {
  readonly code: string;
  readonly continues?: boolean;
  readonly isContinuation?: boolean;
}

export const INCLUDE = /^(?:#\s*)?include\s*["']([^"']+)["']/i;

/** Also empties quoted text, in which a comment's mark means nothing. */
function withoutComment(line: string, mark: string): string {
  const include = INCLUDE.exec(line.trim());
  if (include) return include[0];
  return line
    .replace(/"[^"]*"|'[^']*'/g, '""')
    .split(mark, 1)[0]
    .trim();
}

const LINE_READERS: Record<Exclude<Language, "C">, (line: string) => Line> = {
  F90(line) {
    const code = withoutComment(line, "!");
    // A leading & resumes in the middle of a word; without one, the line break is a blank.
    return {
      code: (code.startsWith("&") ? code.slice(1) : ` ${code}`).replace(/&$/, ""),
      continues: code.endsWith("&"),
    };
  },
  F77(line) {
    const isContinuation = /^ {5}[^\s0!]/.test(line);
    return {
      code: /^[c*]/i.test(line) ? "" : withoutComment(isContinuation ? line.slice(6) : line, "!"),
      isContinuation,
    };
  },
  MATLAB(line) {
    const [code, ...rest] = withoutComment(line, "%").split("...");
    return { code: ` ${code}`, continues: rest.length > 0 };
  },
};

function byLines({ file, line, text }: Excerpt, read: (line: string) => Line): Excerpt[] {
  const joined: { file: string; line: number; text: string }[] = [];
  let open = false;
  text.split("\n").forEach((raw, i) => {
    const { code, continues = false, isContinuation = false } = read(raw);
    if (code.trim() === "") return;
    if ((open || isContinuation) && joined.length > 0) joined[joined.length - 1].text += code;
    else joined.push({ file, line: line + i, text: code });
    open = continues;
  });
  return joined.flatMap((statement) => cutAt(statement, outsideBrackets(statement.text, ";")));
}

const C_COMMENT_OR_STRING = /\/\*[^]*?(?:\*\/|$)|\/\/.*|"(?:[^"\\\n]|\\.)*"?/g;

/** Each brace becomes a statement of its own, and so does each line for the preprocessor. */
function bySemicolons(code: Excerpt): Excerpt[] {
  const text = code.text
    .replace(C_COMMENT_OR_STRING, blank)
    .replace(/^[ \t]*#.*/gm, "$&;")
    .replace(/[{}]/g, ";$&;");
  return cutAt({ ...code, text }, outsideBrackets(text, ";"));
}

export function statementsOf(code: Excerpt, language: Language): Excerpt[] {
  const statements = language === "C" ? bySemicolons(code) : byLines(code, LINE_READERS[language]);
  return statements.filter(({ text }) => text !== "");
}
