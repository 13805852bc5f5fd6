// Initial values, and the parameters that follow others. Either may rest on more of both.
import { inDependencyOrder } from "../dependency-order.js";
import { InputError } from "../errors.js";
import { schedule, type Graph, type Node } from "../expressions/graph.js";
import { rewrite } from "../expressions/rewrite.js";
import type { ModelSpec } from "../spec.js";
import type { Assignment, Parse } from "./parse-events.js";

export interface InitialValues {
  /** That of each state, in the parameters alone: as it is if a run gives no state. */
  readonly initial: readonly Node[];
  /**
   * The parameters that follow others, and the states that need more than plain parameters. Each
   * comes after those that it reads.
   */
  readonly followers: readonly Assignment[];
}

interface Entry extends Assignment {
  readonly name: string;
  readonly place: string;
}

function entriesOf(spec: ModelSpec, section: "states" | "follows", parse: Parse): Entry[] {
  return Object.entries(spec[section] ?? {}).map(([name, expression = 0]) => {
    const place = `${section}.${name}`;
    return { name, place, target: parse(name, place), value: parse(expression, place) };
  });
}

function faultOfCycle(cycle: readonly Entry[]): InputError {
  const names = cycle.map(({ name }) => name).join(" -> ");
  return new InputError(cycle[0].place, `the values at the start form a cycle: ${names}.`);
}

export function initialValuesOf(spec: ModelSpec, graph: Graph, parse: Parse): InitialValues {
  const ofStates = entriesOf(spec, "states", parse);
  const entries = [...entriesOf(spec, "follows", parse), ...ofStates];
  const byTarget = new Map(entries.map((entry) => [entry.target, entry]));
  const uses = new Map<Entry, Entry[]>();
  for (const entry of entries) {
    const nodes = entry.value.op === "literal" ? [] : schedule([entry.value]);
    const used = nodes.flatMap((node) => byTarget.get(node) ?? []);
    const follows = entry.target.op !== "state" || used.length > 0 || nodes.includes(graph.time());
    if (follows) uses.set(entry, used);
  }
  const followers = inDependencyOrder(uses, faultOfCycle);

  const plain = ofStates.filter((entry) => !uses.has(entry));
  const known = new Map(plain.map(({ target, value }) => [target, value]));
  known.set(graph.time(), graph.literal(spec.span?.[0] ?? 0));
  for (const { target, value } of followers)
    known.set(target, rewrite(graph, [value], (node, original) => known.get(original) ?? node)[0]);
  return { initial: ofStates.map(({ target }) => known.get(target) as Node), followers };
}
