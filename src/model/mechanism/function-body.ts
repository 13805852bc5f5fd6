// The body of a function as a history of its local variables.
import { show } from "../errors.js";
import { LIMITS } from "../limits.js";
import { allOf, type Routine, type Statement } from "./code/syntax.js";
import { LimitError, MechanismError, type Excerpt } from "./excerpt.js";
import { END, History, type Version } from "./history.js";
import { referenceTo } from "./reference.js";

// A RETURN inside a condition keeps the result in one variable, and says so in another. No name of
// Fortran's starts like these.
const KEPT = "_result";
const HAS_RETURNED = "_returned";

export interface FunctionBody {
  readonly locals: History;
  readonly value: Version;
}

function untranslatable(statement: Excerpt, what: string): MechanismError {
  return new MechanismError(statement, `${show(statement.text.replace(/\s+/g, " "))} ${what}.`);
}

class BodyReader {
  readonly locals = new History();
  private readonly returnsEarly: boolean;

  constructor(
    private readonly routine: Routine,
    private readonly result: string,
    private readonly isGlobal: (name: string) => boolean,
  ) {
    const inner = allOf(routine.body.filter(({ kind }) => kind !== "return"));
    this.returnsEarly = [...inner].some(({ kind }) => kind === "return");
    for (const name of [...routine.parameters, result])
      this.locals.declare({ ...routine, kind: "declaration", name, type: "other" });
  }

  read(): Version {
    const { routine, returnsEarly } = this;
    if (returnsEarly) for (const name of [KEPT, HAS_RETURNED]) this.#set(name, "0", routine);
    this.#follow(routine.body);
    if (returnsEarly) this.#keepResult(routine);
    const value = this.locals.before(returnsEarly ? KEPT : this.result.toLowerCase(), END);
    if (!value) throw new MechanismError(routine, `it never sets ${this.result}.`);
    return value;
  }

  #follow(statements: readonly Statement[]): void {
    for (const statement of statements) {
      if (this.locals.now > LIMITS.statements)
        throw new LimitError(
          statement,
          `here the code passes ${LIMITS.statements} statements, which is the limit.`,
        );
      if (statement.kind !== "return") {
        this.#take(statement);
        continue;
      }
      if (this.locals.isInBranch) this.#keepResult(statement);
      return;
    }
  }

  #take(statement: Statement): void {
    const { locals } = this;
    if (statement.kind === "declaration") {
      locals.declare(statement);
    } else if (statement.kind === "if") {
      locals.branch(
        statement.condition,
        () => this.#follow(statement.ifTrue),
        () => this.#follow(statement.ifFalse),
      );
    } else if (statement.kind === "assignment") {
      const { name, index } = statement;
      const target = referenceTo(name, index);
      const [stem] = name.split("%");
      const type = locals.typeOf(stem);
      const isPassedIn = this.routine.parameters.some(
        (one) => one.toLowerCase() === stem.toLowerCase(),
      );
      if (type ? type === "aggregate" && isPassedIn : target && this.isGlobal(target.name))
        throw untranslatable(statement, "changes a variable outside the function");
      if (target?.kind !== "variable" || (type === "aggregate" && target.name === name))
        throw untranslatable(statement, "does not set a single number");
      locals.assign(target, statement);
    } else if (statement.kind !== "use") {
      throw untranslatable(statement, "is neither an assignment nor an IF");
    }
  }

  /** Whatever follows then has no effect on the function's value. */
  #keepResult(place: Excerpt): void {
    this.#set(KEPT, `${HAS_RETURNED} ? ${KEPT} : ${this.result}`, place);
    this.#set(HAS_RETURNED, "1", place);
  }

  #set(name: string, text: string, place: Excerpt): void {
    this.locals.assign({ kind: "variable", name }, { value: { ...place, text } });
  }
}

/** Throws for a body that is more than assignments and conditions. */
export function functionBodyOf(
  routine: Routine,
  isGlobal: (name: string) => boolean,
): FunctionBody {
  const reader = new BodyReader(routine, routine.result as string, isGlobal);
  return { value: reader.read(), locals: reader.locals };
}
