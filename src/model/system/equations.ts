import { inDependencyOrder } from "../dependency-order.js";
import { InputError } from "../errors.js";
import { Graph, type Node } from "../expressions/graph.js";
import { formulasOf, type Callable } from "../expressions/functions.js";
import { checkFormula, parseExpression } from "../expressions/parse.js";
import { tableOf } from "../expressions/table.js";
import type { ModelSpec } from "../spec.js";
import { namesCalled, namesUsed, tokenize, type Source } from "../expressions/tokens.js";
import { initialValuesOf, type InitialValues } from "./initial-values.js";
import { parseEvents, type Parse, type ParsedEvent } from "./parse-events.js";

/** A model's expressions, in one graph. */
export interface Equations extends InitialValues {
  readonly graph: Graph;
  /** The value of every name. */
  readonly scope: ReadonlyMap<string, Node>;
  /** The model's own functions and tables. */
  readonly functions: ReadonlyMap<string, Callable>;
  readonly events: readonly ParsedEvent[];
  /** The derivative of each state; empty when the model gives them as a function. */
  readonly rhs: readonly Node[];
  /** What those are made of: the rate of each reaction, and each state's entry in `derivatives`. */
  readonly rates: readonly Node[];
  readonly ownDerivatives: readonly Node[];
  /** For each reaction: its `scale`. */
  readonly scales: readonly ReadonlyMap<string, Node>[];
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
function inOrder(definitions: ReadonlyMap<string, Named>): string[] {
  const uses = new Map(Array.from(definitions, ([name, named]) => [name, named.uses]));
  return inDependencyOrder(uses, (cycle) => {
    const kind = cycle[0].endsWith(")") ? "functions" : "definitions";
    const { source } = definitions.get(cycle[0]) as Named;
    return new InputError(source.place, `the ${kind} form a cycle: ${cycle.join(" -> ")}.`);
  });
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
  for (const name of inOrder(definitions)) {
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
): Pick<Equations, "rhs" | "rates" | "ownDerivatives" | "scales"> {
  const ownDerivatives = ownDerivativesOf(spec, parse);
  const states = Object.keys(spec.states);
  const rhs = new Map(ownDerivatives.map((node, i) => [states[i], node]));
  const { reactions = [] } = spec;
  const scales = reactions.map(
    ({ scale = {} }, i) =>
      new Map(
        Object.entries(scale).map(([name, text = 1]) => [
          name,
          parse(text, `reactions[${i}].scale.${name}`),
        ]),
      ),
  );
  const rates = reactions.map((reaction, i) => {
    const rate = parse(reaction.rate, `reactions[${i}].rate`);
    for (const [name, change = 0] of Object.entries(reaction.change)) {
      if (change === 0) continue;
      const scale = scales[i].get(name);
      const scaled = scale ? graph.apply("mul", scale, rate) : rate;
      const term = graph.apply("mul", graph.literal(Math.abs(change)), scaled);
      rhs.set(name, graph.apply(change > 0 ? "add" : "sub", rhs.get(name) as Node, term));
    }
    return rate;
  });
  return { rhs: [...rhs.values()], rates, ownDerivatives, scales };
}

/** Parses a validated model. */
export function buildEquations(spec: ModelSpec): Equations {
  const graph = new Graph();
  const functions = functionsOf(spec);
  const scope = scopeOf(spec, graph, functions);
  const parse: Parse = (expression, place, further) => {
    if (typeof expression === "number") return graph.literal(expression);
    const callables = further ? new Map([...further, ...functions]) : functions;
    return parseExpression(tokenize(expression, place), graph, scope, callables);
  };
  const initialValues = initialValuesOf(spec, graph, parse);
  const derivatives = derivativesOf(spec, graph, parse);
  const events = parseEvents(spec, graph, parse);
  return { graph, scope, functions, events, ...initialValues, ...derivatives };
}
