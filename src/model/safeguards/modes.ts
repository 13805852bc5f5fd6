// A mode is a value that the equations read and the controller sets. The modes follow the model's
// parameters: first those of MODE, and then the others in the order in which they are asked for.
import type { Graph, Node } from "../expressions/graph.js";

export const MODE = {
  /** 1 or −1, as time runs. */
  direction: 0,
  /** 1 while the conditions on states are evaluated as they are written. */
  unlocked: 1,
  end: 2,
} as const;

export class ModeList {
  private count: number = MODE.end;

  constructor(
    private readonly graph: Graph,
    /** The index of the first among the parameters. */
    readonly first: number,
  ) {}

  /** Those with which time runs forward, and the conditions are evaluated as written. */
  get initialValues(): number[] {
    const values = new Array<number>(this.count).fill(0);
    values[MODE.direction] = 1;
    values[MODE.unlocked] = 1;
    return values;
  }

  named(name: "direction" | "unlocked"): Node {
    return this.graph.pieceParameter(this.first + MODE[name]);
  }

  /** Sets so many aside, and gives the index of the first among the parameters. */
  reserve(count: number): number {
    this.count += count;
    return this.first + this.count - count;
  }

  /** A new one. Its `value` is its index among the parameters. */
  add(): Node {
    return this.graph.pieceParameter(this.first + this.count++);
  }
}
