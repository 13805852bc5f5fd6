// Statements that hold no others. Fortran, C and Matlab write them nearly alike.
import { cutAt, outsideBrackets, part, type Excerpt } from "../excerpt.js";
import type { Assignment, Declaration, Statement } from "./syntax.js";

const ASSIGNMENT = /^([a-z_][\w%]*)\s*(?:[([]([^=]*)[)\]]\s*)?([-+*/]?)=(?!=)/i;
const STARTS_WITH_CONDITION = /^(?:else\s*)?(?:if|for|while|where|forall|switch)\s*\(/i;
const TYPE =
  /^(?:(?:real|kpp_real|integer|logical|character|complex|double|precision|parameter|float|int|long|const|static|extern|(?:type|class)(?=\s*\())\b\s*(?:\*\s*\d+\s*)?)+/i;
const WITHOUT_EFFECT =
  /^(?:module|end|contains|implicit|public|private|save|intrinsic|external|common|dimension|global|type|continue|case|elsewhere|print|write|format|f?printf|disp)\b|^#\s*(?:else|elif|pragma|include\s*<)/i;

export function isAssignment(text: string): boolean {
  return ASSIGNMENT.test(text) && !STARTS_WITH_CONDITION.test(text);
}

function assignmentIn(statement: Excerpt): Assignment | undefined {
  if (!isAssignment(statement.text)) return undefined;
  const [head, name, index, operator] = ASSIGNMENT.exec(statement.text) as RegExpExecArray;
  const value = part(statement, head.length);
  // `k *= 2` becomes `k = k * (2)`.
  const text = operator ? `${head.slice(0, -2)} ${operator} (${value.text})` : value.text;
  return {
    ...statement,
    kind: "assignment",
    name,
    index: index?.trim(),
    value: { ...value, text },
  };
}

/** What is in the first brackets of a statement, and what follows them. */
export function bracketed(statement: Excerpt): [inside: Excerpt, after: Excerpt] {
  const { text } = statement;
  const [end = text.length] = outsideBrackets(text, ")");
  return [part(statement, text.indexOf("(") + 1, end), part(statement, end + 1)];
}

export function itemsIn(list: Excerpt): Excerpt[] {
  return list.text === "" ? [] : cutAt(list, outsideBrackets(list.text, ","));
}

/** The list of names in a declaration that starts with `type`. */
function declaredIn(statement: Excerpt, type: string): Excerpt {
  const colons = statement.text.indexOf("::");
  if (colons !== -1) return part(statement, colons + 2);
  const rest = part(statement, type.length);
  if (!rest.text.startsWith("(")) return rest;
  const [inside, after] = bracketed(rest);
  return /^parameter/i.test(type) ? inside : after;
}

function typeOf(attributes: string, item: string): Declaration["type"] {
  if (/^(?:type|class)\b|\bdimension\b/i.test(attributes) || /^\*|^\w+\s*[([]/.test(item))
    return "aggregate";
  return /^(?:(?:const|static)\s+)*(?:integer|int|long(?!\s+double))\b/i.test(attributes)
    ? "integer"
    : "other";
}

/** The integers that index the photolysis rates share those rates' names. */
function isPhotolysisIndex(item: string, type: string): boolean {
  return /^j_/i.test(item) && /=\s*\d+$/.test(item) && !/real|double|float/i.test(type);
}

function declarationsIn(statement: Excerpt, type: string): Statement[] {
  const attributes = statement.text.includes("::") ? statement.text.split("::", 1)[0] : type;
  const isConstant = /\b(?:parameter|const)\b/i.test(attributes);
  const statements: Statement[] = [];
  for (const item of itemsIn(declaredIn(statement, type))) {
    const name = /[a-z_]\w*/i.exec(item.text)?.[0];
    if (name === undefined || isPhotolysisIndex(item.text, type)) continue;
    if (!/^parameter/i.test(type))
      statements.push({ ...item, kind: "declaration", name, type: typeOf(attributes, item.text) });
    const assignment = assignmentIn(item);
    if (assignment) statements.push({ ...assignment, isConstant });
  }
  return statements;
}

export function simpleStatements(statement: Excerpt): Statement[] {
  const { text } = statement;
  const assignment = assignmentIn(statement);
  if (assignment) return [assignment];
  const type = TYPE.exec(text)?.[0];
  if (type) return declarationsIn(statement, type);
  const [, verb, name] = /^(call|use)\b(?:.*::)?\s*(\w+)/i.exec(text) ?? [];
  if (verb?.toLowerCase() === "use") return [{ ...statement, kind: "use", name }];
  if (verb) {
    const args = text.includes("(") ? itemsIn(bracketed(statement)[0]) : [];
    return [{ ...statement, kind: "call", name, args: args.map((arg) => arg.text) }];
  }
  if (/^return$/i.test(text)) return [{ ...statement, kind: "return" }];
  return text === "" || WITHOUT_EFFECT.test(text) ? [] : [{ ...statement, kind: "other" }];
}
