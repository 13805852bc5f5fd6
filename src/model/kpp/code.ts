// Sorts the statements of inline code, or of a Fortran file, by what they could do to the result.
// Nothing is executed.
import { cutAt, part, type Excerpt } from "./excerpt.js";
import { outsideBrackets, statementsOf, type Language } from "./statements.js";

/** What one statement does. */
export type Action = Excerpt & {
  /** Whether it is inside a condition or a loop. */
  readonly conditional: boolean;
} & (
    | {
        readonly kind: "assignment";
        readonly name: string;
        readonly index: string | undefined;
        readonly value: Excerpt;
      }
    | { readonly kind: "call" | "use"; readonly name: string }
    | { readonly kind: "other" }
  );

export interface Code {
  /** The actions outside any routine. */
  readonly actions: readonly Action[];
  /** The actions of each subroutine that has no arguments, by its name in small letters. */
  readonly subroutines: ReadonlyMap<string, readonly Action[]>;
}

const ASSIGNMENT = /^([a-z_]\w*)\s*(?:[([]([^=]*)[)\]]\s*)?([-+*/]?)=(?!=)/i;
const DECLARATION =
  /^(?:(?:real|integer|logical|character|complex|double|precision|parameter|float|int|long|const|static|extern)\b\s*(?:\*\s*\d+\s*)?)+/i;
const SUBROUTINE = /^subroutine\s+(\w+)\s*(?:\(\s*\))?$/i;
/**
 * What is between these and their ends counts only where it is called or used, and that is reported
 * there.
 */
const OPENS_ROUTINE =
  /^(?!end\b)(?:[\w*(), =]{0,80}\s)?(?:function|subroutine)\s+\w|^interface\b|^type\b(?!\s*\()/i;
const CLOSES_ROUTINE = /^end(?:\s*(?:function|subroutine|interface|type)\b|$)/i;
const CONDITION = /^(?:\w+\s*:\s*)?(?:else\s*)?(?:if|for|while|where|forall|switch)\s*\(/i;
const WITHOUT_EFFECT =
  /^(?:module|end|contains|implicit|public|private|save|intrinsic|external|common|dimension|global|type|continue|case|print|write|format|f?printf|disp)\b|^#\s*(?:else|elif|pragma|include\s*<)/i;

/** The statements that open and close a condition or a loop. */
interface BlockSyntax {
  readonly opens: RegExp;
  readonly closes: RegExp;
}

const FORTRAN_BLOCK: BlockSyntax = {
  opens: /^(?:\w+\s*:\s*)?(?:if\s*\(.*\)\s*then$|do\b|select\s*case\b)|^#\s*if/i,
  closes: /^end\s*(?:if|do|select)\b|^#\s*endif/i,
};
const BLOCKS: Record<Language, BlockSyntax> = {
  F90: FORTRAN_BLOCK,
  F77: FORTRAN_BLOCK,
  C: { opens: /^\{|^#\s*if/, closes: /^\}|^#\s*endif/ },
  MATLAB: { opens: /^(?:if|for|while|switch)\b(?!.*\bend$)/, closes: /^end$/ },
};

function assignmentIn(statement: Excerpt, conditional: boolean): Action | undefined {
  const match = ASSIGNMENT.exec(statement.text);
  if (!match || CONDITION.test(statement.text)) return undefined;
  const [head, name, index, operator] = match;
  const value = part(statement, head.length);
  // `k *= 2` becomes `k = k * (2)`.
  const text = operator ? `${head.slice(0, -2)} ${operator} (${value.text})` : value.text;
  return {
    ...statement,
    conditional,
    kind: "assignment",
    name,
    index: index?.trim(),
    value: { ...value, text },
  };
}

/** The list of names in a declaration that starts with `type`. */
function declaredIn(statement: Excerpt, type: string): Excerpt {
  const { text } = statement;
  const colons = text.indexOf("::");
  if (colons !== -1) return part(statement, colons + 2);
  const isInBrackets = /^parameter/i.test(type);
  if (isInBrackets) return part(statement, type.length + 1, text.length - 1);
  return part(statement, type.length);
}

/**
 * The values that a declaration gives. The integers that index the photolysis rates share those
 * rates' names, and are left out.
 */
function initialisersIn(statement: Excerpt, type: string, conditional: boolean): Action[] {
  const list = declaredIn(statement, type);
  const items = cutAt(list, outsideBrackets(list.text, ","));
  const isPhotolysisIndex = ({ text }: Excerpt): boolean =>
    /^j_/i.test(text) && /=\s*\d+$/.test(text) && !/real|double|float/i.test(type);
  return items
    .filter((item) => !isPhotolysisIndex(item))
    .flatMap((item) => assignmentIn(item, conditional) ?? []);
}

/** The length of the `if (...)`, `else` or the like that a statement starts with, or 0. */
function conditionLength(text: string): number {
  if (CONDITION.test(text)) return (outsideBrackets(text, ")")[0] ?? -1) + 1;
  return /^else(?:where|if)?\b/i.exec(text)?.[0].length ?? 0;
}

function actionsIn(whole: Excerpt, inBlock: boolean): Action[] {
  const start = conditionLength(whole.text);
  const statement = part(whole, start);
  const conditional = inBlock || start > 0;
  const { text } = statement;
  const assignment = assignmentIn(statement, conditional);
  if (assignment) return [assignment];
  const type = DECLARATION.exec(text)?.[0];
  if (type) return initialisersIn(statement, type, conditional);
  const [, verb, name] = /^(call|use)\b(?:.*::)?\s*(\w+)/i.exec(text) ?? [];
  if (verb)
    return [{ ...statement, conditional, kind: verb.toLowerCase() as "call" | "use", name }];
  return /^(then)?$/i.test(text) || WITHOUT_EFFECT.test(text)
    ? []
    : [{ ...statement, conditional, kind: "other" }];
}

export function readCode(source: Excerpt, language: Language): Code {
  const { opens, closes } = BLOCKS[language];
  const isFortran = language.startsWith("F");
  const subroutines = new Map<string, Action[]>();
  /** The actions outside any routine, and then those of each open one. */
  const routines: Action[][] = [[]];
  /**
   * For each open block, the label of the statement that closes it, if it is a loop of Fortran 77's
   * kind.
   */
  const blocks: (string | undefined)[] = [];
  for (const labelled of statementsOf(source, language)) {
    const label = isFortran ? /^\d+\b/.exec(labelled.text)?.[0] : undefined;
    const statement = part(labelled, label?.length ?? 0);
    const { text } = statement;
    if (closes.test(text)) {
      blocks.pop();
    } else if (opens.test(text)) {
      blocks.push(/^do\s+(\d+)/i.exec(text)?.[1]);
    } else if (isFortran && CLOSES_ROUTINE.test(text)) {
      if (routines.length > 1) routines.pop();
    } else if (isFortran && OPENS_ROUTINE.test(text) && !ASSIGNMENT.test(text)) {
      const name = SUBROUTINE.exec(text)?.[1];
      const body: Action[] = [];
      if (name) subroutines.set(name.toLowerCase(), body);
      routines.push(body);
    } else {
      const current = routines[routines.length - 1];
      for (const action of actionsIn(statement, blocks.length > 0)) current.push(action);
    }
    while (label !== undefined && blocks.at(-1) === label) blocks.pop();
  }
  return { actions: routines[0], subroutines };
}
