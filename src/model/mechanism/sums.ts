// Finds the sums of species, such as RO2, that a mechanism's Jacobian should hold fixed.
import type { Equations } from "../system/equations.js";
import { Level, schedule, type Node } from "../expressions/graph.js";
import type { ModelSpec } from "../spec.js";
import { namesUsed, tokenize } from "../expressions/tokens.js";

/** The names that `expressions` use, directly or through definitions. */
export function namesBehind(
  expressions: readonly string[],
  { definitions = {} }: ModelSpec,
): Set<string> {
  const namesIn = (text: string): string[] => namesUsed(tokenize(text, ""));
  const names = new Set(expressions.flatMap(namesIn));
  // The set grows while it is walked.
  for (const name of names) {
    if (!Object.hasOwn(definitions, name)) continue;
    for (const inner of namesIn(String(definitions[name]))) names.add(inner);
  }
  return names;
}

/**
 * The definitions among `names` that are sums of two or more species, with any weights. In a rate
 * coefficient, such a sum couples every species in it to every species of every reaction that uses
 * it.
 */
export function sumsOfSpecies(
  names: ReadonlySet<string>,
  spec: ModelSpec,
  { scope }: Equations,
): string[] {
  const candidates = Object.keys(spec.definitions ?? {}).filter((name) => names.has(name));
  /** For each node that is such a sum or one of its terms: its one species, or that it has many. */
  const terms = new Map<Node, number | "many">();
  for (const node of schedule(candidates.map((name) => scope.get(name) as Node))) {
    const varying = node.args.filter((arg) => arg.level === Level.State);
    const [first, second = first] = varying.map((arg) => terms.get(arg));
    const isScaling = node.op === "mul" || (node.op === "div" && varying[0] === node.args[0]);
    const isLinear = node.op === "add" || (isScaling && varying.length === 1);
    if (node.op === "state") terms.set(node, node.value);
    else if (isLinear && varying.every((arg) => terms.has(arg)) && first !== undefined)
      terms.set(node, first === second ? first : "many");
  }
  return candidates.filter((name) => terms.get(scope.get(name) as Node) === "many");
}
