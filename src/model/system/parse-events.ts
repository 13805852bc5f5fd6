import { InputError } from "../errors.js";
import { Level, type Graph, type Node } from "../expressions/graph.js";
import { isComparison } from "../expressions/operations.js";
import type { EventSpec, Expression, ModelSpec } from "../spec.js";

export type Parse = (expression: Expression, place: string) => Node;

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

export function parseEvents({ events = [] }: ModelSpec, graph: Graph, parse: Parse): ParsedEvent[] {
  return events.map((event, i) => {
    const place = `events[${i}]`;
    const { name, when, set = {}, stop = false } = event;
    return {
      name,
      place,
      when: when === undefined ? undefined : truthOf(graph, parse(when, `${place}.when`)),
      series: when === undefined ? seriesOf(event, place, graph, parse) : [],
      assignments: Object.entries(set).map(([target, value = target]) => ({
        target: parse(target, `${place}.set`),
        value: parse(value, `${place}.set.${target}`),
      })),
      stops: stop,
    };
  });
}
