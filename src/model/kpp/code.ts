// Sorts the statements of inline code, or of a Fortran file, by what they could do to the result. Nothing is executed.
import { cutAt, part, type Excerpt } from "./excerpt.js";
import { outsideBrackets, statementsOf, type Language } from "./statements.js";

export type Step = Excerpt & {
  /** Whether it is inside a condition or a loop. */
  readonly guarded: boolean;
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
  /** The steps outside any routine. */
  readonly steps: readonly Step[];
  /** The steps of each subroutine that has no arguments, by its name in small letters. */
  readonly subroutines: ReadonlyMap<string, readonly Step[]>;
}

const ASSIGNMENT = /^([a-z_]\w*)\s*(?:[([]([^=]*)[)\]]\s*)?([-+*/]?)=(?!=)/i;
const DECLARATION =
  /^(?:(?:real|integer|logical|character|complex|double|precision|parameter|float|int|long|const|static|extern)\b\s*(?:\*\s*\d+\s*)?)+/i;
const SUBROUTINE = /^subroutine\s+(\w+)\s*(?:\(\s*\))?$/i;
/** What is between these and their ends counts only where it is called or used, and that is reported there. */
const OPENS_ROUTINE =
  /^(?!end\b)(?:[\w*(), =]{0,80}\s)?(?:function|subroutine)\s+\w|^interface\b|^type\b(?!\s*\()/i;
const CLOSES_ROUTINE = /^end(?:\s*(?:function|subroutine|interface|type)\b|$)/i;
const GUARD = /^(?:\w+\s*:\s*)?(?:else\s*)?(?:if|for|while|where|forall|switch)\s*\(/i;
const HARMLESS =
  /^(?:module|end|contains|implicit|public|private|save|intrinsic|external|common|dimension|global|type|continue|case|print|write|format|f?printf|disp)\b|^#\s*(?:else|elif|pragma|include\s*<)/i;

const FORTRAN_BLOCK = [
  /^(?:\w+\s*:\s*)?(?:if\s*\(.*\)\s*then$|do\b|select\s*case\b)|^#\s*if/i,
  /^end\s*(?:if|do|select)\b|^#\s*endif/i,
] as const;
const BLOCKS: Record<Language, readonly [opens: RegExp, closes: RegExp]> = {
  F90: FORTRAN_BLOCK,
  F77: FORTRAN_BLOCK,
  C: [/^\{|^#\s*if/, /^\}|^#\s*endif/],
  MATLAB: [/^(?:if|for|while|switch)\b(?!.*\bend$)/, /^end$/],
};

function assignmentIn(statement: Excerpt, guarded: boolean): Step | undefined {
  const match = ASSIGNMENT.exec(statement.text);
  if (!match || GUARD.test(statement.text)) return undefined;
  const [head, name, index, operator] = match;
  const value = part(statement, head.length);
  const text = operator ? `${head.slice(0, -2)} ${operator} (${value.text})` : value.text;
  return {
    ...statement,
    guarded,
    kind: "assignment",
    name,
    index: index?.trim(),
    value: { ...value, text },
  };
}

/** The values that a declaration gives. The integers that index the photolysis rates share those rates' names, and are left out. */
function initialisersIn(statement: Excerpt, type: string, guarded: boolean): Step[] {
  const { text } = statement;
  const colons = text.indexOf("::");
  const list =
    colons !== -1
      ? part(statement, colons + 2)
      : /^parameter/i.test(type)
        ? part(statement, type.length + 1, text.length - 1)
        : part(statement, type.length);
  const steps = cutAt(list, outsideBrackets(list.text, ",")).flatMap(
    (item) => assignmentIn(item, guarded) ?? [],
  );
  return steps.filter(
    (step) =>
      !(/^j_/i.test(step.text) && /=\s*\d+$/.test(step.text) && !/real|double|float/i.test(type)),
  );
}

function stepsIn(whole: Excerpt, inBlock: boolean): Step[] {
  const guardEnd = GUARD.test(whole.text)
    ? (outsideBrackets(whole.text, ")")[0] ?? -1) + 1
    : (/^else(?:where|if)?\b/i.exec(whole.text)?.[0].length ?? 0);
  const [statement, guarded] = [part(whole, guardEnd), inBlock || guardEnd > 0];
  const { text } = statement;
  const assignment = assignmentIn(statement, guarded);
  if (assignment) return [assignment];
  const type = DECLARATION.exec(text)?.[0];
  if (type) return initialisersIn(statement, type, guarded);
  const [, verb, name] = /^(call|use)\b(?:.*::)?\s*(\w+)/i.exec(text) ?? [];
  if (verb) return [{ ...statement, guarded, kind: verb.toLowerCase() as "call" | "use", name }];
  return /^(then)?$/i.test(text) || HARMLESS.test(text)
    ? []
    : [{ ...statement, guarded, kind: "other" }];
}

export function readCode(source: Excerpt, language: Language): Code {
  const [opens, closes] = BLOCKS[language];
  const isFortran = language.startsWith("F");
  const subroutines = new Map<string, Step[]>();
  const routines: Step[][] = [[]];
  /** For each open block, the label of the statement that closes it, if it is a loop of Fortran 77's kind. */
  const blocks: (string | undefined)[] = [];
  for (const labelled of statementsOf(source, language)) {
    const label = isFortran ? /^\d+\b/.exec(labelled.text)?.[0] : undefined;
    const statement = part(labelled, label?.length ?? 0);
    const { text } = statement;
    if (closes.test(text)) blocks.pop();
    else if (opens.test(text)) blocks.push(/^do\s+(\d+)/i.exec(text)?.[1]);
    else if (isFortran && CLOSES_ROUTINE.test(text))
      routines.length = Math.max(1, routines.length - 1);
    else if (isFortran && OPENS_ROUTINE.test(text) && !ASSIGNMENT.test(text)) {
      const [name, steps]: [string | undefined, Step[]] = [SUBROUTINE.exec(text)?.[1], []];
      if (name) subroutines.set(name.toLowerCase(), steps);
      routines.push(steps);
    } else
      for (const step of stepsIn(statement, blocks.length > 0))
        routines[routines.length - 1].push(step);
    while (label !== undefined && blocks.at(-1) === label) blocks.pop();
  }
  return { steps: routines[0], subroutines };
}
