// Numbers that a study writes as expressions in its model's constants, such as `50*ppb`.
import { InputError, show } from "../model/errors.js";
import { schedule, type Node } from "../model/expressions/graph.js";
import { parseExpression } from "../model/expressions/parse.js";
import { evaluatorOf, programFor } from "../model/expressions/program.js";
import { tokenize } from "../model/expressions/tokens.js";
import { strictlyWithinTables } from "../model/safeguards/tables.js";
import type { Expression, Model } from "../model/spec.js";
import { systemOf } from "../model/system/system.js";

/** What is being evaluated. */
interface Subject {
  readonly text: string;
  readonly place: string;
  /** The input that it is for. There, that name means the model's own value. */
  readonly input: string;
}

/**
 * A parameter stands for the value that the study sets, or else the model's, and a state for its
 * initial value.
 */
export class Constants {
  private readonly settled = new Map<string, number>();
  private readonly open = new Set<string>();

  /** `varying` are the inputs that differ between members, and so are no constants. */
  constructor(
    private readonly model: Model,
    private readonly set: ReadonlyMap<string, Expression> = new Map(),
    private readonly varying: ReadonlySet<string> = new Set(),
  ) {}

  valueOf(subject: Subject): number {
    const { graph, scope, functions } = systemOf(this.model).equations;
    const source = tokenize(subject.text, subject.place);
    return this.#evaluate(parseExpression(source, graph, scope, functions), subject);
  }

  /** The value that is set for an input. */
  setFor(input: string): number {
    const text = this.set.get(input);
    if (typeof text !== "string") return text as number;
    const place = `set.${input}`;
    if (this.open.has(input))
      throw new InputError(place, `the values of ${[...this.open].join(" and ")} need each other.`);
    this.open.add(input);
    const value = this.settled.get(input) ?? this.valueOf({ text, place, input });
    this.open.delete(input);
    if (!Number.isFinite(value))
      throw new InputError(place, `${show(text)} must be a finite number, but is ${value}.`);
    this.settled.set(input, value);
    return value;
  }

  #evaluate(node: Node, subject: Subject): number {
    const { parameters, states, spec } = this.model;
    const { graph, initial, followers } = systemOf(this.model).equations;
    const p = Object.values(spec.parameters ?? {});
    const y = new Float64Array(states.length);
    for (const part of schedule([node])) {
      const { op, value: i } = part;
      const followed = followers.find(({ target }) => target === part)?.value;
      if (op === "time")
        throw new InputError(subject.place, `${show(subject.text)} changes with time.`);
      if (op === "parameter")
        p[i] =
          this.#studysValue(parameters[i], subject) ??
          (followed ? this.#evaluate(followed, subject) : p[i]);
      if (op === "state")
        y[i] =
          this.#studysValue(states[i], subject) ?? this.#evaluate(followed ?? initial[i], subject);
    }
    const value = new Float64Array(1);
    evaluatorOf(programFor(strictlyWithinTables(graph, [node])))(0, y, p, value);
    return value[0];
  }

  /** Nothing where the model's own value holds. */
  #studysValue(name: string, { text, place, input }: Subject): number | undefined {
    if (name === input) return undefined;
    if (this.varying.has(name))
      throw new InputError(
        place,
        `${show(text)} depends on ${name}, which differs between members. ` +
          "Write the expression in the model, where each member gets its own value.",
      );
    return this.set.has(name) ? this.setFor(name) : undefined;
  }
}
