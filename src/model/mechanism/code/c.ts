// The structure of C code.
import { LIMITS } from "../../limits.js";
import { LimitError, part, type Excerpt } from "../excerpt.js";
import { bracketed, itemsIn, simpleStatements } from "./simple.js";
import type { Code } from "./syntax.js";
import { CodeTree } from "./tree.js";

const FUNCTION = /^(?:(?:static|inline|const|double|float|int|long|KPP_REAL)\s+)+(\w+)\s*\(/;

class CReader {
  readonly tree = new CodeTree();
  /** Last first. Each brace is a statement. */
  private readonly waiting: Excerpt[];
  /** The name of the function that is open. */
  private result: string | undefined;

  constructor(statements: readonly Excerpt[]) {
    this.waiting = statements.toReversed();
  }

  readAll(): void {
    while (this.waiting.length > 0) this.#readOne(0);
  }

  private get next(): string {
    return this.waiting.at(-1)?.text ?? "";
  }

  #readOne(depth: number): void {
    const statement = this.waiting.pop();
    if (!statement) return;
    if (depth > LIMITS.expressionDepth)
      throw new LimitError(
        statement,
        `the code is nested more than ${LIMITS.expressionDepth} deep, which is the limit.`,
      );
    const { text } = statement;
    if (text === "{") this.#readToBrace(depth + 1);
    else if (/^#\s*if/.test(text)) this.tree.openBlock(statement);
    else if (/^#\s*endif/.test(text)) this.tree.close();
    else if (/^if\s*\(/.test(text)) this.#readIf(statement, depth + 1);
    else if (/^(?:(?:for|while|switch)\s*\(|do\b)/.test(text)) this.#readLoop(statement, depth + 1);
    else if (/^return\b/.test(text)) this.#readReturn(statement);
    else if (this.next === "{" && FUNCTION.test(text)) this.#readFunction(statement, depth + 1);
    else this.tree.add(simpleStatements(statement));
  }

  #readToBrace(depth: number): void {
    while (this.waiting.length > 0 && this.next !== "}") this.#readOne(depth);
    this.waiting.pop();
  }

  /** Reads the statement that starts with `rest`, or the next one if that is empty. */
  #readBody(rest: Excerpt, depth: number): void {
    if (rest.text !== "") this.waiting.push(rest);
    if (this.next !== "}") this.#readOne(depth);
  }

  #readIf(statement: Excerpt, depth: number): void {
    const [condition, rest] = bracketed(statement);
    this.tree.openIf(statement, condition);
    this.#readBody(rest, depth);
    if (/^else\b/.test(this.next)) {
      const otherwise = this.waiting.pop() as Excerpt;
      this.tree.otherwise(otherwise);
      this.#readBody(part(otherwise, "else".length), depth);
    }
    this.tree.close();
  }

  #readLoop(statement: Excerpt, depth: number): void {
    const isDo = statement.text.startsWith("do");
    this.tree.openBlock(statement);
    this.#readBody(isDo ? part(statement, "do".length) : bracketed(statement)[1], depth);
    if (isDo && /^while\b/.test(this.next)) this.waiting.pop();
    this.tree.close();
  }

  #readReturn(statement: Excerpt): void {
    const value = part(statement, "return".length);
    if (this.result)
      this.tree.add([{ ...statement, kind: "assignment", name: this.result, value }]);
    this.tree.add([{ ...statement, kind: "return" }]);
  }

  #readFunction(statement: Excerpt, depth: number): void {
    const [type, name] = FUNCTION.exec(statement.text) as RegExpExecArray;
    const declarations = itemsIn(bracketed(statement)[0])
      .flatMap(simpleStatements)
      .filter((inner) => inner.kind === "declaration");
    const parameters = declarations.map((declaration) => declaration.name);
    this.tree.openRoutine({ ...statement, name, parameters, result: name });
    this.tree.add(declarations);
    if (/^(?:\w+\s+)*int\s/.test(type))
      this.tree.add([{ ...statement, kind: "declaration", name, type: "integer" }]);
    this.result = name;
    this.#readOne(depth);
    this.result = undefined;
    this.tree.closeRoutine();
  }
}

export function readC(statements: readonly Excerpt[]): Code {
  const reader = new CReader(statements);
  reader.readAll();
  return reader.tree.finish();
}
