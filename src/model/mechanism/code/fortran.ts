// The structure of Fortran code, in free or fixed form.
import { part, type Excerpt } from "../excerpt.js";
import { bracketed, isAssignment, itemsIn, simpleStatements } from "./simple.js";
import type { Code } from "./syntax.js";
import { CodeTree } from "./tree.js";

const ROUTINE = /^(?!end\b)([\w*(), =]{0,80}[\s)])?(function|subroutine)\s+(\w+)\s*/i;
const ENDS_ROUTINE = /^end(?:\s*(?:function|subroutine)\b|$)/i;
/** What is between these and their ends only describes. */
const OPENS_DESCRIPTION = /^(?:abstract\s+)?interface\b|^type\b(?!\s*(?:is\s*)?\()/i;
const ENDS_DESCRIPTION = /^end\s*(?:interface|type)\b/i;
const OPENS_BLOCK = /^(?:do\b|select\s*(?:case|type)\b|associate\s*\(|block$|#\s*if)/i;
const ENDS_BLOCK = /^end\s*(?:if|do|select|where|forall|associate|block)\b|^#\s*endif/i;
/** A number, or the name of a construct. */
const LABEL = /^(?:(\d+)\b\s*)?(?:\w+\s*:(?!:))?/;

class FortranReader {
  readonly tree = new CodeTree();
  private descriptions = 0;
  /** The label that ends each open loop of Fortran 77's kind. */
  private readonly loopEnds: string[] = [];

  read(labelled: Excerpt): void {
    const [prefix, label] = LABEL.exec(labelled.text) as RegExpExecArray;
    const statement = part(labelled, prefix.length);
    const { text } = statement;
    if (ENDS_DESCRIPTION.test(text)) this.descriptions = Math.max(0, this.descriptions - 1);
    else if (OPENS_DESCRIPTION.test(text) && !isAssignment(text)) this.descriptions++;
    else if (this.descriptions === 0) this.#readStatement(statement);

    let isClosed = ENDS_BLOCK.test(text);
    while (label !== undefined && this.loopEnds.at(-1) === label) {
      this.loopEnds.pop();
      if (!isClosed) this.tree.close();
      isClosed = false;
    }
  }

  #readStatement(statement: Excerpt): void {
    const { tree } = this;
    const { text } = statement;
    if (isAssignment(text)) tree.add(simpleStatements(statement));
    else if (ENDS_BLOCK.test(text)) tree.close();
    else if (ENDS_ROUTINE.test(text)) tree.closeRoutine();
    else if (/^else\s*if\s*\(/i.test(text)) tree.otherwise(statement, bracketed(statement)[0]);
    else if (/^else\b(?!\s*where)/i.test(text)) tree.otherwise(statement);
    else if (/^(?:if|where|forall)\s*\(/i.test(text)) this.#readGuarded(statement);
    else if (OPENS_BLOCK.test(text)) this.#openBlock(statement);
    else if (ROUTINE.test(text)) this.#openRoutine(statement);
    else tree.add(simpleStatements(statement));
  }

  /** Either the first line of a block, or a condition with one statement after it. */
  #readGuarded(statement: Excerpt): void {
    const [condition, rest] = bracketed(statement);
    if (/^if/i.test(statement.text)) this.tree.openIf(statement, condition);
    else this.tree.openBlock(statement);
    if (/^(?:then)?$/i.test(rest.text)) return;
    this.tree.add(simpleStatements(rest));
    this.tree.close();
  }

  #openBlock(statement: Excerpt): void {
    const label = /^do\s+(\d+)/i.exec(statement.text)?.[1];
    if (label) this.loopEnds.push(label);
    this.tree.openBlock(statement);
  }

  #openRoutine(statement: Excerpt): void {
    const [head, type = "", word, name] = ROUTINE.exec(statement.text) as RegExpExecArray;
    const [list, after] = bracketed(part(statement, head.length));
    const parameters = itemsIn(list).map(({ text }) => text);
    const isFunction = word.toLowerCase() === "function";
    const result = isFunction
      ? (/\bresult\s*\(\s*(\w+)/i.exec(after.text)?.[1] ?? name)
      : undefined;
    this.tree.openRoutine({ ...statement, name, parameters, result });
    if (result && /\binteger\b/i.test(type))
      this.tree.add([{ ...statement, kind: "declaration", name: result, type: "integer" }]);
  }
}

export function readFortran(statements: readonly Excerpt[]): Code {
  const reader = new FortranReader();
  for (const statement of statements) reader.read(statement);
  return reader.tree.finish();
}
