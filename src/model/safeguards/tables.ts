// Tables in the equations. A member stays in one segment of each for a whole piece, so a step meets
// only a polynomial, and passes over no point.
import { schedule, type Graph, type Node } from "../expressions/graph.js";
import { rewrite } from "../expressions/rewrite.js";
import { ORIGIN, type Table } from "../expressions/table.js";
import { whenUsed } from "./branches.js";

/** A call of a table that is an error outside its points. */
export interface TableLimit {
  readonly table: Table;
  /** How far its argument is outside them. It is negative inside, and where the call is unused. */
  readonly excess: Node;
}

/** A table at x, as the polynomial of one segment. */
export function onSegment(graph: Graph, table: Table, x: Node, segment: Node): Node {
  const term = (which: number): Node => graph.lookUp("term", table, segment, which);
  const distance = graph.apply("sub", x, term(ORIGIN));
  return table.coefficients
    .map((_, power) => term(power))
    .reduceRight((higher, own) => graph.apply("add", own, graph.apply("mul", higher, distance)));
}

function isLimited({ op, table }: Node): boolean {
  return op === "table" && table?.outside === "error";
}

function excessOf(graph: Graph, { table, args: [at] }: Node): Node {
  const { x } = table as Table;
  const below = graph.apply("sub", graph.literal(x[0]), at);
  return graph.apply("max", below, graph.apply("sub", at, graph.literal(x[x.length - 1])));
}

export function limitsOf(graph: Graph, roots: readonly Node[]): TableLimit[] {
  const calls = schedule(roots).filter(isLimited);
  if (calls.length === 0) return [];
  const used = whenUsed(graph, roots, new Set(calls));
  return calls.map((call) => ({
    table: call.table as Table,
    excess: graph.apply("select", used.get(call) as Node, excessOf(graph, call), graph.literal(-1)),
  }));
}

/** The same expressions, but NaN where they call a table outside its points, and must not. */
export function strictlyWithinTables(graph: Graph, roots: readonly Node[]): Node[] {
  return rewrite(graph, roots, (node) => {
    if (!isLimited(node)) return node;
    const { x } = node.table as Table;
    // The end of a span, or a saved time, may be a rounding past the last point.
    const rounding = 8 * Number.EPSILON * Math.max(Math.abs(x[0]), Math.abs(x[x.length - 1]));
    const isInside = graph.apply("lessEqual", excessOf(graph, node), graph.literal(rounding));
    return graph.apply("select", isInside, node, graph.literal(NaN));
  });
}
