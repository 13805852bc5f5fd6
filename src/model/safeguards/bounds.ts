import { schedule, type Node } from "../expressions/graph.js";
import { Ranges, computationsOf } from "../expressions/interval.js";
import { programFor } from "../expressions/program.js";

/** The ranges that nodes keep to, whatever the states, the parameters and the time. */
export class Bounds {
  private readonly positions = new Map<Node, number>();
  private ranges: Ranges | undefined;

  constructor(private readonly roots: readonly Node[]) {}

  of(node: Node): readonly [low: number, high: number] {
    this.ranges ??= this.#workOut();
    const at = this.positions.get(node);
    return at === undefined ? [-Infinity, Infinity] : [this.ranges.low[at], this.ranges.high[at]];
  }

  #workOut(): Ranges {
    const nodes = schedule([...new Set(this.roots)]);
    const ranges = new Ranges(nodes.length);
    for (const [at, node] of nodes.entries()) {
      this.positions.set(node, at);
      if (node.op === "literal") ranges.set(at, node.value, node.value);
      else ranges.set(at, -Infinity, Infinity);
    }
    for (const computation of computationsOf(programFor(this.roots))) ranges.compute(computation);
    return ranges;
  }
}
