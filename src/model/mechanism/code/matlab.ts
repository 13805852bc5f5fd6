// The structure of Matlab code.
import { part, type Excerpt } from "../excerpt.js";
import { bracketed, isAssignment, itemsIn, simpleStatements } from "./simple.js";
import type { Code } from "./syntax.js";
import { CodeTree } from "./tree.js";

const FUNCTION = /^function\b[\s[]*(\w+)[\s\]]*=\s*(\w+)\s*/;

function openFunction(tree: CodeTree, statement: Excerpt): void {
  // A function needs no `end` before the next.
  tree.closeRoutine();
  const [head = "", result, name = ""] = FUNCTION.exec(statement.text) ?? [];
  const parameters = itemsIn(bracketed(part(statement, head.length))[0]).map(({ text }) => text);
  tree.openRoutine({ ...statement, name, parameters, result });
}

function openBranch(tree: CodeTree, statement: Excerpt, word: string): void {
  const rest = part(statement, word.length);
  const [inside, after] = bracketed(rest);
  const holdsStatement = rest.text.startsWith("(") && isAssignment(after.text);
  const condition = holdsStatement ? inside : rest;
  if (word === "if") tree.openIf(statement, condition);
  else tree.otherwise(statement, condition);
  if (holdsStatement) tree.add(simpleStatements(after));
}

export function readMatlab(lines: readonly Excerpt[]): Code {
  const tree = new CodeTree();
  for (const statement of lines.flatMap(itemsIn)) {
    const [word] = /^\w*/.exec(statement.text) as RegExpExecArray;
    if (word === "function") {
      openFunction(tree, statement);
    } else if (word === "if" || word === "elseif") {
      openBranch(tree, statement, word);
    } else if (word === "else") {
      tree.otherwise(statement);
      tree.add(simpleStatements(part(statement, word.length)));
    } else if (["for", "while", "switch", "try"].includes(word)) {
      tree.openBlock(statement);
    } else if (word === "end") {
      if (tree.isInBlock) tree.close();
      else tree.closeRoutine();
    } else {
      tree.add(simpleStatements(statement));
    }
  }
  return tree.finish();
}
