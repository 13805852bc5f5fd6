import { InputError } from "../errors.js";
import { Graph, Level, type Node } from "../expressions/graph.js";
import { formulasOf, type Callable } from "../expressions/functions.js";
import { checkFormula, parseExpression } from "../expressions/parse.js";
import { tableOf } from "../expressions/table.js";
import type { ModelSpec } from "../spec.js";
import { namesCalled, namesUsed, tokenize, type Source } from "../expressions/tokens.js";
import { parseEvents, type Parse, type ParsedEvent } from "./parse-events.js";

/** A model's expressions, in one graph. */
export interface Equations {
  readonly graph: Graph;
  /** The value of every name. */
  readonly scope: ReadonlyMap<string, Node>;
  /** The model's own functions and tables. */
  readonly functions: ReadonlyMap<string, Callable>;
  readonly events: readonly ParsedEvent[];
  /** The initial value of each state. */
  readonly initial: readonly Node[];
  /** The derivative of each state; empty when the model gives them as a function. */
  readonly rhs: readonly Node[];
  /** What those are made of: the rate of each reaction, and each state's entry in `derivatives`. */
  readonly rates: readonly Node[];
  readonly ownDerivatives: readonly Node[];
}

/** A definition or a function. The names of functions end in "()". */
interface Named {
  readonly source: Source;
  readonly uses: string[];
}

function namedOf(source: Source, bound: readonly string[] = []): Named {
  const values = namesUsed(source).filter((name) => !bound.includes(name));
  return { source, uses: [...namesCalled(source).map((name) => `${name}()`), ...values] };
}

/** The definitions and functions, each after those that it uses. */
function inDependencyOrder(definitions: ReadonlyMap<string, Named>): string[] {
  const ordered = new Set<string>();
  // The chain of definitions being expanded, each with the names that it still has to visit.
  const chain = new Map<string, string[]>();
  const path: string[] = [];
  const enter = (name: string): void => {
    const named = definitions.get(name);
    if (!named || ordered.has(name)) return;
    if (chain.has(name)) {
      const cycle = [...path.slice(path.indexOf(name)), name].join(" -> ");
      const kind = name.endsWith(")") ? "functions" : "definitions";
      throw new InputError(named.source.place, `the ${kind} form a cycle: ${cycle}.`);
    }
    chain.set(name, named.uses);
    path.push(name);
  };
  for (const root of definitions.keys()) {
    enter(root);
    while (path.length > 0) {
      const name = path[path.length - 1];
      const used = chain.get(name)?.pop();
      if (used !== undefined) {
        enter(used);
      } else {
        ordered.add(name);
        chain.delete(name);
        path.pop();
      }
    }
  }
  return [...ordered];
}

function functionsOf({ functions = {}, tables = {} }: ModelSpec): Map<string, Callable> {
  const callables = new Map<string, Callable>(formulasOf(functions));
  for (const [name, spec] of Object.entries(tables))
    callables.set(name, { kind: "table", table: tableOf(name, spec) });
  return callables;
}

/** The node of every name, with the definitions parsed and the functions checked. */
function scopeOf(
  spec: ModelSpec,
  graph: Graph,
  functions: Equations["functions"],
): Map<string, Node> {
  const definitions = new Map<string, Named>();
  for (const [name, text] of Object.entries(spec.definitions ?? {}))
    definitions.set(name, namedOf(tokenize(String(text), `definitions.${name}`)));

  const zero = graph.literal(0);
  const scope = new Map<string, Node>();
  scope.set("t", graph.time());
  scope.set("pi", graph.literal(Math.PI));
  Object.keys(spec.parameters ?? {}).forEach((name, i) => scope.set(name, graph.parameter(i)));
  Object.keys(spec.states).forEach((name, i) => scope.set(name, graph.state(i)));
  // Each is replaced before its first use; until then the name serves as a suggestion for
  // misspellings.
  for (const name of definitions.keys()) scope.set(name, zero);

  for (const [name, callable] of functions) {
    if (callable.kind === "formula")
      definitions.set(`${name}()`, namedOf(callable.body, callable.parameters));
  }

  const fixed = new Set(spec.fixedInJacobian);
  for (const name of inDependencyOrder(definitions)) {
    const callable = name.endsWith(")") ? functions.get(name.slice(0, -2)) : undefined;
    if (callable?.kind === "formula") {
      checkFormula(callable, graph, scope, functions);
    } else {
      const { source } = definitions.get(name) as Named;
      const node = parseExpression(source, graph, scope, functions);
      scope.set(name, fixed.has(name) ? graph.held(node) : node);
    }
  }
  return scope;
}

function initialValuesOf(spec: ModelSpec, parse: Parse): Node[] {
  return Object.entries(spec.states).map(([name, expression]) => {
    const place = `states.${name}`;
    const node = parse(expression, place);
    if (node.level <= Level.Member) return node;
    throw new InputError(
      place,
      "an initial value may use parameters, but not t or states. " +
        "To start two states alike, give both the same parameter.",
    );
  });
}

function ownDerivativesOf({ states, derivatives = {} }: ModelSpec, parse: Parse): Node[] {
  if (typeof derivatives === "function") return [];
  const given = new Map(
    Object.entries(derivatives).map(([name, text]) => [
      name,
      parse(text ?? 0, `derivatives.${name}`),
    ]),
  );
  return Object.keys(states).map((name) => given.get(name) ?? parse(0, ""));
}

/** Each state's own derivative, plus what the reactions add to it. */
function derivativesOf(
  spec: ModelSpec,
  graph: Graph,
  parse: Parse,
): Pick<Equations, "rhs" | "rates" | "ownDerivatives"> {
  const ownDerivatives = ownDerivativesOf(spec, parse);
  const states = Object.keys(spec.states);
  const rhs = new Map(ownDerivatives.map((node, i) => [states[i], node]));
  const rates = (spec.reactions ?? []).map((reaction, i) => {
    const rate = parse(reaction.rate, `reactions[${i}].rate`);
    for (const [name, change = 0] of Object.entries(reaction.change)) {
      if (change === 0) continue;
      const term = graph.apply("mul", graph.literal(Math.abs(change)), rate);
      rhs.set(name, graph.apply(change > 0 ? "add" : "sub", rhs.get(name) as Node, term));
    }
    return rate;
  });
  return { rhs: [...rhs.values()], rates, ownDerivatives };
}

/** Parses a validated model. */
export function buildEquations(spec: ModelSpec): Equations {
  const graph = new Graph();
  const functions = functionsOf(spec);
  const scope = scopeOf(spec, graph, functions);
  const parse: Parse = (expression, place) =>
    typeof expression === "number"
      ? graph.literal(expression)
      : parseExpression(tokenize(expression, place), graph, scope, functions);
  const initial = initialValuesOf(spec, parse);
  const derivatives = derivativesOf(spec, graph, parse);
  const events = parseEvents(spec, graph, parse);
  return { graph, scope, functions, events, initial, ...derivatives };
}
