// What is kept of Fortran, C or Matlab code: what each statement could do to the result.
import type { Excerpt } from "../excerpt.js";

export interface Assignment extends Excerpt {
  readonly kind: "assignment";
  readonly name: string;
  readonly index?: string;
  readonly value: Excerpt;
  /** Whether it is the value of a PARAMETER. */
  readonly isConstant?: boolean;
}

export interface Declaration extends Excerpt {
  readonly kind: "declaration";
  readonly name: string;
  /** An array or a structure is an aggregate. */
  readonly type: "integer" | "aggregate" | "other";
}

export interface If extends Excerpt {
  readonly kind: "if";
  readonly condition: Excerpt;
  readonly ifTrue: readonly Statement[];
  readonly ifFalse: readonly Statement[];
}

/** Statements that may run any number of times: a loop, a SELECT, or the preprocessor's #if. */
export interface Block extends Excerpt {
  readonly kind: "block";
  readonly body: readonly Statement[];
}

export interface Call extends Excerpt {
  readonly kind: "call";
  readonly name: string;
  readonly args: readonly string[];
}

export type Statement =
  | Assignment
  | Declaration
  | If
  | Block
  | Call
  | (Excerpt & { readonly kind: "use"; readonly name: string })
  | (Excerpt & { readonly kind: "return" | "other" });

/** A function, or a subroutine. Its text is its first line. */
export interface Routine extends Excerpt {
  readonly name: string;
  readonly parameters: readonly string[];
  /** The variable that holds a function's value. */
  readonly result: string | undefined;
  readonly body: readonly Statement[];
}

export interface Code {
  /** Those outside any routine. */
  readonly statements: readonly Statement[];
  readonly routines: readonly Routine[];
}

/** The statements, and all that are inside them. */
export function* allOf(statements: readonly Statement[]): Generator<Statement> {
  const waiting = statements.toReversed();
  for (let statement = waiting.pop(); statement; statement = waiting.pop()) {
    yield statement;
    let inner = statement.kind === "block" ? statement.body : [];
    if (statement.kind === "if") inner = [...statement.ifTrue, ...statement.ifFalse];
    for (const each of inner.toReversed()) waiting.push(each);
  }
}
