// The sections of a model while a file is translated, and the element behind each entry.
import type { EventSpec, Expression, Reaction, SpeciesSpec } from "../spec.js";
import { expressionOf, type Formula } from "./formula.js";
import type { Element } from "./xml.js";

type OfExpressions = "follows" | "states" | "definitions" | "derivatives" | "functions";

export class Sections {
  readonly parameters = new Map<string, number>();
  readonly follows = new Map<string, Expression>();
  readonly states = new Map<string, Expression>();
  readonly definitions = new Map<string, Expression>();
  readonly derivatives = new Map<string, Expression>();
  readonly functions = new Map<string, Expression>();
  readonly species = new Map<string, SpeciesSpec>();
  readonly units = new Map<string, string>();
  readonly descriptions = new Map<string, string>();
  readonly reactions: Reaction[] = [];
  readonly events: EventSpec[] = [];
  readonly outputs: string[] = [];
  readonly internal: string[] = [];
  /** By the place that a fault in the entry would have, such as `states.A` or `events[2]`. */
  readonly origins = new Map<string, Element>();

  put(section: OfExpressions, name: string, value: Formula, origin: Element): void {
    this[section].set(name, expressionOf(value));
    this.origins.set(`${section}.${name}`, origin);
  }

  /** Unless it is a plain number, its default is worked out once the model is whole. */
  putParameter(name: string, value: Formula, origin: Element): void {
    const expression = expressionOf(value);
    this.parameters.set(name, typeof expression === "number" ? expression : 0);
    if (typeof expression !== "number") this.put("follows", name, value, origin);
  }

  has(name: string): boolean {
    return this.parameters.has(name) || this.states.has(name) || this.definitions.has(name);
  }

  /** All expressions that could call a function, run together by entry. */
  texts(): string[] {
    const { follows, states, definitions, derivatives, functions, reactions, events } = this;
    const tables = [follows, states, definitions, derivatives, functions];
    return [
      ...tables.flatMap((table) => Array.from(table.values(), String)),
      ...reactions.map(({ rate, scale }) => JSON.stringify([rate, scale])),
      ...events.map((event) => JSON.stringify(event)),
    ];
  }
}
