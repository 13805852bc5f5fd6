// The code of a mechanism's #INLINE blocks, by when KPP's program would run it.
import type { Language } from "../mechanism/code/lines.js";
import { readCode } from "../mechanism/code/read-code.js";
import type { Code } from "../mechanism/code/syntax.js";
import type { Excerpt } from "../mechanism/excerpt.js";
import type { FileFinder } from "../mechanism/files.js";
import type { Mechanism } from "../mechanism/mechanism.js";
import type { Remarks } from "../mechanism/remarks.js";

export interface InlineBlock extends Excerpt {
  /** In capitals, such as F90_INIT. */
  readonly type: string;
}

/** In the order of preference, each with what #LANGUAGE calls it. */
const LANGUAGES: readonly { readonly language: Language; readonly name: string }[] = [
  { language: "F90", name: "FORTRAN90" },
  { language: "F77", name: "FORTRAN77" },
  { language: "C", name: "C" },
  { language: "MATLAB", name: "MATLAB" },
];

const AT_START = ["GLOBAL", "DATA", "INIT"];
const WITH_RATES = ["RCONST_USE", "RCONST"];
const ROUTINES = ["RATES", "UTIL"];

const TYPES = LANGUAGES.flatMap(({ language }) =>
  [...AT_START, ...WITH_RATES, ...ROUTINES].map((kind) => `${language}_${kind}`),
);

/** `asked` is what #LANGUAGE names, in capitals. */
export function inlineCode(
  inline: readonly InlineBlock[],
  asked: string | undefined,
  finder: FileFinder,
  remarks: Remarks,
): Pick<Mechanism, "atStart" | "withRates" | "routines"> {
  for (const block of inline.filter(({ type }) => !TYPES.includes(type)))
    remarks.warn(block, `#INLINE ${block.type} was passed over: this type is not known.`);

  /** Mechanisms repeat a block for each language, and one of them counts. */
  function codeOf(kind: string): Code[] {
    const blocksIn = (language: Language): InlineBlock[] =>
      inline.filter(({ type }) => type === `${language}_${kind}`);
    const present = LANGUAGES.filter(({ language }) => blocksIn(language).length > 0);
    if (present.length === 0) return [];
    const { language } = LANGUAGES.find(({ name }) => name === asked) ?? present[0];
    const [first] = blocksIn(present[0].language);
    // Routines count only where they are called, which is reported there.
    if (blocksIn(language).length === 0 && !ROUTINES.includes(kind))
      remarks.warn(first, `#INLINE ${first.type} was passed over, because #LANGUAGE is ${asked}.`);
    return blocksIn(language).map((block) => readCode(block, language, finder));
  }

  const atStart = AT_START.flatMap(codeOf);
  const withRates = WITH_RATES.flatMap(codeOf);
  const ofRoutines = ROUTINES.flatMap(codeOf);
  // Beside its functions, a block of C may have their constants.
  const constants = ofRoutines
    .flatMap(({ statements }) => statements)
    .filter(({ kind }) => kind === "assignment" || kind === "use");
  return {
    atStart: [...constants, ...atStart.flatMap(({ statements }) => statements)],
    withRates: withRates.flatMap(({ statements }) => statements),
    routines: [...atStart, ...withRates, ...ofRoutines].flatMap(({ routines }) => routines),
  };
}
