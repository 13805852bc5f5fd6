import { InputError } from "../errors.js";
import type { Callable } from "../expressions/functions.js";
import { Level, type Graph, type Node } from "../expressions/graph.js";
import { isComparison } from "../expressions/operations.js";
import { rewrite } from "../expressions/rewrite.js";
import type { EventSpec, Expression, ModelSpec } from "../spec.js";

/** `further` are functions that only this expression may call. */
export type Parse = (
  expression: Expression,
  place: string,
  further?: ReadonlyMap<string, Callable>,
) => Node;

/** The times at + n·every, for n = 0, 1, …, up to `until`. */
export type Series = readonly [at: Node, every: Node, until: Node];

export interface Assignment {
  /** A state or a parameter. */
  readonly target: Node;
  readonly value: Node;
}

/** An event, with its expressions in the graph. */
export interface ParsedEvent {
  readonly name: string | undefined;
  readonly place: string;
  /** 1 or 0. */
  readonly when: Node | undefined;
  readonly series: readonly Series[];
  readonly atStart: boolean;
  readonly persists: boolean;
  readonly delay: Node | undefined;
  readonly priority: Node | undefined;
  /** What it keeps from its trigger. */
  readonly kept: readonly Node[];
  /** The value of each assignment. It reads what was kept as further states, after the model's. */
  readonly values: readonly Node[];
  /** As if it fired at its trigger, which is enough to judge signs and sizes by. */
  readonly assignments: readonly Assignment[];
  readonly stops: boolean;
}

function seriesOf(
  { at = 0, every, until }: EventSpec,
  place: string,
  graph: Graph,
  parse: Parse,
): Series[] {
  function parseTime(expression: Expression | undefined, key: string): Node {
    if (expression === undefined) return graph.literal(Infinity);
    const node = parse(expression, `${place}.${key}`);
    if (node.level > Level.Member)
      throw new InputError(
        `${place}.${key}`,
        'a time may use parameters, but not t or states. For those, write a condition in "when".',
      );
    if (key === "every" && node.op === "literal" && !(node.value > 0))
      throw new InputError(`${place}.every`, `must be positive, but is ${node.value}.`);
    return node;
  }
  const interval = parseTime(every, "every");
  const last = parseTime(until, "until");
  const firsts =
    typeof at === "object"
      ? at.map((time, i) => parseTime(time, `at[${i}]`))
      : [parseTime(at, "at")];
  return firsts.map((first) => [first, interval, last]);
}

function truthOf(graph: Graph, condition: Node): Node {
  if (isComparison(condition.op)) return condition;
  return graph.apply("select", condition, graph.literal(1), graph.literal(0));
}

function assignmentsOf(
  { set = {} }: EventSpec,
  place: string,
  states: number,
  graph: Graph,
  parse: Parse,
): Pick<ParsedEvent, "kept" | "values" | "assignments"> {
  const kept: Node[] = [];
  const asIfAtTrigger = (value: Node): Node =>
    kept.length === 0
      ? value
      : rewrite(
          graph,
          [value],
          (node) => (node.op === "state" && kept[node.value - states]) || node,
        )[0];
  function keep(argument: Node): Node {
    if (argument.op === "literal") return argument;
    const value = asIfAtTrigger(argument);
    if (!kept.includes(value)) kept.push(value);
    return graph.state(states + kept.indexOf(value));
  }
  const further = new Map<string, Callable>([["atTrigger", { kind: "overTime", of: keep }]]);
  const names = Object.keys(set);
  const values = names.map((name) => parse(set[name] ?? name, `${place}.set.${name}`, further));
  const assignments = names.map((name, i) => ({
    target: parse(name, `${place}.set`),
    value: asIfAtTrigger(values[i]),
  }));
  return { kept, values, assignments };
}

function delayOf({ delay }: EventSpec, place: string, parse: Parse): Node | undefined {
  const node = delay === undefined ? undefined : parse(delay, `${place}.delay`);
  if (node?.op === "literal" && !(node.value >= 0))
    throw new InputError(`${place}.delay`, `must be zero or more, but is ${node.value}.`);
  return node;
}

export function parseEvents(spec: ModelSpec, graph: Graph, parse: Parse): ParsedEvent[] {
  const states = Object.keys(spec.states).length;
  return (spec.events ?? []).map((event, i) => {
    const place = `events[${i}]`;
    const { name, when, priority, atStart = false, persistent = true, stop = false } = event;
    return {
      name,
      place,
      when: when === undefined ? undefined : truthOf(graph, parse(when, `${place}.when`)),
      series: when === undefined ? seriesOf(event, place, graph, parse) : [],
      atStart,
      persists: persistent,
      delay: delayOf(event, place, parse),
      priority: priority === undefined ? undefined : parse(priority, `${place}.priority`),
      ...assignmentsOf(event, place, states, graph, parse),
      stops: stop,
    };
  });
}
