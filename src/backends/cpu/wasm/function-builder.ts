import { OPCODE, type ValueType } from "./codes.js";
import { SharedValue, list, unsigned, withSize, type Code } from "./encoding.js";
import { localAt, type Local } from "./instructions.js";

/** Hands out the locals of one function, and encodes its body with their declarations. */
export class FunctionBuilder {
  readonly parameters: readonly Local[];
  /** The type of each local. The parameters come first. */
  private readonly types: ValueType[] = [];

  constructor(parameterTypes: readonly ValueType[]) {
    this.parameters = parameterTypes.map((type) => this.local(type));
  }

  /** A new local, which starts at zero. */
  local(type: ValueType): Local {
    return localAt(this.#nextIndex(type));
  }

  /**
   * A value that is computed once, at its first use. That use must lie outside any branch, and
   * before its operands change in memory.
   */
  share(type: ValueType, value: Code): Code {
    return new SharedValue(value, unsigned(this.#nextIndex(type)));
  }

  /** A value that is computed once, by a statement that is appended to `statements` here. */
  assign(statements: Code[], type: ValueType, value: Code): Code {
    const local = this.local(type);
    statements.push(local.set(value));
    return local.get;
  }

  encode(body: Code): Code {
    // The format declares locals in runs of one type. Here each is a run of its own.
    const runLength = 1;
    const locals = this.types.slice(this.parameters.length).map((type) => [runLength, type]);
    return withSize([list(locals), body, OPCODE.end]);
  }

  #nextIndex(type: ValueType): number {
    this.types.push(type);
    return this.types.length - 1;
  }
}
